"""The ``zcaq`` command: one small module for each subcommand, and no mathematics."""
