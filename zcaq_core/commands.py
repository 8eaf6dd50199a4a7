"""What a plugin's subcommand needs to look and behave like the core's own. These names are public.

Notes for standard error go to ``logging.getLogger("zcaq")``.
"""

from zcaq_core.services.command_ends import checked_request, print_report
from zcaq_core.services.extras import require_extra
from zcaq_core.services.files import atomic_write, make_directory, require_writable
from zcaq_core.services.parallel.backends import dask_client
from zcaq_core.services.parallel.pool import worker_pool
from zcaq_core.services.printing import json_text, table
from zcaq_core.services.progress import progress
from zcaq_core.services.results import check_output, print_and_save

__all__ = [
    "atomic_write",
    "check_output",
    "checked_request",
    "dask_client",
    "json_text",
    "make_directory",
    "print_and_save",
    "print_report",
    "progress",
    "require_extra",
    "require_writable",
    "table",
    "worker_pool",
]
