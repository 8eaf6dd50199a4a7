"""``python -m zcaq_core`` is the ``zcaq`` command."""

import sys

from zcaq_core.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
