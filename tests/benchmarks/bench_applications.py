"""Seconds and peak memory to draw the beam and the ambiguity function, beside plain NumPy.

    python tests/benchmarks/bench_applications.py

Each figure is drawn and saved in a process of its own. The plain beam is a padded FFT of each
array, with no true extremes. The plain ambiguity function adds up the pulses one by one.
"""

import multiprocessing
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import zcaq_core as zcaq
from zcaq_core import plots
from zcaq_core.commands import table


def plain_beam(codes):
    return sum(np.abs(np.fft.fft2(array, (4096, 4096))) ** 2 for array in codes)


def plain_ambiguity(codes):
    own = [np.correlate(member, member, "full") for member in codes]
    dopplers = np.linspace(-0.1, 0.1, 301)[:, None]
    return np.abs(sum(np.exp(1j * n * dopplers) * own[n.bit_count() % 2] for n in range(256))) ** 2


CASES = [
    ("quad(golay(1024), golay(1024))", "beam", plain_beam),
    ("quad(best(1023), golay(1024))", "beam", plain_beam),
    ("random_arrays(1024, 1024, seed=1)", "beam", plain_beam),
    ("golay(4096)", "ambiguity(pulses=256)", plain_ambiguity),
]


def cost(recipe, figure):
    codes, start = zcaq.build(recipe), time.perf_counter()
    if callable(figure):
        axes = Figure(figsize=(3.5, 2.5)).add_subplot()
        axes.imshow(10 * np.log10(figure(codes) + 1e-10), aspect="auto")
    else:
        axes = plots.draw(codes, figure)
    with tempfile.TemporaryDirectory() as folder:
        plots.save(axes, Path(folder, "figure.pdf"))
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def main():
    rows = []
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for recipe, figure, plain in CASES:
            ours, theirs = (pool.apply(cost, (recipe, each)) for each in (figure, plain))
            costs = [f"{seconds:.1f} s, {megabytes} MB" for seconds, megabytes in (ours, theirs)]
            rows.append((recipe, figure, *costs, f"{ours[0] / theirs[0]:.2f}x"))
    print(table(rows, ("set", "figure", "zcaq", "plain NumPy", "ratio of times")))


if __name__ == "__main__":
    main()
