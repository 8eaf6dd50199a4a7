"""Seeds that come from generalised Boolean functions."""
