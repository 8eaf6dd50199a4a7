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

    plots.overview(codes, ax, zone_kind=zone_kind, title=title)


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
