"""Figures of sizes: which family reaches which, and which wins where."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from zcaq_core.algebra.kinds import KINDS
from zcaq_core.services.plots.style import COLOURS
from zcaq_core.services.studies.report.figures.drawing import (
    Drawing,
    Look,
    Sheet,
    categories,
    label,
    name_axes,
    panels,
    scale,
)
from zcaq_core.services.studies.report.headings import Label
from zcaq_core.services.studies.report.winners import WINNING, Standing
from zcaq_core.services.studies.run.ledger import Row
from zcaq_core.services.studies.spec.grid import spelt

# A set, and the entry of the legend that it falls under.
_Mark = tuple[Row, str]

_MOST_SPACED_EVENLY = 14
# The halves of a diamond, so that one set can carry a mark for its zone and one for its PMEPR.
_ABOVE = [(-0.6, 0.1), (0.6, 0.1), (0, 1), (-0.6, 0.1)]
_BELOW = [(x, -y) for x, y in _ABOVE]

_ALPHABETS: dict[str, Look] = {
    "binary": {"marker": "o", "color": COLOURS[0]},
    "quaternary": {"marker": "s", "color": COLOURS[1], "markerfacecolor": "none"},
    "other alphabets": {"marker": "x", "color": COLOURS[2]},
}


def winners(sets: Sequence[Standing], sheet: Sheet) -> Iterator[Drawing]:
    """Mark each set by how it fares against its rivals: one mark for each count of the summary."""
    zone = KINDS[sheet.plan.zone_kind].naming()
    looks: dict[str, Look] = {
        "no rival": {"marker": "x", "color": "0.65"},
        "beaten on both": {"marker": ".", "color": "0.3"},
    }
    for measure, marker, colour in ((zone, _ABOVE, COLOURS[0]), ("PMEPR", _BELOW, COLOURS[1])):
        look = {"marker": marker, "color": colour, "markersize": 8}
        looks[f"win on {measure}"] = look
        looks[f"tie on {measure}"] = {**look, "markerfacecolor": "none"}
    marks = []
    for each in sets:
        leads = ((each.zone, zone), (each.pmepr, "PMEPR"))
        kinds = [f"{lead} on {measure}" for lead, measure in leads if lead]
        otherwise = "no rival" if each.no_rival else "beaten on both"
        marks += [(each.row, kind) for kind in kinds or [otherwise]]
    # Where a family has several sets of one size, their marks would hide each other.
    if len({(each.row.point.family.label, each.row.sides) for each in sets}) < len(sets):
        figure = _by_place(marks, looks, sheet)
    elif len({row.sides for row, _ in marks}) > 1:
        figure = _by_size(marks, looks, sheet)
    else:
        return
    yield Drawing("winners", "Which family wins where", WINNING, figure)


def coverage(rows: Sequence[Row], sheet: Sheet) -> Iterator[Drawing]:
    """Mark the sizes that each family reaches, by alphabet."""
    if len({row.sides for row in rows}) > 1:
        kinds = {2: "binary", 4: "quaternary"}
        marks = [(row, kinds.get(row.facts["phases"], "other alphabets")) for row in rows]
        figure = _by_size(marks, _ALPHABETS, sheet)
        yield Drawing(
            "coverage", "Coverage of sizes", "The sizes that each family reaches.", figure
        )


def _by_size(marks: Sequence[_Mark], looks: Mapping[str, Look], sheet: Sheet) -> Figure:
    """Draw a line of sizes for each family, or a panel of them if both sides vary."""
    sides = [sorted({row.sides[k] for row, _ in marks}) for k in (0, 1)]
    names = [sheet.headings.quantity(name) for name in ("length", "columns")]
    if min(map(len, sides)) == 1:
        k = 0 if len(sides[0]) > 1 else 1
        legend = _legend(marks, looks, crowded=len(sides[k]) > 72)
        figure, axes = _lines(legend, sheet, names[k])
        across = _positions(axes, "x", sides[k])
        _mark_lines(axes, marks, legend, sheet, lambda row: across[row.sides[k]])
        return figure
    legend = _legend(marks, looks, crowded=max(map(len, sides)) > 24)
    height = min(2.0, 1.0 + 0.15 * len(sides[1]))
    figure, each_axes = panels(len(sheet.looks), list(legend.items()), height=height)
    across, up = _positions(each_axes[0], "x", sides[0]), _positions(each_axes[0], "y", sides[1])
    name_axes(each_axes, *names)
    found = _sorted_out(marks)
    for axes, family in zip(each_axes, sheet.looks, strict=True):
        axes.set_title(sheet.entry(family, "\n"), weight=sheet.weight(family))
        for kind, look in legend.items():
            sizes = sorted({row.sides for row in found[family, kind]})
            axes.plot([across[x] for x, _ in sizes], [up[y] for _, y in sizes], **look)
    return figure


def _by_place(marks: Sequence[_Mark], looks: Mapping[str, Look], sheet: Sheet) -> Figure:
    """Draw a line for each family, along the combinations of the grid."""
    variables = [name for name in sheet.plan.recipe_variables if len(sheet.plan.grid[name]) > 1]

    def place(row: Row) -> str:
        return ", ".join(spelt(row.point.place[name]) for name in variables)

    across = {text: k for k, text in enumerate(dict.fromkeys(place(row) for row, _ in marks))}
    legend = _legend(marks, looks, crowded=len(across) > 72)
    name = Label(", ".join(map(sheet.headings.variable, variables)))
    figure, axes = _lines(legend, sheet, name, under=0.5)
    categories(axes.xaxis, [label(text, 32) for text in across], slanted=True)
    _mark_lines(axes, marks, legend, sheet, lambda row: across[place(row)])
    return figure


def _legend(marks: Sequence[_Mark], looks: Mapping[str, Look], *, crowded: bool) -> dict[str, Look]:
    used = {kind for _, kind in marks}
    legend: dict[str, Look] = {}
    for kind, look in looks.items():
        if kind in used:
            size = look.get("markersize", 4) * (0.55 if crowded else 1)
            common = {"linestyle": "none", "markersize": size, "markeredgewidth": 0.6}
            legend[kind] = {**look, **common, "label": kind}
    return legend


def _lines(
    legend: Mapping[str, Look], sheet: Sheet, x_name: str, under: float = 0
) -> tuple[Figure, Axes]:
    """Return a figure with a line for each family, and ``under`` inches more for its ticks."""
    families = list(sheet.looks)
    height = 0.55 + under + 0.2 * len(families)
    figure, (axes,) = panels(1, list(legend.items()), height=height, wide=True)
    categories(axes.yaxis, [sheet.entry(family) for family in families])
    for tick, family in zip(axes.get_yticklabels(), families, strict=True):
        tick.set_fontweight(sheet.weight(family))
    axes.set_ylim(len(families) - 0.5, -0.5)
    name_axes([axes], x_name, "")
    return figure, axes


def _mark_lines(
    axes: Axes,
    marks: Sequence[_Mark],
    legend: Mapping[str, Look],
    sheet: Sheet,
    position: Callable[[Row], int],
) -> None:
    found = _sorted_out(marks)
    for kind, look in legend.items():
        for k, family in enumerate(sheet.looks):
            x = sorted(set(map(position, found[family, kind])))
            axes.plot(x, [k] * len(x), **look)


def _sorted_out(marks: Sequence[_Mark]) -> dict[tuple[str, str], list[Row]]:
    found = defaultdict(list)
    for row, kind in marks:
        found[row.point.family.label, kind].append(row)
    return found


def _positions(axes: Axes, which: str, sides: Sequence[int]) -> Mapping[int, int]:
    """Give each of a few sides a tick of its own, and put many on a scale."""
    if len(sides) <= _MOST_SPACED_EVENLY and sum(len(str(side)) for side in sides) <= 28:
        getattr(axes, f"set_{which}lim")(-0.6, len(sides) - 0.4)
        categories(getattr(axes, f"{which}axis"), list(map(str, sides)))
        return {side: k for k, side in enumerate(sides)}
    scale(axes, which, sides)
    return {side: side for side in sides}
