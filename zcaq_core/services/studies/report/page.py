"""report.html: one file, with its figures, style and script inside it."""

import base64
import hashlib
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from importlib.resources import files
from typing import Any, NamedTuple

from zcaq_core.model.errors import listing, shorten
from zcaq_core.services.studies.report.headings import (
    Headings,
    capitalised,
    pieces,
    plain_text,
    symbols,
)
from zcaq_core.services.studies.report.summary import MOST_FAMILIES, Summary
from zcaq_core.services.studies.report.winners import WINNING, Lead, Standing, likeness
from zcaq_core.services.studies.run.ledger import Row
from zcaq_core.services.studies.run.measuring import FAILED, OK, STATUSES
from zcaq_core.services.studies.spec.grid import spelt
from zcaq_core.services.studies.values import Estimate, brief_text, is_number, is_size

_PIXELS_AN_INCH = 144
_LONGEST_NAME = 400


class Picture(NamedTuple):
    """A figure as SVG, with the name of its PDF and its width in inches."""

    file: str
    heading: str
    caption: str
    svg: bytes
    inches: float


class _Styled(NamedTuple):
    """A cell of text, with its class in page.css."""

    text: str
    kind: str


class _Exact(float):
    """A number that is shown in full."""


def page(summary: Summary, pictures: Sequence[Picture], manifest: Mapping[str, Any]) -> str:
    """Return the report."""
    css, script = (
        files(__package__).joinpath(name).read_text("utf-8") for name in ("page.css", "page.js")
    )
    allowed = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # The browser is told to fetch nothing, and to run no script but this one.
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{allowed}'"  # noqa: E501
    title, headings = escape(summary.plan.title), Headings(summary)
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>\n<style>\n{css}</style>\n</head>\n<body>\n<h1>{title}</h1>",
            *_overview(summary, headings),
            *_failures(summary),
            '<div class="figures">',
            *map(_figure, pictures),
            "</div>",
            *_winners(summary, headings),
            *_results(summary, headings),
            *_provenance(manifest),
            f"<script>{script}</script>\n</body>\n</html>\n",
        ]
    )


def _overview(summary: Summary, headings: Headings) -> Iterator[str]:
    reaching, names = len(summary.reach), _family_cells(summary, headings)
    header, lines = headings.overview()
    if lines:
        rows = ([names[name], *(_Styled(each, "short") for each in lines[name])] for name in lines)
        yield _table(header, rows)
    totals = listing([f"{summary.total(status):,} {status}" for status in STATUSES])
    text = (
        f"Zones are {headings.kind}. {summary.plan.size:,} points: {totals}. "
        "Unavailable means that a family has no such size."
    )
    if summary.families_meet:
        text += f" {WINNING}"
    elif reaching > 1:
        text += " No two families have a set at the same grid values, so none has a rival."
    if any(family.provider for family in summary.plan.families):
        text += (
            " Each installed family is measured at its first offer, and other values of its free "
            "parameters may have a lower PMEPR."
        )
    yield _paragraph(text)
    heads, counts = summary.table()
    heads = [header[0], *("OK" if each == OK else capitalised(each) for each in heads[1:])]
    yield _table(heads, ([names[str(family)], *rest] for family, *rest in counts))
    for subject, remark in summary.remarks():
        yield f"<p><strong>{capitalised(subject)}:</strong> {escape(remark)}</p>"
    if summary.sampled:
        yield _paragraph(
            f"The figures and tables below show a uniform sample: {len(summary.shown):,} of the "
            f"{summary.shown.offered:,} grid combinations that have a set. "
            "results.csv has every row.",
            "warning",
        )
    if reaching > MOST_FAMILIES:
        yield _paragraph(f"The figures show only {MOST_FAMILIES} of the families.", "warning")


def _failures(summary: Summary) -> Iterator[str]:
    if failed := summary.total(FAILED):
        yield "<h2>Failures</h2>"
        if failed > len(summary.failures):
            yield _paragraph(f"The first {len(summary.failures)}; results.csv has all {failed:,}.")
        rows = (
            [r.point.family.label, _Styled(r.recipe, "code"), _Styled(r.reason or "", "prose")]
            for r in summary.failures
        )
        yield _table(("Family", "Recipe", "Reason"), rows)


def _figure(picture: Picture) -> str:
    heading, source = escape(picture.heading), base64.b64encode(picture.svg).decode()
    width = round(picture.inches * _PIXELS_AN_INCH)
    return (
        f'<figure style="width:{width}px"><h2>{heading}</h2>'
        f'<img alt="{heading}" src="data:image/svg+xml;base64,{source}">'
        f"<figcaption>{escape(picture.caption)} <code>{picture.file}</code></figcaption></figure>"
    )


def _winners(summary: Summary, headings: Headings) -> Iterator[str]:
    rows = [each.row for each in summary.compared.sets]
    variables, facts = headings.description(summary.plan.recipe_variables, lambda: rows)
    names = {family: plain_text(name) for family, name in headings.families(_LONGEST_NAME).items()}
    contests = defaultdict(list)
    for each in (each for each in summary.compared.sets if not each.no_rival):
        contests[*map(spelt, each.row.point.place.values()), likeness(each.row)].append(each)

    def leaders(leads: Iterable[tuple[Row, Lead]]) -> _Styled:
        found = {names[row.point.family.label]: lead for row, lead in leads if lead}
        text = ("tie: " if "tie" in found.values() else "") + " \u00b7 ".join(found)
        return _Styled(text or "none", "prose")

    def line(rivals: list[Standing]) -> list[object]:
        return [
            *_described(rivals[0].row, variables, facts),
            len(rivals),
            max(each.row.zone_ratio or 0 for each in rivals) or None,
            leaders((each.row, each.zone) for each in rivals),
            min(each.row.facts["pmepr"] for each in rivals),
            leaders((each.row, each.pmepr) for each in rivals),
        ]

    if contests:
        yield "<h2>Winners</h2>"
        yield _paragraph("A row for each group of rivals. None leads if a simpler set is better.")
        ratio, pmepr = headings.quantity("zone_ratio"), headings.quantity("pmepr")
        header = (
            *_description(variables, facts, headings),
            "Rivals",
            ratio,
            "Widest",
            pmepr,
            "Lowest",
        )
        yield _table(header, map(line, contests.values()))


def _results(summary: Summary, headings: Headings) -> Iterator[str]:
    plan, names = summary.plan, _family_cells(summary, headings)
    rows = summary.rows
    variables, facts = headings.description(plan.grid, lambda: rows)

    def line(row: Row) -> list[object]:
        family, recipe = names[row.point.family.label], _Styled(row.recipe, "code")
        if row.repeats:
            recipe = recipe._replace(text=f"{row.recipe} (two members are equal)")
        return [family, *_described(row, variables, facts), *row.values, recipe]

    if rows:
        yield "<h2>Results</h2>"
        yield _paragraph(
            "The points that are ok. Click a heading to sort. Numbers are rounded here, and whole "
            "in results.csv."
        )
        header = [headings.quantity("family"), *_description(variables, facts, headings)]
        yield _table([*header, *map(headings.metric, plan.metrics), "Recipe"], map(line, rows))


def _description(
    variables: Mapping[str, str], facts: Iterable[str], headings: Headings
) -> list[str]:
    """Return the headings over `_described`."""
    return [*variables.values(), *map(headings.quantity, ("size", *facts))]


def _described(row: Row, variables: Iterable[str], facts: Iterable[str]) -> Iterator[object]:
    for value in (row.point.place[name] for name in variables):
        yield _Exact(value) if type(value) is float else value if is_number(value) else spelt(value)
    yield row.facts["shape"]
    yield from map(row.fact, facts)


def _family_cells(summary: Summary, headings: Headings) -> dict[str, _Styled]:
    return {
        family: _Styled(name, "highlight" if family in summary.plan.highlight else "name")
        for family, name in headings.families(_LONGEST_NAME).items()
    }


def _provenance(manifest: Mapping[str, Any]) -> Iterator[str]:
    plugins = defaultdict(list)
    for each in manifest["plugins"]:
        plugins[each["distribution"], each["version"]].append(each["plugin"])
    versions = {"zcaq": manifest["zcaq"]["version"], **manifest["libraries"]}
    yield "<h2>Provenance</h2>"
    made = listing([f"{name} {version}" for name, version in versions.items()])
    yield _paragraph(f"Made with {made}. To repeat it: zcaq study manifest.json --out DIR")
    rows = ([*key, _Styled(", ".join(names), "prose")] for key, names in plugins.items())
    yield _table(("Distribution", "Version", "Plugins"), rows)


def _html(text: str) -> str:
    """Escape text, and set the formulas of a `Label`."""
    return "".join(_formula(part) if formula else escape(part) for part, formula in pieces(text))


def _formula(formula: str) -> str:
    text = escape(symbols(formula)).replace(" ", "")
    for mark, tag in (("_", "sub"), (r"\^", "sup")):
        text = re.sub(mark + r"(\{(?:[^{}]|\{[^{}]*\})*\}|.)", rf"<{tag}>\1</{tag}>", text)
    text = re.sub("[{}]", "", text)
    return f"<var>{text}</var>" if re.search("[A-Za-z]", formula.replace(r"\times", "")) else text


def _paragraph(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>' if kind else f"<p>{escape(text)}</p>"


def _table(header: Iterable[str], rows: Iterable[Sequence[object]]) -> str:
    lines = list(rows)
    heads = []
    for k, name in enumerate(header):
        kind = ' class="n"' if any(_sort_key(line[k]) is not None for line in lines) else ""
        heads.append(f"<th{kind}><button>{_html(name)}</button></th>")
    body = "\n".join(f"<tr>{''.join(map(_cell, line))}</tr>" for line in lines)
    table = f"<table><thead><tr>{''.join(heads)}</tr></thead><tbody>\n{body}\n</tbody></table>"
    return f'<div class="scroll">{table}</div>'


def _sort_key(value: object) -> float | None:
    if is_size(value):
        return math.prod(value)
    return value if is_number(value) and value == value else None


def _cell(value: object) -> str:
    if isinstance(value, _Styled):
        return f'<td class="{value.kind}">{_html(value.text)}</td>'
    text = repr(float(value)) if isinstance(value, _Exact) else brief_text(value)
    if isinstance(value, Estimate):
        text += f" [{brief_text(value.low)}, {brief_text(value.high)}]"
    if (key := _sort_key(value)) is None:
        return f"<td>{escape(shorten(text, 100))}</td>"
    return f'<td class="n" data-key="{str(key).replace("inf", "Infinity")}">{escape(text)}</td>'
