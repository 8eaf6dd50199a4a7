"""Bits per second of the metric ``ber``, beside the same link run chip by chip with SciPy.

    python tests/benchmarks/bench_link.py

The set is a 24x32 quad with 16 rows of BPSK at 4 dB, where theory gives a rate of 0.0125.
"""

import time
import tracemalloc

import numpy as np
from scipy.signal import fftconvolve

import zcaq_core as zcaq
from zcaq_core.commands import table

QUAD, ROWS, EBN0_DB = zcaq.build("quad(liu(24), golay(32))"), 16, 4


def chip_by_chip(bits):
    """The script that a researcher would write."""
    generator, arrays = np.random.default_rng(0), np.asarray(QUAD)
    symbols = generator.choice([1.0, -1.0], (ROWS, bits // ROWS))
    deviation = (arrays.size / 2 / 10 ** (EBN0_DB / 10)) ** 0.5
    total = 0
    for array in arrays:
        chips = fftconvolve(symbols, array)
        chips += generator.normal(scale=deviation, size=chips.shape)
        total += fftconvolve(chips, array[::-1, ::-1], "valid")
    return np.mean(total * symbols < 0)


def metric(bits, **channel):
    return zcaq.measure(QUAD, "ber", ebn0_db=EBN0_DB, rows=ROWS, bits=bits, **channel)


def main():
    runs = [
        ("chip by chip", 10**6, chip_by_chip),
        ("ber", 10**6, metric),
        ("ber", 10**7, metric),
        ("ber, 3 taps", 10**6, lambda bits: metric(bits, taps=[1, 0.5, 0.25])),
        ("ber, clipped", 10**6, lambda bits: metric(bits, backoff_db=3)),
    ]
    rows, peer = [], None
    for label, bits, run in runs:
        run(160)
        start = time.perf_counter()
        rate = run(bits)
        speed = bits / (time.perf_counter() - start)
        peer = peer or speed
        tracemalloc.start()
        run(bits)
        megabytes = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        figures = f"{rate:.5f}", f"{speed:,.0f}", f"{speed / peer:.2f}", f"{megabytes:.1f}"
        rows.append((label, f"{bits:,}", *figures))
    print(table(rows, ("run", "bits", "rate", "bits a second", "against the script", "peak MB")))


if __name__ == "__main__":
    main()
