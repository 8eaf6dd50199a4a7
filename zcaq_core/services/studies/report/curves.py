"""Figures of numbers: zone ratio and PMEPR, and each numeric metric against a grid variable."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from zcaq_core.services.studies.report.drawing import (
    Drawing,
    Look,
    categories,
    label,
    name_axes,
    panels,
    scale,
)
from zcaq_core.services.studies.run.ledger import Row
from zcaq_core.services.studies.spec.grid import PLACEHOLDER, spelt
from zcaq_core.services.studies.spec.plan import Plan
from zcaq_core.services.studies.values import is_number

_MOST_PANELS = 9
_MOST_METRICS = 24
_LARGEST = 1e100
# These two have figures of their own, against length.
_STANDARD = ("zone_ratio", "pmepr")


class _Dot(NamedTuple):
    family: str
    x: Any
    y: float
    panel: str = ""


def standard(rows: Sequence[Row], looks: Mapping[str, Look]) -> Iterator[Drawing]:
    """Draw zone ratio and PMEPR against length, and against each other."""
    found = [
        (r.point.family.label, r.facts["shape"][0], r.zone_ratio, r.facts["pmepr"]) for r in rows
    ]
    ratios = [_Dot(family, length, ratio) for family, length, ratio, _ in found]
    figure = _plot(ratios, looks, "length", "zone ratio")
    figure.axes[0].set_ylim(-0.05, 1.05)
    caption = "The area of the zone over the area of a member. An array's length is its height."
    yield Drawing("zone_ratio", "Zone ratio against length", caption, figure)
    peaks = [_Dot(family, length, peak) for family, length, _, peak in found]
    caption = "The PMEPR of the worst column, as a supremum over continuous time."
    yield Drawing("pmepr", "PMEPR against length", caption, _plot(peaks, looks, "length", "PMEPR"))
    both = [_Dot(family, ratio, peak) for family, _, ratio, peak in found]
    figure = _plot(both, looks, "zone ratio", "PMEPR")
    figure.axes[0].set(xscale="linear", xlim=(-0.05, 1.05))
    figure.axes[0].set_xticks([k / 5 for k in range(6)], [f"{k / 5:.1f}" for k in range(6)])
    yield Drawing(
        "tradeoff", "The trade-off", "One mark for each set. Lower right is better.", figure
    )


def of_metrics(plan: Plan, rows: Sequence[Row], looks: Mapping[str, Look]) -> Iterator[Drawing]:
    """Draw each metric whose values are numbers, or lengths such as a sequence's zone."""
    for k, (column, template) in enumerate(list(plan.metrics.items())[:_MOST_METRICS]):
        values = [(row, _number(row.values[k])) for row in rows]
        numbers = [(row, y) for row, y in values if y is not None]
        finite = [(row, y) for row, y in numbers if math.isfinite(y)]
        if not finite:
            continue
        variable = _abscissa(plan, template, [row for row, _ in finite])
        by_length = all(r.point.place.get(variable or "") == r.facts["shape"][0] for r, _ in finite)
        if template in _STANDARD and (by_length or variable is None):
            continue
        dots, caption = _dots(finite, variable)
        if len(finite) < len(numbers):
            caption += " Values that are undefined, infinite or past 1e100 are left out."
        positive = [dot for dot in dots if dot.y > 0]
        log = _spans_decades([dot.y for dot in dots])
        if log and len(positive) < len(dots):
            caption += " Zeros are left out of the log scale."
        # A line between two lengths would pass through sets that do not exist.
        x_name, shown = _axis_name(variable, template), positive if log else dots
        figure = _plot(shown, looks, x_name, column, lines=not by_length, log=log)
        stem = re.sub(r"[^a-z0-9]+", "_", column.lower()).strip("_")[:40]
        heading = f"{column} against {variable}" if variable else column
        yield Drawing(f"metric_{k + 1}_{stem}".rstrip("_"), heading, caption.strip(), figure)


def _axis_name(variable: str | None, template: str) -> str:
    """Name a variable, with the metric's parameter that it sets: ``E (ebn0_db)``."""
    given = re.search(rf"(\w+)\s*=\s*\{{{variable}\}}", template) if variable else None
    return f"{variable} ({given[1]})" if given and given[1] != variable else variable or ""


def _number(value: object) -> float | None:
    if isinstance(value, tuple) and len(value) == 1:
        value = value[0]
    if not is_number(value):
        return None
    # Past this, the arithmetic of an axis overflows.
    return float(value) if abs(value) < _LARGEST else math.inf


def _spans_decades(values: Sequence[float]) -> bool:
    """Tell whether a log scale suits. Small probabilities need less range to earn one."""
    low, high = min((value for value in values if value > 0), default=0), max(values)
    return min(values) >= 0 and high > low * (10 if low < 0.01 and high <= 1 else 100)


def _abscissa(plan: Plan, template: str, rows: Sequence[Row]) -> str | None:
    """Choose what a metric varies with: a number before text, its own, the one with most values."""
    own = PLACEHOLDER.findall(template)
    names = [name for name in plan.grid if name in (*own, *plan.recipe_variables)]
    values = {name: {row.point.place[name] for row in rows} for name in names}
    return max(
        (name for name in names if len(values[name]) > 1),
        key=lambda name: (all(map(is_number, values[name])), name in own, len(values[name])),
        default=None,
    )


def _dots(values: Sequence[tuple[Row, float]], variable: str | None) -> tuple[list[_Dot], str]:
    """Place the values, with a panel for each setting of the other variables that matter."""

    def placed(others: Sequence[str]) -> Iterator[_Dot]:
        for row, y in values:
            place, family = row.point.place, row.point.family.label
            panel = ", ".join(f"{name} = {spelt(place[name])}" for name in others)
            yield _Dot(family, place[variable] if variable else family, y, panel)

    others = [name for name in values[0][0].point.place if name != variable]
    for name in list(others):
        if _single_valued(placed(rest := [other for other in others if other != name])):
            others = rest
    if len({dot.panel for dot in placed(others)}) <= _MOST_PANELS:
        return list(placed(others)), ""
    return list(placed([])), f"Every value of {' and '.join(others)} is drawn."


def _single_valued(dots: Iterable[_Dot]) -> bool:
    seen: dict[tuple[str, Any, str], float] = {}
    return all(seen.setdefault((dot.family, dot.x, dot.panel), dot.y) == dot.y for dot in dots)


def _plot(
    dots: Sequence[_Dot],
    looks: Mapping[str, Look],
    x_name: str,
    y_name: str,
    *,
    lines: bool = False,
    log: bool = False,
) -> Figure:
    numeric = all(is_number(dot.x) for dot in dots)
    joined = lines and numeric and _single_valued(dots)
    series: dict[tuple[str, str], set[tuple[Any, float]]] = defaultdict(set)
    for dot in dots:
        series[dot.panel, dot.family].add((float(dot.x) if numeric else spelt(dot.x), dot.y))
    titles = list(dict.fromkeys(panel for panel, _ in series))
    legend = {
        family: look if joined else {**look, "linestyle": "none"}
        for family, look in looks.items()
        if any((title, family) in series for title in titles)
    }
    figure, axes = panels(len(titles), legend)
    where: Mapping[Any, int] = {}
    if numeric:
        scale(axes[0], "x", {float(dot.x) for dot in dots})
    for panel, title in zip(axes, titles, strict=True):
        if not numeric:
            names = list(dict.fromkeys(spelt(dot.x) for dot in dots))
            where = categories(panel.xaxis, names, slanted=sum(map(len, names)) > 30)
            panel.set_xlim(-0.5, len(names) - 0.5)
        panel.set(title=label(title), yscale="log" if log else "linear")
        for family, look in legend.items():
            pairs = sorted(series.get((title, family), ()))
            size = {"markersize": 2, "markeredgewidth": 0.4} if len(pairs) > 100 else {}
            panel.plot(
                [where.get(x, x) for x, _ in pairs], [y for _, y in pairs], **{**look, **size}
            )
    name_axes(axes, x_name, y_name)
    return figure
