"""Every figure of a set or codebook on one sheet, as wide as a page."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from zcaq_core.model.codebook import Codebook
from zcaq_core.model.codes import describe
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import shorten
from zcaq_core.services.plots.marks import codes_and_kind
from zcaq_core.services.plots.phases import natural_height, phases
from zcaq_core.services.plots.power import iepr
from zcaq_core.services.plots.relief import correlation_3d
from zcaq_core.services.plots.style import PAGE_WIDTH, literal, new_figure, paper_style
from zcaq_core.services.plots.sums import correlation
from zcaq_core.services.plots.user_grid import grid_size


def overview(codes: CodeSet | Codebook, name: str, zone_kind: str = "type1") -> Figure:
    """Draw the phases, the IEPR and the correlation sums of what is called ``name``."""
    title = f"{literal(shorten(name, 90))}: {describe(codes)}"
    codes, _ = codes_and_kind(codes, zone_kind)
    arrays = len(codes.shape) == 2
    if isinstance(codes, Codebook):
        heights = (grid_size(codes)[0] + (1.4 if arrays and codes.users <= 4 else 0), 2.8)
    else:
        heights = (2.8, 3.1) if arrays else (natural_height(codes), 2.5)
    figure = new_figure(PAGE_WIDTH, sum(heights) + 0.3)
    grid = figure.add_gridspec(2, 2, height_ratios=heights)

    def panel(place: SubplotSpec, projection: str | None = None) -> Axes:
        # In a subfigure of its own, one panel's legend does not squeeze its neighbour.
        return figure.add_subfigure(place).add_subplot(projection=projection)

    with paper_style():
        if isinstance(codes, Codebook):
            correlation(codes, panel(grid[0, :]), zone_kind=zone_kind)
            phases(codes, panel(grid[1, 0]))
            iepr(codes, panel(grid[1, 1]))
        else:
            phases(codes, panel(grid[0, 0] if arrays else grid[0, :]))
            iepr(codes, panel(grid[0, 1] if arrays else grid[1, 1]))
            correlation(codes, panel(grid[1, 0]), zone_kind=zone_kind)
            if arrays:
                correlation_3d(codes, panel(grid[1, 1], "3d"), zone_kind=zone_kind)
        figure.suptitle(title)
    return figure
