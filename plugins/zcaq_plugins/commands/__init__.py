"""Subcommands that hold no family: ``compare``, ``new`` and ``paper``."""
