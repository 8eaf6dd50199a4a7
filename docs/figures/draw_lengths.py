"""Redraw the figure of the README, in some minutes: python docs/figures/draw_lengths.py."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import zcaq_core as zcaq
from zcaq_core import plots

LENGTHS = range(2, 1025)
# The length modulo 4 decides which parts can make it up, and so how wide its zone can be.
CLASSES = {
    "best binary, $L = 4k$": (0, "#0072B2", "o"),
    "$4k + 2$": (2, "#56B4E9", "s"),
    "$4k + 1$": (1, "#E69F00", "^"),
    "$4k + 3$": (3, "#CC3311", "v"),
}
PAPER = ("liu", "adhikary", "xie")


def measured(name, lengths=LENGTHS, **arguments):
    """Return the length, zone ratio and PMEPR of a seed's pair at each of these lengths."""
    pairs = (zcaq.seed(name, n, **arguments) for n in lengths)
    figures = [[zcaq.measure(pair, metric) for metric in ("zone_ratio", "pmepr")] for pair in pairs]
    return np.column_stack([lengths, figures])


def offered(name):
    """Return the lengths at which a seed has a binary pair."""
    return [n for n in LENGTHS if zcaq.offers(n, 2, name=name)]


def main():
    """Plot the best pairs at every length, and three published families at theirs."""
    best, unrestricted = measured("best", phases=2), measured("unimodular_golay")
    paper = np.concatenate([measured(name, offered(name), phases=2) for name in PAPER])
    with plots.paper_style():
        figure = Figure(figsize=(7.16, 4.0), layout="constrained")
        top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
        for axes, column in (top, 1), (bottom, 2):
            points = unrestricted[:, [0, column]].T
            axes.plot(*points, "o", ms=2.4, mew=0, c="#009E73", label="any phases")
            for label, (rest, colour, marker) in CLASSES.items():
                rows = best[best[:, 0] % 4 == rest]
                axes.plot(*rows[:, [0, column]].T, marker, ms=2.4, mew=0, c=colour, label=label)
            label = "three published binary families"
            axes.plot(*paper[:, [0, column]].T, "kD", ms=4, mew=0.6, mfc="none", label=label)
        top.set(ylabel="zone ratio $Z/L$\n(higher is better)", ylim=(0, 1.05))
        bottom.set(xlabel="length $L$ of the pair", ylabel="PMEPR\n(lower is better)")
        bottom.set(xlim=(0, 1034), xticks=range(0, 1025, 128), ylim=(1, None))
        handles = top.get_legend_handles_labels()
        figure.legend(
            *handles, loc="outside upper center", ncols=6, markerscale=1.7, handletextpad=0
        )
        plots.save(top, Path(__file__).with_name("lengths.svg"))


if __name__ == "__main__":
    main()
