"""Figures of sizes: which family reaches which, and which wins where."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from zcaq_core.services.plots.style import COLOURS
from zcaq_core.services.studies.report.drawing import (
    Drawing,
    Look,
    categories,
    label,
    name_axes,
    panels,
    scale,
)
from zcaq_core.services.studies.report.summary import Standing

_MOST_SPACED_EVENLY = 14

_WINS: dict[str, Look] = {
    "beaten on both": {"marker": "o", "color": "0.6", "markerfacecolor": "none"},
    "widest zone": {"marker": "^", "color": COLOURS[0]},
    "lowest PMEPR": {"marker": "v", "color": COLOURS[1]},
    "both": {"marker": "D", "color": "black"},
}
_ALPHABETS: dict[str, Look] = {
    "binary": {"marker": "o", "color": COLOURS[0]},
    "quaternary": {"marker": "s", "color": COLOURS[1], "markerfacecolor": "none"},
    "other alphabets": {"marker": "x", "color": COLOURS[2]},
}


def winners(sets: Sequence[Standing], families: Sequence[str]) -> Drawing:
    """Mark each set by what it wins at its place of the grid."""
    kinds = list(_WINS)
    figure = _map(sets, families, _WINS, lambda each: kinds[each.widest + 2 * each.lowest])
    caption = "A family wins where no other at the same grid values is better: in a tie, or alone."
    return Drawing("winners", "Which family wins where", caption, figure)


def coverage(sets: Sequence[Standing], families: Sequence[str]) -> Drawing:
    """Mark the sizes that each family reaches, by alphabet."""
    kinds = {2: "binary", 4: "quaternary"}
    figure = _map(
        sets, families, _ALPHABETS, lambda s: kinds.get(s.row.facts["phases"], "other alphabets")
    )
    return Drawing("coverage", "Coverage of sizes", "The sizes that each family reaches.", figure)


def _map(
    sets: Sequence[Standing],
    families: Sequence[str],
    looks: Mapping[str, Look],
    kind_of: Callable[[Standing], str],
) -> Figure:
    """Draw a line of lengths for each family, or a panel of shapes if their widths differ."""
    marks: dict[tuple[str, str], set[tuple[int, int]]] = defaultdict(set)
    for each in sets:
        length, width = [*each.row.facts["shape"], 1][:2]
        marks[kind_of(each), each.row.point.family.label].add((length, width))
    lengths, widths = (sorted({size[k] for m in marks.values() for size in m}) for k in (0, 1))
    crowded = max(len(lengths) / 3 if len(widths) == 1 else len(lengths), len(widths)) > 24
    common = {"linestyle": "none", "markersize": 2.2 if crowded else 4, "markeredgewidth": 0.6}
    legend = {k: {**common, **looks[k]} for k in looks if any(k == kind for kind, _ in marks)}
    if len(widths) == 1:
        figure, axes = panels(1, legend, height=0.55 + 0.2 * len(families), wide=True)
        lines = categories(axes[0].yaxis, families)
        axes[0].set_ylim(len(families) - 0.5, -0.5)
    else:
        figure, axes = panels(len(families), legend, height=min(1.9, 0.9 + 0.15 * len(widths)))
        heights = _positions(axes[0], "y", widths)
        for panel, family in zip(axes, families, strict=True):
            panel.set_title(label(family))
    places = _positions(axes[0], "x", lengths)
    name_axes(axes, "length", "" if len(widths) == 1 else "columns")
    for kind, look in legend.items():
        for k, family in enumerate(families):
            sizes = sorted(marks.get((kind, family), ()))
            x = [places[length] for length, _ in sizes]
            if len(widths) == 1:
                axes[0].plot(x, [lines[family]] * len(x), **look)
            else:
                axes[k].plot(x, [heights[width] for _, width in sizes], **look)
    return figure


def _positions(axes: Axes, which: str, sides: Sequence[int]) -> Mapping[int, int]:
    """Give each of a few sides a tick of its own, and put many on a scale."""
    if len(sides) <= _MOST_SPACED_EVENLY and sum(len(str(side)) for side in sides) <= 28:
        getattr(axes, f"set_{which}lim")(-0.6, len(sides) - 0.4)
        return categories(getattr(axes, f"{which}axis"), sides)
    scale(axes, which, sides)
    return {side: side for side in sides}
