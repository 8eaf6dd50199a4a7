"""Time the exhaustive search beside a plain NumPy sort-and-match, as a ratio within one run.

    python tests/benchmarks/bench_search.py [LENGTH ...]

The peer is told the widest zone and only counts the pairs. The search must also find that zone
and the lowest PMEPR. Both are timed inside this process, after numba has loaded; the last column
is the whole ``zcaq search`` command. The peer needs about 1.5 GB at length 26, and is left out
past that.
"""

import resource
import subprocess
import sys
import time

import numpy as np

from zcaq_core.commands import table
from zcaq_plugins.search.exhaustive import search

TURNS = 3
LONGEST_FOR_PEER = 26


def peer(length, zone):
    """Hash the correlations of every bit-packed sequence, sort, and match with the negatives."""
    words = np.arange(2 ** (length - 1), dtype=np.uint32)
    keys = np.zeros(len(words), np.int64)
    for shift, factor in enumerate(np.random.default_rng(0).integers(2**63, size=zone - 1), 1):
        differ = np.bitwise_count((words ^ words >> shift) & (2 ** (length - shift) - 1))
        keys += factor * (length - shift - 2 * differ.view(np.int8))
    keys.sort()
    wanted = -keys[::-1]
    return 4 * int((keys.searchsorted(wanted, "right") - keys.searchsorted(wanted)).sum())


def timed(work, *arguments, turns=TURNS, **keywords):
    times = []
    for _ in range(turns):
        start = time.perf_counter()
        result = work(*arguments, **keywords)
        times.append(time.perf_counter() - start)
    return result, min(times)


def row(length):
    command = [sys.executable, "-m", "zcaq_core", "search", str(length)]
    _, whole = timed(subprocess.run, command, turns=1, check=True, stdout=subprocess.DEVNULL)
    if length > LONGEST_FOR_PEER:
        return length, "", "", "", f"{whole:.1f} s"
    found, ours = timed(search, length)
    _, alone = timed(search, length, jobs=1)
    count, theirs = timed(peer, length, found.zone)
    assert count == found.ordered_pairs
    against = (f"{mine:.3f} s, {theirs / mine:.0f}x faster" for mine in (ours, alone))
    return length, f"{theirs:.2f} s", *against, f"{whole:.1f} s"


def main():
    search(20)
    # Longest first: a child starts with its parent's peak memory, which the peer raises.
    lengths = sorted(map(int, sys.argv[1:] or [24, 26, 32]), reverse=True)
    rows = [row(lengths[0])]
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    rows += map(row, lengths[1:])
    print(table(rows[::-1], header=("length", "NumPy", "all cores", "one core", "command")))
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(f"Peak memory of the command at length {lengths[0]}: {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
