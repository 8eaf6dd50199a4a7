"""Every figure of a set on one sheet, as wide as a page."""

from matplotlib.figure import Figure

from zcaq_core.model.codeset import CodeSet, describe
from zcaq_core.model.errors import shorten
from zcaq_core.services.plots.correlation import correlation, correlation_3d
from zcaq_core.services.plots.envelope import iepr
from zcaq_core.services.plots.phases import phases
from zcaq_core.services.plots.style import PAGE_WIDTH, literal, new_figure, paper_style


def overview(codes: CodeSet, name: str) -> Figure:
    """Draw the phases, the correlation sum and the IEPR of the set called ``name``."""
    with paper_style():
        if len(codes.shape) == 1:
            strips = min(2.4, 0.8 + 0.15 * codes.count)
            figure = new_figure(PAGE_WIDTH, strips + 2.7)
            top, bottom = figure.subfigures(2, height_ratios=(strips, 2.5))
            panels = [top, *bottom.subfigures(1, 2)]
        else:
            figure = new_figure(PAGE_WIDTH, 6.2)
            panels = list(figure.subfigures(2, 2).flat)
            correlation_3d(codes, panels.pop().add_subplot(projection="3d"))
        for draw, panel in zip((phases, iepr, correlation), panels, strict=True):
            draw(codes, panel.add_subplot())
        figure.suptitle(f"{literal(shorten(name, 90))}: {describe(codes)}")
    return figure
