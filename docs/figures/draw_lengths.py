"""Redraw the figure of docs/design.md: python docs/figures/draw_lengths.py."""

from pathlib import Path

from matplotlib.figure import Figure

import zcaq_core as zcaq
from zcaq_core import plots

LENGTHS = range(2, 257)
STYLES = {
    "best": {"marker": "o", "ms": 2.2, "color": "#0072B2"},
    "liu": {"marker": "^", "mfc": "none", "color": "#D55E00"},
    "adhikary": {"marker": "s", "mfc": "none", "color": "#009E73"},
    "xie": {"marker": "D", "mfc": "none", "color": "#CC79A7"},
}


def main():
    """Plot each family's binary pair at every length that it reaches."""
    with plots.paper_style():
        top, bottom = Figure(figsize=(7.16, 3.6), layout="constrained").subplots(2, sharex=True)
        for name, style in STYLES.items():
            lengths = [n for n in LENGTHS if name == "best" or zcaq.offers(n, 2, name=name)]
            pairs = [zcaq.seed(name, n, phases=2) for n in lengths]
            for axes, metric in [(top, "zone_ratio"), (bottom, "pmepr")]:
                values = [zcaq.measure(pair, metric) for pair in pairs]
                axes.plot(lengths, values, ls="", label=name, **{"ms": 4, **style})
        top.set(ylabel="zone ratio $Z/L$", ylim=(0, 1.06))
        bottom.set(xlabel="length $L$", ylabel="PMEPR", xlim=(0, 260))
        top.figure.legend(*top.get_legend_handles_labels(), loc="outside upper center", ncols=4)
        plots.save(top, Path(__file__).with_name("lengths.svg"))


if __name__ == "__main__":
    main()
