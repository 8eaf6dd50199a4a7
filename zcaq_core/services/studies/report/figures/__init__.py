"""Choose a study's figures, and write each as a PDF."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib

from zcaq_core.model.errors import ZcaqError, cause
from zcaq_core.services.plots.style import COLUMN_WIDTH, paper_style, save
from zcaq_core.services.studies.report.figures import curves, maps
from zcaq_core.services.studies.report.figures.drawing import Drawing, Sheet
from zcaq_core.services.studies.report.page import Picture
from zcaq_core.services.studies.report.summary import Summary

# Parsing each tick label as mathematics would take a third of the time, and look the same.
_SETTINGS: dict[Any, Any] = {"svg.hashsalt": "zcaq", "axes.formatter.use_mathtext": False}


def write_figures(folder: Path, summary: Summary) -> list[Picture]:
    """Write the figures, and return them as SVG for the report."""
    pictures = []
    with paper_style(), matplotlib.rc_context(_SETTINGS), _missing_glyphs_ignored():
        for drawing in _drawings(summary):
            with _left_out_on_failure(f"{drawing.name}.pdf"):
                pictures.append(_written(drawing, folder))
    return pictures


@contextmanager
def _missing_glyphs_ignored() -> Iterator[None]:
    """Let a label in a script that the font lacks show as boxes; the page has the text."""

    def worth_telling(record: logging.LogRecord) -> bool:
        return "glyph" not in record.getMessage()

    formulas = logging.getLogger("matplotlib.mathtext")
    formulas.addFilter(worth_telling)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            yield
    finally:
        formulas.removeFilter(worth_telling)


def _written(drawing: Drawing, folder: Path) -> Picture:
    name, heading, caption, figure = drawing
    save(figure, folder / f"{name}.pdf")
    # The layout is settled by now, and working it out takes most of the time.
    figure.set_layout_engine("none")
    figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None})
    if figure.get_figwidth() > COLUMN_WIDTH:
        caption += " Page-wide: in a two-column paper, use figure*."
    return Picture(f"{name}.pdf", heading, caption, svg.getvalue(), figure.get_figwidth())


@contextmanager
def _left_out_on_failure(what: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        reason = error if isinstance(error, ZcaqError) else cause(error)
        logging.getLogger("zcaq").warning("%s is left out: %s", what, reason)


def _drawings(summary: Summary) -> Iterator[Drawing]:
    sheet = Sheet(summary)
    rows = list(filter(sheet.shows, summary.rows))
    if not rows:
        return
    metrics = curves.of_metrics(rows, sheet)
    # A study that sweeps a metric's parameter is about that metric.
    if summary.plan.swept:
        with _left_out_on_failure("a metric's figure"):
            yield from metrics
    if summary.families_meet:
        with _left_out_on_failure("winners.pdf"):
            yield from maps.winners([s for s in summary.compared.sets if sheet.shows(s.row)], sheet)
    with _left_out_on_failure("coverage.pdf"):
        yield from maps.coverage(rows, sheet)
    with _left_out_on_failure("a figure of zones or PMEPRs"):
        yield from curves.standard(rows, sheet)
    with _left_out_on_failure("a metric's figure"):
        yield from metrics
