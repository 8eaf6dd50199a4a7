"""``python -m zcaq_plugins.catalogue`` regenerates the catalogue."""

import logging
import sys

import cyclopts

from zcaq_core import ZcaqError
from zcaq_plugins.catalogue.regenerate import regenerate

if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    app = cyclopts.App(
        name="python -m zcaq_plugins.catalogue",
        default_command=regenerate,
        # Left to itself, cyclopts rounds 6.6 to 7.
        default_parameter=cyclopts.Parameter(converter=lambda kind, tokens: kind(tokens[0].value)),
    )
    try:
        app()
    except ZcaqError as error:
        print(f"zcaq: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
