"""What the figures of a set share: their axes, legend, colour bar and names."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import ScaledTranslation

from zcaq_core.model.codebook import Codebook
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import ZcaqError, shorten
from zcaq_core.services.plots.style import COLUMN_WIDTH, new_figure, paper_style


@contextmanager
def drawing_on(
    axes: Axes | None, height: float, width: float = COLUMN_WIDTH, *, solid: bool = False
) -> Iterator[Axes]:
    """Give the caller's axes in the caller's style, or new ones of this size in the paper's."""
    if axes is not None:
        if not isinstance(axes, Axes):
            raise ZcaqError(f"axes must be one matplotlib Axes, got {shorten(repr(axes))}.")
        if solid != (axes.name == "3d"):
            maker = 'figure.add_subplot(projection="3d")' if solid else "figure.add_subplot()"
            raise ZcaqError(f"this figure needs {3 if solid else 2}D axes, such as {maker}.")
        yield axes
        return
    # Only pyplot's figures appear in a notebook or on show(), but pyplot chooses a backend and
    # keeps every figure alive. So it is used only for those who are using it already.
    if "matplotlib.pyplot" in sys.modules or "ipykernel" in sys.modules:
        from matplotlib import pyplot

        # Outside the style: a backend sets rcParams as it loads, and leaving would undo them.
        figure = pyplot.figure(figsize=(width, height), layout="constrained", dpi=150)
    else:
        figure = new_figure(width, height)
    with paper_style():
        yield figure.add_subplot(projection="3d" if solid else None)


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
