"""Connect to a Dask cluster that the user already runs."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from zcaq_core.model.errors import ZcaqError, cause
from zcaq_core.services.extras import require_extra

_SECONDS_TO_CONNECT = 10


@contextmanager
def dask_client(address: str) -> Iterator[Any]:
    """Give a ``distributed.Client`` of the scheduler at ``address``, and close it afterwards."""
    distributed = require_extra("distributed", "dask", "a Dask scheduler")
    if not address.strip():
        raise ZcaqError("the scheduler's address is empty; give one such as tcp://127.0.0.1:8786.")
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except Exception as error:
        raise ZcaqError(f"cannot reach a Dask scheduler at {address}: {cause(error)}") from None
    # When its scheduler dies, the client logs a traceback. The caller reports that in one line.
    noisy = logging.getLogger("distributed.client")
    noisy.addFilter(_has_no_traceback)
    try:
        yield client
    finally:
        client.close()
        noisy.removeFilter(_has_no_traceback)


def _has_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info
