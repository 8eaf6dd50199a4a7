"""Redraw the figures of docs/applications.md: python docs/figures/draw_applications.py."""

from pathlib import Path

from matplotlib.figure import Figure

import zcaq_core as zcaq
from zcaq_core import plots

# The second is Example 1 of arXiv 2308.06690.
QUADS = ["golay_quad(7, 3)", 'quad(pair("++++--+", "++-+-++"), pair("++-", "+j+"))']


def side_by_side(name, panels):
    """Draw each (recipe, figure, heading) in a column of its own."""
    with plots.paper_style():
        figure = Figure(figsize=(7.16, 2.7), layout="constrained")
        for part, (recipe, kind, heading) in zip(figure.subfigures(1, 2), panels, strict=True):
            plots.draw(zcaq.build(recipe), kind, part.add_subplot())
            part.suptitle(heading)
        plots.save(figure, Path(__file__).with_name(name))


if __name__ == "__main__":
    headings = ["a 7x3 quad with a full zone", "a 7x3 quad with a 4x3 zone"]
    side_by_side("beams.svg", zip(QUADS, ["beam"] * 2, headings, strict=True))
    trains = [("golay(64)", f"ambiguity(order='{order}')", "") for order in ("plain", "ptm")]
    side_by_side("ambiguity.svg", trains)
