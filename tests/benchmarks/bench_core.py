"""Time zcaq beside the script that a researcher would write, as ratios within one run.

    python tests/benchmarks/bench_core.py

Our time starts from plain float arrays, so it includes CodeSet.from_values and no cache is warm.
Each figure is the least of several turns, taken alternately.
"""

import itertools
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import scipy.fft
from scipy.signal import fftconvolve

import zcaq_core as zcaq
from zcaq_core.commands import table

TURNS = 7


def peer_sum(arrays):
    return sum(fftconvolve(array, array[::-1, ::-1]) for array in arrays)


def tuned_sum(arrays):
    """Add the power spectra and invert once, with scipy.fft on every core."""
    rows, columns = arrays.shape[1:]
    shape = [scipy.fft.next_fast_len(2 * n - 1, real=True) for n in (rows, columns)]
    spectra = (scipy.fft.rfft2(array, shape, workers=-1) for array in arrays)
    sums = scipy.fft.irfft2(sum(s.real**2 + s.imag**2 for s in spectra), shape, workers=-1)
    return np.roll(sums, (rows - 1, columns - 1), (0, 1))[: 2 * rows - 1, : 2 * columns - 1]


def peer_cross_peak(book):
    """One fftconvolve for each member of each pair of users k <= l."""
    peak = 0
    for k, j in itertools.combinations_with_replacement(range(len(book)), 2):
        sums = sum(fftconvolve(x, y[::-1]) for x, y in zip(book[k], book[j], strict=True))
        peak = max(peak, np.abs(sums).max()) if k != j else peak
    return round(peak)


def peer_pmepr(values, axis):
    length = values.shape[axis]
    return (np.abs(np.fft.fft(values, 16 * length, axis=axis)) ** 2).max(axis=axis) / length


def zone_and_pmepr(values):
    codes = zcaq.CodeSet.from_values(values)
    return zcaq.measure(codes, "zone"), zcaq.measure(codes, "pmepr")


def run(*command):
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def race(name, ours, peer, turns=TURNS):
    times = {ours: [], peer: []}
    for _ in range(turns):
        for work, taken in times.items():
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    mine, theirs = (min(taken) for taken in times.values())
    ratio = f"{theirs / mine:.1f}x faster" if mine < theirs else f"{mine / theirs:.1f}x slower"
    return name, f"{1000 * mine:.0f} ms", f"{1000 * theirs:.0f} ms", ratio


def main():
    rng = np.random.default_rng(0)
    quad = np.asarray(zcaq.build("quad(liu(768), golay(1024))"))
    arrays = rng.choice([-1.0, 1.0], (4, 768, 1024))
    sequences = rng.choice([-1.0, 1.0], (10_000, 256))
    book = rng.choice([-1.0, 1.0], (32, 32, 1024))
    digits = {q: rng.integers(q, size=(4, 256, 256)) for q in (8, 1024)}
    command = str(Path(sys.executable).with_name("zcaq"))

    def ours_sum():
        return zcaq.correlation_sum(zcaq.CodeSet.from_values(arrays))

    def ours_pmepr():
        return zcaq.measure(zcaq.CodeSet.from_values(sequences), "column_pmepr")

    def ours_codebook():
        codes = zcaq.Codebook.from_values(book)
        return zcaq.measure(codes, "zone"), zcaq.measure(codes, "cross_peak")

    def zone_over(q):
        return lambda: zcaq.measure(zcaq.CodeSet.from_digits(digits[q], q), "zone")

    # A race means nothing unless both sides reach the same answer.
    assert zone_and_pmepr(quad)[0] == (512, 1024)
    assert np.array_equal(ours_sum(), np.rint(peer_sum(arrays)))
    assert np.array_equal(ours_sum(), np.rint(tuned_sum(arrays)))
    assert ours_codebook()[1] == peer_cross_peak(book)
    shortfall = ours_pmepr() - peer_pmepr(sequences, 1)
    assert shortfall.min() > -1e-11

    rows = [
        race(
            "zone and true PMEPR, 768x1024 quad",
            lambda: zone_and_pmepr(quad),
            lambda: (peer_sum(quad), [peer_pmepr(array, 0) for array in quad]),
        ),
        race("correlation sum, 4 random 768x1024", ours_sum, lambda: peer_sum(arrays)),
        race("the same, beside tuned SciPy", ours_sum, lambda: tuned_sum(arrays)),
        race("zone, 32 users x 32 members x 1024", ours_codebook, lambda: peer_cross_peak(book)),
        race("zone, 1,024 phases beside 8 phases", zone_over(1024), zone_over(8)),
        race("true PMEPR, 10,000 of length 256", ours_pmepr, lambda: peer_pmepr(sequences, 1)),
        race(
            "a small zcaq build, whole process",
            lambda: run(command, "build", "quad(liu(24), golay(32))"),
            lambda: run(sys.executable, "-c", "import numpy"),
            turns=3 * TURNS,
        ),
    ]
    print(table(rows, ["work", "zcaq", "peer", "ratio"]))
    print(f"\nThe peer's 16x samples were low by as much as {shortfall.max():.3f}.")


if __name__ == "__main__":
    main()
