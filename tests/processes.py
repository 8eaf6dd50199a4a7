"""Start and watch processes in tests. The limits are generous, since the machine may be busy."""

import signal
import subprocess
import sys
import time
from contextlib import contextmanager

ZCAQ = [sys.executable, "-m", "zcaq_core"]
PATIENCE = 90


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    listing = subprocess.run(["ps", "-o", "stat=", "-p", str(process)], capture_output=True)
    return listing.stdout.strip()[:1] in (b"", b"Z")


@contextmanager
def started(*command, **options):
    """Start a command as a terminal would, and kill it if it outlasts the block."""
    with subprocess.Popen(
        command,
        **{"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True} | options,
        start_new_session=True,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()
