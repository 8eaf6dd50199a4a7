"""Redraw the figure of docs/design.md, in some minutes: python docs/figures/draw_lengths.py."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import zcaq_core as zcaq
from zcaq_core import plots

LENGTHS = np.arange(2, 1025)
# The length modulo 4 decides which parts can make it up, and so how wide its zone can be.
CLASSES = {
    "best, $L = 4k$": (0, "#0072B2", "o"),
    "best, $4k + 2$": (2, "#56B4E9", "s"),
    "best, $4k + 1$": (1, "#E69F00", "^"),
    "best, $4k + 3$": (3, "#CC3311", "v"),
}
PAPER = ("liu", "adhikary", "xie")


def measured(name):
    """Return the length, zone ratio and PMEPR of a seed's binary pair wherever it has one."""
    lengths = [n for n in LENGTHS.tolist() if name == "best" or zcaq.offers(n, 2, name=name)]
    pairs = (zcaq.seed(name, n, phases=2) for n in lengths)
    figures = [[zcaq.measure(pair, metric) for metric in ("zone_ratio", "pmepr")] for pair in pairs]
    return np.column_stack([lengths, figures])


def main():
    """Plot the best pair at every length, and the paper's families at theirs."""
    best, paper = measured("best"), np.concatenate([measured(name) for name in PAPER])
    with plots.paper_style():
        figure = Figure(figsize=(7.16, 4.0), layout="constrained")
        top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
        for axes, column in (top, 1), (bottom, 2):
            for label, (rest, colour, marker) in CLASSES.items():
                rows = best[best[:, 0] % 4 == rest]
                axes.plot(*rows[:, [0, column]].T, marker, ms=2.4, mew=0, c=colour, label=label)
            label = "the paper's three seed families"
            axes.plot(*paper[:, [0, column]].T, "kD", ms=4, mew=0.6, mfc="none", label=label)
        top.set(ylabel="zone ratio $Z/L$\n(higher is better)", ylim=(0, 1.05))
        bottom.set(xlabel="length $L$ of a binary pair", ylabel="PMEPR\n(lower is better)")
        bottom.set(xlim=(0, 1034), xticks=range(0, 1025, 128), ylim=(1, None))
        handles = top.get_legend_handles_labels()
        figure.legend(
            *handles, loc="outside upper center", ncols=5, markerscale=1.7, handletextpad=0
        )
        plots.save(top, Path(__file__).with_name("lengths.svg"))


if __name__ == "__main__":
    main()
