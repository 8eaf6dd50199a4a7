"""Every figure of a set on one sheet, as wide as a page."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from zcaq_core.model.codeset import CodeSet, describe
from zcaq_core.model.errors import shorten
from zcaq_core.services.plots.phases import natural_height, phases
from zcaq_core.services.plots.power import iepr
from zcaq_core.services.plots.style import PAGE_WIDTH, literal, new_figure, paper_style
from zcaq_core.services.plots.sums import correlation, correlation_3d


def overview(codes: CodeSet, name: str) -> Figure:
    """Draw the phases, the IEPR and the correlation sum of the set called ``name``."""
    arrays = len(codes.shape) == 2
    heights = (2.8, 3.1) if arrays else (natural_height(codes), 2.5)
    figure = new_figure(PAGE_WIDTH, sum(heights) + 0.3)
    grid = figure.add_gridspec(2, 2, height_ratios=heights)

    def panel(place: SubplotSpec, projection: str | None = None) -> Axes:
        # In a subfigure of its own, one panel's legend does not squeeze its neighbour.
        return figure.add_subfigure(place).add_subplot(projection=projection)

    with paper_style():
        phases(codes, panel(grid[0, 0] if arrays else grid[0, :]))
        iepr(codes, panel(grid[0, 1] if arrays else grid[1, 1]))
        correlation(codes, panel(grid[1, 0]))
        if arrays:
            correlation_3d(codes, panel(grid[1, 1], "3d"))
        figure.suptitle(f"{literal(shorten(name, 90))}: {describe(codes)}")
    return figure
