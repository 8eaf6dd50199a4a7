"""Time `zcaq design` on large codebooks, each in a process of its own (Linux or macOS).

python tests/benchmarks/bench_design.py

Each must take under 10 s and 1 GB on two cores. The peer measures only the first row of the
answer, as a script would: with NumPy's FFT, a pair of users at a time. Its time is scaled up from
a few users' rows.
"""

import json
import os
import subprocess
import sys
import time

import numpy as np

import zcaq_core as zcaq
from zcaq_core.commands import table

REQUESTS = [
    "24x32 --users 40",
    "64 --users 1024",
    "839 --users 64 --count 1 --zone-kind periodic",
    "1023x1021 --phases any --count 4",
]
SAMPLED_USERS = 8


def run(request):
    """Return the designs, the seconds taken and those of CPU, and the peak memory in bytes."""
    command = [sys.executable, "-m", "zcaq_core", "design", *request.split(), "--json"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        designs = json.load(process.stdout)["designs"]
        usage = os.wait4(process.pid, 0)[2]
    unit = 1 if sys.platform == "darwin" else 1024
    return (
        designs,
        time.perf_counter() - start,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss * unit,
    )


def peer_seconds(recipe):
    codes = zcaq.build(recipe)
    users = list(codes) if isinstance(codes, zcaq.Codebook) else [codes]
    axes, sizes = range(1, len(codes.shape) + 1), [2 * side for side in codes.shape]
    start = time.perf_counter()
    spectra = [np.fft.fftn(np.asarray(user), sizes, axes) for user in users[:SAMPLED_USERS]]
    transforming = (time.perf_counter() - start) / len(spectra)
    start = time.perf_counter()
    for other in spectra:
        np.abs(np.fft.ifftn((spectra[0] * other.conj()).sum(axis=0))).max()
    pairing = (time.perf_counter() - start) / len(spectra)
    return len(users) * transforming + len(users) * (len(users) + 1) / 2 * pairing


def main():
    # A child starts with its parent's peak memory, so the peers come last.
    results = [run(request) for request in REQUESTS]
    rows = []
    for request, (designs, seconds, cpu, memory) in zip(REQUESTS, results, strict=True):
        ratio = seconds / peer_seconds(designs[0]["recipe"])
        figures = (f"{seconds:.1f} s", f"{cpu:.1f} s", f"{memory / 1e6:.0f} MB", f"{ratio:.2f}")
        rows.append((request, str(len(designs)), *figures))
    print(
        table(
            rows,
            ["zcaq design", "rows", "time", "CPU", "memory", "time over the peer's for one row"],
        )
    )


if __name__ == "__main__":
    main()
