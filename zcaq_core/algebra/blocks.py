"""Work on large arrays in blocks that fit the cache, on every core."""

import os
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

BLOCK_ENTRIES = 2**17


def slices(count: int, entries_each: int) -> list[slice]:
    """Cut ``range(count)`` into consecutive slices of about `BLOCK_ENTRIES` entries."""
    step = max(1, BLOCK_ENTRIES // max(1, entries_each))
    return [slice(start, min(start + step, count)) for start in range(0, count, step)]


def in_blocks(work: Callable[[slice], T], count: int, entries_each: int) -> list[T]:
    """Call ``work`` on consecutive slices of ``range(count)``, and return the results in order.

    NumPy releases the interpreter lock inside its loops and transforms, so threads are enough.
    The slices do not depend on the number of cores, and so neither does any result.
    """
    parts = slices(count, entries_each)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # A very long row is a block of its own: more than one at a time would multiply the memory.
    if len(parts) < 2 or (cores or 1) < 2 or entries_each > 2**24:
        return [work(part) for part in parts]
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(min(cores or 1, 8))
    try:
        return list(pool.map(work, parts))
    finally:
        pool.shutdown(cancel_futures=True)


def fast_length(least: int) -> int:
    """Return the smallest ``2**a * 3**b * 5**c`` from ``least`` up, with b <= 3 and c <= 2.

    This stands in for ``scipy.fft.next_fast_len``, whose import would double a small command.
    """
    odd_parts = (1, 3, 5, 9, 15, 25, 27, 45, 75, 135, 225, 675)
    return min(odd << (-(-least // odd) - 1).bit_length() for odd in odd_parts)
