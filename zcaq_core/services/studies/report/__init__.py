"""A study's outputs: its summary, CSV, LaTeX, figures and HTML page."""
