"""Choose a study's figures, and write each as a PDF."""

import io
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib

from zcaq_core.services.plots.style import paper_style, save
from zcaq_core.services.studies.report import curves, maps
from zcaq_core.services.studies.report.drawing import Drawing, looks_of
from zcaq_core.services.studies.report.page import Picture
from zcaq_core.services.studies.report.summary import MOST_FAMILIES, Summary
from zcaq_core.services.studies.run.measuring import OK

# Parsing each tick label as mathematics would take a third of the time, and look the same.
_SETTINGS: dict[Any, Any] = {"svg.hashsalt": "zcaq", "axes.formatter.use_mathtext": False}


def write_figures(folder: Path, summary: Summary) -> list[Picture]:
    """Write the figures, and return them as SVG for the report."""
    pictures = []
    with paper_style(), matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        # A label in a script that the font lacks shows as boxes; the page beside it has the text.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        for name, heading, caption, figure in _drawings(summary):
            save(figure, folder / f"{name}.pdf")
            # The layout is settled by now, and working it out takes most of the time.
            figure.set_layout_engine("none")
            figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None})
            inches = figure.get_figwidth()
            pictures.append(Picture(f"{name}.pdf", heading, caption, svg.getvalue(), inches))
    return pictures


def _drawings(summary: Summary) -> Iterator[Drawing]:
    families = [label for label, counts in summary.counts.items() if counts[OK]][:MOST_FAMILIES]
    sets = [s for place in summary.places for s in place if s.row.point.family.label in families]
    if not sets:
        return
    rows, looks = [each.row for each in sets], looks_of(families)
    metrics = curves.of_metrics(summary.plan, rows, looks)
    # A study that sweeps a metric's parameter is about that metric.
    if len(summary.plan.recipe_variables) < len(summary.plan.grid):
        yield from metrics
    if summary.rivalry:
        yield maps.winners(sets, families)
    yield maps.coverage(sets, families)
    yield from curves.standard(rows, looks)
    yield from metrics
