"""What the figures of a set share: their axes, legend, colour bar and names."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from weakref import WeakSet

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
from zcaq_core.services.plots.style import COLUMN_WIDTH, paper_style

USUAL_HEIGHT = 2.5
_ours: WeakSet[Axes] = WeakSet()


def is_ours(axes: Axes) -> bool:
    """Tell whether zcaq made these axes, and no figure has yet drawn on them or resized them."""
    figure = axes.figure.figure
    blank = axes in _ours and figure.axes == [axes] and not axes.has_data()
    return blank and tuple(figure.get_size_inches()) == (COLUMN_WIDTH, USUAL_HEIGHT)


@contextmanager
def drawing_on(
    axes: Axes | None, height: float, width: float = COLUMN_WIDTH, *, solid: bool | None = False
) -> Iterator[Axes]:
    """Give the caller's axes in the caller's style, or zcaq's own at this size in the paper's.

    ``solid`` says whether they must be 3D, and `None` allows either.
    """
    if axes is None:
        figure = _new_figure()
        with paper_style():
            axes = figure.add_subplot()
            _ours.add(axes)
            with drawing_on(axes, height, width, solid=solid) as axes:
                yield axes
        return
    if not isinstance(axes, Axes):
        raise ZcaqError(f"axes must be one matplotlib Axes, got {shorten(repr(axes))}.")
    if is_ours(axes):
        figure = axes.figure.figure
        figure.set_size_inches(width, height)
        if solid:
            axes.remove()
            axes = figure.add_subplot(projection="3d")
    if solid is not None and solid != (axes.name == "3d"):
        maker = 'figure.add_subplot(projection="3d")' if solid else "figure.add_subplot()"
        raise ZcaqError(f"this figure needs {3 if solid else 2}D axes, such as {maker}.")
    yield axes


def _new_figure() -> Figure:
    # Only pyplot's figures appear in a notebook or on show(), but pyplot chooses a backend and
    # keeps every figure alive. So it is used only for those who are using it already.
    if "matplotlib.pyplot" not in sys.modules and "ipykernel" not in sys.modules:
        return Figure(figsize=(COLUMN_WIDTH, USUAL_HEIGHT), layout="constrained")
    from matplotlib import pyplot

    # Call this outside the style: a backend sets rcParams as it loads, and leaving undoes them.
    return pyplot.figure(figsize=(COLUMN_WIDTH, USUAL_HEIGHT), layout="constrained", dpi=150)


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
