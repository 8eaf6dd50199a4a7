"""What the figures of a set share: their axes, legend, colour bar and names."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import ScaledTranslation

from zcaq_core.model.codebook import Codebook
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import ZcaqError, shorten
from zcaq_core.services.plots.style import COLUMN_WIDTH, new_figure, paper_style

_USUAL_SIZE = (COLUMN_WIDTH, 2.5)
# Axes that zcaq has made for a registered figure, while that figure is being drawn.
_lent: set[Axes] = set()


@contextmanager
def lent(axes: Axes | None) -> Iterator[Axes]:
    """Give a registered figure the caller's axes, or new ones that `drawing_on` may reshape."""
    if axes is not None:
        yield _checked(axes)
        return
    with drawing_on(None, _USUAL_SIZE[1]) as axes:
        _lent.add(axes)
        try:
            yield axes
        finally:
            _lent.discard(axes)


def is_ours(axes: Axes | None) -> bool:
    """Tell whether zcaq may choose the size and layout, since nobody else has."""
    if not isinstance(axes, Axes) or axes not in _lent:
        return axes is None
    figure = axes.figure.figure
    alone = figure.axes == [axes] and not axes.has_data()
    return alone and tuple(figure.get_size_inches()) == _USUAL_SIZE


@contextmanager
def drawing_on(
    axes: Axes | None, height: float, width: float = COLUMN_WIDTH, *, solid: bool = False
) -> Iterator[Axes]:
    """Give the caller's axes in the caller's style, or new ones of this size in the paper's."""
    if axes is None:
        figure = _new_figure(width, height)
        with paper_style():
            yield figure.add_subplot(projection="3d" if solid else None)
        return
    if is_ours(axes):
        figure = axes.figure.figure
        figure.set_size_inches(width, height)
        if solid:
            axes.remove()
            axes = figure.add_subplot(projection="3d")
    if solid != (_checked(axes).name == "3d"):
        maker = 'figure.add_subplot(projection="3d")' if solid else "figure.add_subplot()"
        raise ZcaqError(f"this figure needs {3 if solid else 2}D axes, such as {maker}.")
    yield axes


def _checked(axes: object) -> Axes:
    if not isinstance(axes, Axes):
        raise ZcaqError(f"axes must be one matplotlib Axes, got {shorten(repr(axes))}.")
    return axes


def _new_figure(width: float, height: float) -> Figure:
    # Only pyplot's figures appear in a notebook or on show(), but pyplot chooses a backend and
    # keeps every figure alive. So it is used only for those who are using it already.
    if "matplotlib.pyplot" not in sys.modules and "ipykernel" not in sys.modules:
        return new_figure(width, height)
    from matplotlib import pyplot

    # Call this outside the style: a backend sets rcParams as it loads, and leaving undoes them.
    return pyplot.figure(figsize=(width, height), layout="constrained", dpi=150)


def size_in_points(axes: Axes) -> tuple[float, float]:
    """Return the height and width of the axes."""
    box, scale = axes.get_window_extent(), 72 / axes.figure.dpi
    return box.height * scale, box.width * scale


def legend_below(axes: Axes, handles: Sequence[Artist], note: str = "", lines: float = 3.5) -> None:
    """Put a legend this many lines under the axes, where it hides no data and no title."""
    drop = lines * FontProperties().get_size_in_points() / 72
    axes.legend(
        handles=handles,
        title=note or None,
        title_fontsize="small",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=axes.transAxes + ScaledTranslation(0, -drop, axes.figure.dpi_scale_trans),
        ncols=2,
        frameon=False,
        borderaxespad=0,
        borderpad=0.2,
        columnspacing=1.2,
        handlelength=1.8,
        handletextpad=0.5,
        labelspacing=0.3,
    )


def colour_bar(
    axes: Axes, colours: ScalarMappable, label: str, height: float = 1, width: float = 0.035
) -> Colorbar:
    """Put a colour bar beside the axes, these shares of their size, without moving any others."""
    bar = axes.inset_axes((1.03, 0, width, height))
    return axes.figure.colorbar(colours, cax=bar, label=label)


def member_name(codes: CodeSet | Codebook, index: int) -> str:
    """Name a member as the paper does: a and b for a pair, and arrays from X1.

    In a codebook, ``index`` runs through the members of every user in turn.
    """
    if isinstance(codes, Codebook):
        user, member = divmod(int(index), codes.count)
        return f"{member_name(codes[user], member)} of user {user}"
    if len(codes.shape) == 1 and codes.count == 2:
        return f"${'ab'[index]}$"
    return f"${'xX'[len(codes.shape) - 1]}_{{{index + 1}}}$"
