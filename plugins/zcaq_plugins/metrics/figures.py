"""The standard figures, as kinds for ``zcaq plot``. They are drawn by `zcaq_core.plots`.

That module is imported inside the functions, so that matplotlib loads only for a figure.
"""

from typing import TYPE_CHECKING

import zcaq_core as zcaq
from zcaq_core import Codebook, CodeSet

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def sheet(
    codes: CodeSet | Codebook, ax: "Axes", *, zone_kind: str = "type1", title: str = ""
) -> None:
    """The phases, the IEPR and the correlation sums on one sheet, as wide as a page."""
    from zcaq_core import plots

    figure = ax.figure.figure
    if figure.axes != [ax]:
        raise zcaq.ZcaqError("the sheet needs a whole figure, and these axes share theirs.")
    ax.remove()
    if isinstance(codes, Codebook) and codes.users == 1:
        codes = codes[0]
    heights = _heights(codes)
    figure.set_size_inches(7.16, sum(heights) + 0.3)
    figure.suptitle(title, parse_math=False)
    grid = figure.add_gridspec(2, 2, height_ratios=heights)

    def panel(row: int, column: int | slice, projection: str | None = None) -> "Axes":
        # In a subfigure of its own, one panel's legend does not squeeze its neighbour.
        return figure.add_subfigure(grid[row, column]).add_subplot(projection=projection)

    if isinstance(codes, Codebook):
        plots.correlation(codes, panel(0, slice(2)), zone_kind=zone_kind)
        plots.phases(codes, panel(1, 0))
        plots.iepr(codes, panel(1, 1))
    elif len(codes.shape) == 1:
        plots.phases(codes, panel(0, slice(2)))
        plots.iepr(codes, panel(1, 1))
        plots.correlation(codes, panel(1, 0), zone_kind=zone_kind)
    else:
        plots.phases(codes, panel(0, 0))
        plots.iepr(codes, panel(0, 1))
        plots.correlation(codes, panel(1, 0), zone_kind=zone_kind)
        plots.correlation_3d(codes, panel(1, 1, "3d"), zone_kind=zone_kind)


def _heights(codes: CodeSet | Codebook) -> tuple[float, float]:
    """Return the heights in inches of the sheet's two rows of panels."""
    arrays = len(codes.shape) == 2
    if isinstance(codes, Codebook):
        return min(6.6, (4.3 if arrays else 2.0) + 0.4 * codes.users), 2.8
    legend = 0 if codes.unimodular else 0.4
    return (2.8, 3.1) if arrays else (legend + min(2.6, 0.75 + 0.18 * codes.count), 2.5)


def phases(codes: CodeSet | Codebook, ax: "Axes") -> None:
    """Every entry as a colour: a strip for each sequence, or a tile for each array."""
    from zcaq_core import plots

    plots.phases(codes, ax)


def correlation(codes: CodeSet | Codebook, ax: "Axes", zone_kind: str = "type1") -> None:
    """The modulus of the correlation sum, with its zone; K x K of them for a codebook."""
    from zcaq_core import plots

    plots.correlation(codes, ax, zone_kind=zone_kind)


def correlation_3d(codes: CodeSet | Codebook, ax: "Axes", zone_kind: str = "type1") -> None:
    """The modulus of the correlation sum in relief."""
    from zcaq_core import plots

    plots.correlation_3d(codes, ax, zone_kind=zone_kind)


def iepr(codes: CodeSet | Codebook, ax: "Axes") -> None:
    """The envelope power of each member's worst column, with the PMEPR and its bound."""
    from zcaq_core import plots

    plots.iepr(codes, ax)


@zcaq.hookimpl
def zcaq_figures() -> list[zcaq.Figure]:
    singles = (phases, correlation, correlation_3d, iepr)
    figures = [zcaq.Figure(function, any_modulus=True) for function in singles]
    return [zcaq.Figure(sheet, name="all", any_modulus=True), *figures]
