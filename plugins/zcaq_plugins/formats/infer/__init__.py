"""From tables and variables to a set: the only place that weighs readings."""
