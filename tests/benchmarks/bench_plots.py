"""Seconds to draw and save each figure of four 1024x1024 arrays, beside a plain heat map.

    python tests/benchmarks/bench_plots.py

The plain heat map is SciPy's correlation and ``imshow``, in which a lone sidelobe is lost.
"""

import tempfile
import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.signal import correlate

import zcaq_core as zcaq
from zcaq_core import plots
from zcaq_core.commands import table

RECIPES = ("quad(golay(1024), golay(1024))", "random_arrays(1024, 1024, seed=1)")


def plain_heat_map(codes):
    axes = Figure(figsize=(3.5, 3)).add_subplot()
    axes.imshow(np.abs(sum(correlate(array, array, method="fft") for array in codes)))
    return axes


def seconds(draw, recipe, path):
    codes, start = zcaq.build(recipe), time.perf_counter()
    plots.save(draw(codes), path)
    return time.perf_counter() - start


def main():
    figures = plain_heat_map, plots.correlation, plots.correlation_3d, plots.iepr, plots.phases
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "figure.png")
        seconds(plots.iepr, "golay(2)", path)
        times = np.array([[seconds(draw, recipe, path) for recipe in RECIPES] for draw in figures])
    rows = [
        (draw.__name__, *(f"{t:.2f} s ({t / p:.2f}x)" for t, p in zip(row, times[0], strict=True)))
        for draw, row in zip(figures, times, strict=True)
    ]
    print(table(rows, ("figure", *RECIPES)))


if __name__ == "__main__":
    main()
