"""What the report's figures share: a look for each family, panels, scales and a legend."""

import math
import textwrap
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from zcaq_core.model.errors import shorten
from zcaq_core.services.plots import style
from zcaq_core.services.printing import printable

_MOST_TICKS = 24

Look = Mapping[str, Any]


class Drawing(NamedTuple):
    """A figure, the stem of its file's name, and what the report says of it."""

    name: str
    heading: str
    caption: str
    figure: Figure


def label(text: str, width: int = 48) -> str:
    """Fit a user's text into a figure."""
    return style.literal(shorten(printable(text), width))


def looks_of(families: Sequence[str]) -> dict[str, Look]:
    """Give each family hollow markers of its own, so that equal results show through each other."""
    colours, markers = len(style.COLOURS), len(style.MARKERS)
    return {
        family: {
            "color": style.COLOURS[k % colours],
            "marker": style.MARKERS[(k + 3 * (k // colours)) % markers],
            "markerfacecolor": "none",
            "markeredgewidth": 0.7,
            "markersize": 4,
            "linestyle": style.DASHES[k % len(style.DASHES)],
            "linewidth": 0.7,
        }
        for k, family in enumerate(families)
    }


def panels(
    count: int, legend: Mapping[str, Look], *, height: float = 2.3, wide: bool = False
) -> tuple[Figure, list[Axes]]:
    """Return a figure of panels with common axes, and a legend under them."""
    across = count if count <= 3 else 2 if count == 4 else 3
    down = math.ceil(count / across)
    width = style.PAGE_WIDTH if wide or count > 1 or len(legend) > 8 else style.COLUMN_WIDTH
    texts = [label(text) for text in legend]
    # At 7 points a character is about 0.047 inches wide, and a handle 0.45.
    fitting = max(1, int(width / (0.45 + 0.047 * max(map(len, texts), default=1))))
    lines = math.ceil(len(texts) / fitting)
    figure = style.new_figure(width, down * height + 0.15 * lines + 0.1)
    axes = list(figure.subplots(down, across, sharex=True, sharey=True, squeeze=False).flat)
    for k, each in enumerate(axes):
        if k >= count:
            each.remove()
            axes[k - across].tick_params(labelbottom=True)
        each.grid(True)
        each.set_axisbelow(True)
    if texts:
        handles = [Line2D([], [], **look) for look in legend.values()]
        figure.legend(
            handles, texts, loc="outside lower center", ncols=math.ceil(len(texts) / lines)
        )
    return figure, axes[:count]


def name_axes(axes: Sequence[Axes], x: str, y: str) -> None:
    """Label the lowest panel of each column, and the first of each row."""
    across = axes[0].get_gridspec().ncols  # type: ignore[union-attr]
    for each in axes[-across:]:
        each.set_xlabel(label(x))
    for each in axes[::across]:
        each.set_ylabel("\n".join(map(label, textwrap.wrap(shorten(y, 90), 46))))


def scale(axes: Axes, which: str, values: Collection[float]) -> None:
    """Give an axis of sizes or grid values whole ticks, on a log scale if they crowd one end."""
    axis: Axis = getattr(axes, f"{which}axis")
    ordered = sorted(set(values))
    low, middle, high = ordered[0], ordered[len(ordered) // 2], ordered[-1]
    if low > 0 and high >= 16 * low and middle < 0.35 * high:
        whole = all(value % 1 == 0 for value in ordered)
        getattr(axes, f"set_{which}scale")("log", base=2 if whole else 10)
        if whole and high < 2**20:
            axis.set_major_locator(LogLocator(2, numticks=9))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_locator(NullLocator())
    elif len(ordered) == 1:
        axis.set_ticks(ordered)
    elif all(value % 1 == 0 for value in ordered):
        axis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 4, 5, 10]))


def categories(axis: Axis, values: Sequence[Any], *, slanted: bool = False) -> dict[Any, int]:
    """Space some values evenly along an axis, and return where each stands."""
    step = math.ceil(len(values) / _MOST_TICKS)
    texts = [label(str(value), 32) for value in values[::step]]
    slant: Look = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    axis.set_ticks(range(0, len(values), step), texts, **slant)
    return {value: position for position, value in enumerate(values)}
