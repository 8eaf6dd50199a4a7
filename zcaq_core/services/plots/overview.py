"""Every figure of a set or codebook on one sheet, as wide as a page."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.gridspec import GridSpec, SubplotSpec

from zcaq_core.model.codebook import Codebook, CodesLike, as_codes
from zcaq_core.model.codes import describe
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import ZcaqError, shorten
from zcaq_core.services.plots.canvas import drawing_on
from zcaq_core.services.plots.marks import codes_and_kind
from zcaq_core.services.plots.phases import natural_height, phases
from zcaq_core.services.plots.power import iepr
from zcaq_core.services.plots.relief import correlation_3d
from zcaq_core.services.plots.style import PAGE_WIDTH, literal
from zcaq_core.services.plots.sums import correlation
from zcaq_core.services.plots.user_grid import grid_size


def overview(
    codes: CodesLike, axes: Axes | None = None, *, zone_kind: str = "type1", title: str = ""
) -> Axes:
    """Draw the phases, the IEPR and the correlation sums on one sheet, as wide as a page.

    Args:
        codes: A set, a codebook or bare entries.
        axes: The only axes of a figure, which the panels replace. By default, a new figure.
        zone_kind: As for `correlation`.
        title: What the heading calls the set.

    Returns:
        The axes of the first panel.

    Examples:
        >>> overview([[1, 1], [1, -1]], title="kernel").figure.figure.get_suptitle()
        'kernel: 2 binary sequences of length 2'
    """
    heading = describe(as_codes(codes))
    codes, _ = codes_and_kind(codes, zone_kind)
    heights = _heights(codes)
    with drawing_on(axes, sum(heights) + 0.3, PAGE_WIDTH) as axes:
        figure = axes.figure
        if figure.axes != [axes]:
            raise ZcaqError("the sheet needs a whole figure, and these axes share theirs.")
        axes.remove()
        _panels(codes, figure, figure.add_gridspec(2, 2, height_ratios=heights), zone_kind)
        figure.suptitle(f"{literal(shorten(title, 90))}: {heading}" if title else heading)
    return figure.axes[0]


def _heights(codes: CodeSet | Codebook) -> tuple[float, float]:
    """Return the heights in inches of the two rows of panels."""
    arrays = len(codes.shape) == 2
    if isinstance(codes, CodeSet):
        return (2.8, 3.1) if arrays else (natural_height(codes), 2.5)
    widened = 1.4 if arrays and codes.users <= 4 else 0
    return grid_size(codes)[0] + widened, 2.8


def _panels(
    codes: CodeSet | Codebook, figure: Figure | SubFigure, grid: GridSpec, zone_kind: str
) -> None:
    def panel(place: SubplotSpec, projection: str | None = None) -> Axes:
        # In a subfigure of its own, one panel's legend does not squeeze its neighbour.
        return figure.add_subfigure(place).add_subplot(projection=projection)

    if isinstance(codes, Codebook):
        correlation(codes, panel(grid[0, :]), zone_kind=zone_kind)
        phases(codes, panel(grid[1, 0]))
        iepr(codes, panel(grid[1, 1]))
    elif len(codes.shape) == 1:
        phases(codes, panel(grid[0, :]))
        iepr(codes, panel(grid[1, 1]))
        correlation(codes, panel(grid[1, 0]), zone_kind=zone_kind)
    else:
        phases(codes, panel(grid[0, 0]))
        iepr(codes, panel(grid[0, 1]))
        correlation(codes, panel(grid[1, 0]), zone_kind=zone_kind)
        correlation_3d(codes, panel(grid[1, 1], "3d"), zone_kind=zone_kind)
