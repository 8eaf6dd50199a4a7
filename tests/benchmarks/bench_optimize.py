"""Time the numerical designer beside SciPy's L-BFGS-B, and on the requests that it must meet.

    python tests/benchmarks/bench_optimize.py [peer] [requests]

The peer is the script that a researcher would write: the unweighted sidelobe energy of a pair, with
its gradient by FFT. Both run on one core, from several seeds, until every sum in the zone is under
1e-14 of the main peak. Each request is timed as a whole command, on all cores, and the set that it
saves is checked here with SciPy's correlation and a densely sampled envelope.
"""

import itertools
import resource
import statistics
import subprocess
import sys
import tempfile
import time

import numpy as np
from scipy import fft, signal
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits

import zcaq_core as zcaq
from zcaq_core.commands import table
from zcaq_plugins.optimize import optimize

SEEDS = range(3)
RESIDUAL = 1e-14
# The flags, and the zone that the result must have.
REQUESTS = {
    "127 --zone 120": (120,),
    "4093 --zone 3888": (3888,),
    "65535 --zone 58981": (58981,),
    "2047": (2047,),
    "1021 --count 3": (1021,),
    "127 --zone 64 --pmepr 1.55": (64,),
    "24 --zone 16 --pmepr 1.55": (16,),
    "61 --users 4 --count 4 --zone 29": (29,),
    "256 --users 3 --count 1 --zone 40": (40,),
    "23x19 --count 2 --zone 15x13": (15, 13),
    "53 --zone 48 --nulls 26": (48,),
    "245 --zone 200 --nulls 40-59,121-123": (200,),
}


def peer(length, zone, seed):
    grid = fft.next_fast_len(length + zone - 1, real=True)
    distance = np.minimum(np.arange(grid), grid - np.arange(grid))
    inside = (distance > 0) & (distance < zone)
    last = {}

    def energy(theta):
        x = np.exp(1j * theta.reshape(2, length))
        spectra = fft.fft(x, grid)
        sums = last["sums"] = inside * fft.ifft((np.abs(spectra) ** 2).sum(axis=0))
        pull = fft.ifft(fft.fft(sums) * spectra)[:, :length]
        return np.vdot(sums, sums).real, 4 * (pull * x.conj()).imag.ravel()

    def stop(_):
        if np.abs(last["sums"]).max() <= RESIDUAL * 2 * length:
            raise StopIteration

    theta = np.random.default_rng(seed).uniform(-np.pi, np.pi, 2 * length)
    options = {"ftol": 0, "gtol": 0, "maxiter": 10**6, "maxfun": 10**6}
    found = minimize(energy, theta, jac=True, method="L-BFGS-B", callback=stop, options=options)
    return np.exp(1j * found.x.reshape(2, length))


def ours(length, zone, seed):
    return optimize(length, zone=zone, seed=seed, jobs=1)


def level(book, zone):
    """Return the largest sum in the zone of entries (K, M, ...), over the main peak."""
    origin = tuple(side - 1 for side in book.shape[2:])
    inside = tuple(slice(at - z + 1, at + z) for at, z in zip(origin, zone, strict=True))
    largest = 0
    for k, j in itertools.product(range(len(book)), repeat=2):
        sums = sum(signal.correlate(x, y) for x, y in zip(book[k], book[j], strict=True))
        if k == j:
            sums[origin] = 0
        largest = max(largest, np.abs(sums[inside]).max())
    return largest / np.vdot(book[0], book[0]).real


def median_seconds(solve, length, zone):
    times = []
    for seed in SEEDS:
        start = time.process_time()
        pair = solve(length, zone, seed)
        times.append(time.process_time() - start)
        assert level(np.asarray(pair)[None], (zone,)) <= 1.05 * RESIDUAL
    return statistics.median(times)


def peer_row(length, zone):
    with threadpool_limits(1):
        theirs, mine = median_seconds(peer, length, zone), median_seconds(ours, length, zone)
    return length, zone, f"{theirs:.2f} s", f"{mine:.3f} s", f"{theirs / mine:.1f}x"


def run_command(flags, file):
    command = [sys.executable, "-m", "zcaq_core", "optimize", *flags.split(), "-o", file]
    start = time.perf_counter()
    status = subprocess.run(command, capture_output=True).returncode
    return flags, file, status, time.perf_counter() - start


def request_row(flags, file, status, seconds):
    x = np.asarray(zcaq.load(file))
    left = level(x if "--users" in flags else x[None], REQUESTS[flags])
    met = status == 0 and left <= 1.05 * RESIDUAL
    if "--pmepr" in flags:
        power = np.abs(fft.fft(x, 1024 * x.shape[1])) ** 2 / x.shape[1]
        met = met and power.max() <= 1.55
    return flags, "yes" if met else "NO", f"{seconds:.1f} s", f"{20 * np.log10(left):.0f} dB"


def main():
    parts = sys.argv[1:] or ["peer", "requests"]
    if "requests" in parts:
        with tempfile.TemporaryDirectory() as folder:
            # All run before any is checked: a child starts with its parent's peak memory.
            runs = [run_command(flags, f"{folder}/{n}.json") for n, flags in enumerate(REQUESTS)]
            rows = [request_row(*run) for run in runs]
        print(table(rows, header=("zcaq optimize", "met", "command", "largest sum")))
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        print(f"Peak memory of any process: {megabytes:.0f} MB\n")
    if "peer" in parts:
        ours(31, 20, 0)
        rows = [peer_row(127, 120), peer_row(1021, 970)]
        print(table(rows, header=("length", "zone", "L-BFGS-B", "zcaq", "faster")))


if __name__ == "__main__":
    main()
