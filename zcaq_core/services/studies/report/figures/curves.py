"""Figures of numbers: zone ratio and PMEPR, and each numeric metric against a grid variable."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from zcaq_core.algebra.kinds import KINDS
from zcaq_core.services.studies.report.figures.drawing import Drawing, Sheet
from zcaq_core.services.studies.report.figures.scatter import Chart, Dot, single_valued
from zcaq_core.services.studies.report.headings import beyond_size, capitalised, plain_text
from zcaq_core.services.studies.run.ledger import Row
from zcaq_core.services.studies.spec.grid import spelt, variables_in
from zcaq_core.services.studies.spec.plan import Plan
from zcaq_core.services.studies.values import Estimate, is_number

_MOST_PANELS = 9
_MOST_METRICS = 24
_LARGEST = 1e100
# These two have figures of their own, against length.
_STANDARD = ("zone_ratio", "pmepr")


def standard(rows: Sequence[Row], sheet: Sheet) -> Iterator[Drawing]:
    """Draw zone ratio and PMEPR against a side of the sets that varies, and against each other."""
    k = 0 if len({row.sides[0] for row in rows}) > 1 else 1
    side, ratio, pmepr = map(
        sheet.headings.quantity, ("columns" if k else "length", "zone_ratio", "pmepr")
    )
    against = "columns" if k else "rows" if sheet.headings.arrays else "length"

    def tell_apart(names: Sequence[str]) -> bool:
        sets = {(r.point.family.label, r.sides, _panel(r, names), r.recipe) for r in rows}
        return len({each[:3] for each in sets}) == len(sets)

    variables = beyond_size(sheet.plan.recipe_variables, rows)
    others, notes = _panel_variables(variables, rows, tell_apart)
    ratios, peaks, both = [], [], []
    for row in rows:
        family, panel = row.point.family.label, _panel(row, others)
        peaks.append(Dot(family, row.sides[k], row.facts["pmepr"], panel))
        if row.zone_ratio is not None:
            ratios.append(Dot(family, row.sides[k], row.zone_ratio, panel))
            both.append(Dot(family, row.zone_ratio, row.facts["pmepr"], panel))
    if _vary(ratios):
        figure = Chart(ratios, side, ratio).figure(sheet)
        figure.axes[0].set_ylim(-0.05, 1.05)
        caption = [f"The area of the {sheet.headings.kind} zone over the area of a member.", *notes]
        zone = capitalised(KINDS[sheet.plan.zone_kind].naming())
        yield Drawing("zone_ratio", f"{zone} ratio against {against}", " ".join(caption), figure)
    if _vary(peaks):
        caption = ["The PMEPR of the worst column, as a supremum over continuous time.", *notes]
        figure = Chart(peaks, side, pmepr).figure(sheet)
        yield Drawing("pmepr", f"PMEPR against {against}", " ".join(caption), figure)
    if _vary(both):
        figure = Chart(both, ratio, pmepr).figure(sheet)
        figure.axes[0].set_xscale("linear")
        caption = ["One mark for each set. Lower right is better.", *notes]
        yield Drawing("tradeoff", "The trade-off", " ".join(caption), figure)


def _vary(dots: Iterable[Dot]) -> bool:
    """Tell whether there is more than one x value, without which a figure shows nothing."""
    return len({dot.x for dot in dots}) > 1


def of_metrics(rows: Sequence[Row], sheet: Sheet) -> Iterator[Drawing]:
    """Draw each metric whose values are numbers, or lengths such as a sequence's zone."""
    columns = list(sheet.plan.metrics)[:_MOST_METRICS]
    for column in (each for each in columns if each not in sheet.plan.references.values()):
        yield from _of_metric(column, rows, sheet)


def _of_metric(column: str, rows: Sequence[Row], sheet: Sheet) -> Iterator[Drawing]:
    plan, headings, template = sheet.plan, sheet.headings, sheet.plan.metrics[column]
    numbers = _numbers(column, rows, plan)
    finite = [(row, y) for row, y in numbers if math.isfinite(y)]
    variable = _abscissa(plan, template, [row for row, _ in finite])
    by_length = all(row.point.place.get(variable or "") == row.sides[0] for row, _ in finite)
    drawn_already = template in _STANDARD and column not in plan.references
    if not finite or (drawn_already and (by_length or variable is None)):
        return
    others, notes = _panel_variables(
        [name for name in plan.grid if name != variable],
        [row for row, _ in finite],
        lambda names: single_valued(_placed(finite, variable, names)),
    )
    if not _vary(dots := _placed(finite, variable, others)):
        return
    if len(finite) < len(numbers):
        notes.append("Values that are undefined, infinite or past 1e100 are left out.")
    if column in plan.intervals:
        notes.append("Bars are intervals.")
    log = _spans_decades([dot.y for dot in dots])
    if log and any(dot.y == 0 for dot in dots):
        arrow = ", and an arrow marks the top of their interval" if column in plan.intervals else ""
        notes.append(f"Zeros are left out of the log scale{arrow}.")
    x_name = headings.variable(variable) if variable else ""
    if by_length:
        x_name = headings.quantity("length")
    # A line between two lengths would pass through sets that do not exist.
    chart = Chart(dots, x_name, headings.metric(column), lines=not by_length, log=log)
    if reference := plan.references.get(column):
        curve = [(row, y) for row, y in _numbers(reference, rows, plan) if math.isfinite(y)]
        named = headings.metric(reference)
        chart = chart._replace(reference=_placed(curve, variable, others), reference_name=named)
    stem = re.sub(r"[^a-z0-9]+", "_", column.lower()).strip("_")[:40]
    name = f"metric_{list(plan.metrics).index(column) + 1}_{stem}".rstrip("_")
    heading = plain_text(chart.y_name)
    if variable:
        heading += f" against {plain_text(headings.variable(variable))}"
    yield Drawing(name, heading, " ".join(notes), chart.figure(sheet))


def _numbers(column: str, rows: Iterable[Row], plan: Plan) -> list[tuple[Row, float]]:
    k = list(plan.metrics).index(column)
    return [(row, y) for row in rows if (y := _number(row.values[k])) is not None]


def _number(value: object) -> float | None:
    if isinstance(value, tuple) and len(value) == 1:
        value = value[0]
    if not is_number(value):
        return None
    # Past this, the arithmetic of an axis overflows.
    if not abs(value) < _LARGEST:
        return math.inf
    return value if isinstance(value, Estimate) else float(value)


def _spans_decades(values: Sequence[float]) -> bool:
    """Tell whether a log scale suits. Small probabilities need less range to earn one."""
    low, high = min((value for value in values if value > 0), default=0), max(values)
    return min(values) >= 0 and high > low * (10 if low < 0.01 and high <= 1 else 100)


def _abscissa(plan: Plan, template: str, rows: Sequence[Row]) -> str | None:
    """Choose what a metric varies with: a number before text, its own, the one with most values."""
    own = variables_in([template])
    names = [name for name in plan.grid if name in (*own, *plan.recipe_variables)]
    values = {name: {row.point.place[name] for row in rows} for name in names}
    return max(
        (name for name in names if len(values[name]) > 1),
        key=lambda name: (all(map(is_number, values[name])), name in own, len(values[name])),
        default=None,
    )


def _panel_variables(
    variables: Sequence[str], rows: Iterable[Row], suffice: Callable[[Sequence[str]], bool]
) -> tuple[list[str], list[str]]:
    """Return the variables that are needed, each setting of which gets a panel, and any note."""
    needed = list(variables)
    for name in variables:
        if suffice(rest := [other for other in needed if other != name]):
            needed = rest
    if len({_panel(row, needed) for row in rows}) <= _MOST_PANELS:
        return needed, []
    return [], [f"Every value of {' and '.join(needed)} is drawn."]


def _panel(row: Row, variables: Iterable[str]) -> str:
    return ", ".join(f"{name} = {spelt(row.point.place[name])}" for name in variables)


def _placed(
    values: Iterable[tuple[Row, float]], variable: str | None, others: Sequence[str]
) -> list[Dot]:
    dots = []
    for row, y in values:
        family = row.point.family.label
        x = row.point.place[variable] if variable else family
        dots.append(Dot(family, x, y, _panel(row, others)))
    return dots
