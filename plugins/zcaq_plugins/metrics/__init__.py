"""The standard measurements."""
