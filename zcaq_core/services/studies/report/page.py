"""report.html: one file, with its figures, style and script inside it."""

import base64
import hashlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from importlib.resources import files
from typing import Any, NamedTuple

from zcaq_core.model.errors import listing, shorten
from zcaq_core.services.studies.report.summary import MOST_FAMILIES, Standing, Summary
from zcaq_core.services.studies.run.measuring import FAILED, OK, STATUSES
from zcaq_core.services.studies.spec.grid import spelt
from zcaq_core.services.studies.values import brief_text, is_number, is_size

_PIXELS_AN_INCH = 144


class Picture(NamedTuple):
    """A figure as SVG, with the name of its PDF and its width in inches."""

    file: str
    heading: str
    caption: str
    svg: bytes
    inches: float


def page(summary: Summary, pictures: Sequence[Picture], manifest: Mapping[str, Any]) -> str:
    """Return the report."""
    css, script = (
        files(__package__).joinpath(name).read_text("utf-8") for name in ("page.css", "page.js")
    )
    allowed = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # The browser is told to fetch nothing, and to run no script but this one.
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{allowed}'"  # noqa: E501
    title = escape(summary.plan.title)
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>\n<style>\n{css}</style>\n</head>\n<body>\n<h1>{title}</h1>",
            *_overview(summary),
            *_failures(summary),
            '<div class="figures">',
            *map(_figure, pictures),
            "</div>",
            *_winners(summary),
            *_results(summary),
            *_provenance(manifest),
            f"<script>{script}</script>\n</body>\n</html>\n",
        ]
    )


def _overview(summary: Summary) -> Iterator[str]:
    reaching = sum(bool(counts[OK]) for counts in summary.counts.values())
    totals = listing([f"{summary.total(status):,} {status}" for status in STATUSES])
    text = (
        f"{summary.plan.size:,} points: {totals}. Unavailable means that a family has no such size."
    )
    if summary.rivalry:
        text += (
            f" Wins are counted where two or more families have a set, at {summary.contested:,} of "
            "the grid's combinations. Ties all win, and alphabets and set sizes may differ."
        )
    elif reaching > 1:
        text += (
            " No two families have a set at the same grid values, so each wins where it has one."
        )
    if any(family.provider for family in summary.plan.families):
        text += (
            " Each installed family is measured at its first offer, and other values of its free "
            "parameters may have a lower PMEPR."
        )
    yield _paragraph(text)
    yield _table(*summary.table())
    if summary.idle:
        yield _paragraph(
            f"These have no offers of their own on this grid: {', '.join(summary.idle)}."
        )
    if summary.sampled:
        yield _paragraph(
            f"The figures and tables below show a uniform sample: {len(summary.places):,} of the "
            f"{summary.filled:,} grid combinations that have a set. results.csv has every row.",
            "warning",
        )
    if reaching > MOST_FAMILIES:
        yield _paragraph(f"The figures show the first {MOST_FAMILIES} families.", "warning")


def _failures(summary: Summary) -> Iterator[str]:
    if failed := summary.total(FAILED):
        yield "<h2>Failures</h2>"
        if failed > len(summary.failures):
            yield _paragraph(f"The first {len(summary.failures)}; results.csv has all {failed:,}.")
        rows = ([r.point.family.label, _Code(r.recipe), _Prose(r.reason)] for r in summary.failures)
        yield _table(("family", "recipe", "reason"), rows)


def _figure(picture: Picture) -> str:
    heading, source = escape(picture.heading), base64.b64encode(picture.svg).decode()
    width = round(picture.inches * _PIXELS_AN_INCH)
    return (
        f'<figure style="width:{width}px"><h2>{heading}</h2>'
        f'<img alt="{heading}" src="data:image/svg+xml;base64,{source}">'
        f"<figcaption>{escape(picture.caption)} <code>{picture.file}</code></figcaption></figure>"
    )


def _winners(summary: Summary) -> Iterator[str]:
    plan = summary.plan

    def line(place: list[Standing]) -> list[object]:
        widest, lowest = [s.row for s in place if s.widest], [s.row for s in place if s.lowest]
        names = [" \u00b7 ".join(r.point.family.label for r in each) for each in (widest, lowest)]
        best = (widest[0].zone_ratio, _Prose(names[0]), lowest[0].facts["pmepr"], _Prose(names[1]))
        return [*_grid_values(place[0], plan.recipe_variables), len(place), *best]

    contested = [p for p in summary.places if len(p) > 1 and plan.is_first(p[0].row.point.place)]
    if contested:
        yield "<h2>Winners</h2>"
        header = ("sets", "widest zone ratio", "by", "lowest PMEPR", "by")
        yield _table((*plan.recipe_variables, *header), map(line, contested))


def _results(summary: Summary) -> Iterator[str]:
    def line(standing: Standing) -> list[object]:
        row = standing.row
        facts = (row.facts["count"], row.facts["shape"], row.facts["phases"] or "any")
        place = _grid_values(standing, summary.plan.grid)
        return [row.point.family.label, *place, *facts, *row.values, _Code(row.recipe)]

    if places := summary.places:
        yield "<h2>Results</h2>"
        yield _paragraph(
            "The points that are ok. Click a heading to sort. Numbers are rounded here, and whole "
            "in results.csv."
        )
        header = ("family", *summary.plan.grid, "members", "size", "phases", *summary.plan.metrics)
        yield _table((*header, "recipe"), (line(each) for place in places for each in place))


def _provenance(manifest: Mapping[str, Any]) -> Iterator[str]:
    plugins = defaultdict(list)
    for each in manifest["plugins"]:
        plugins[each["distribution"], each["version"]].append(each["plugin"])
    versions = {"zcaq": manifest["zcaq"]["version"], **manifest["libraries"]}
    yield "<h2>Provenance</h2>"
    made = listing([f"{name} {version}" for name, version in versions.items()])
    yield _paragraph(f"Made with {made}. To repeat it: zcaq study manifest.json --out DIR")
    rows = ([*key, _Prose(", ".join(names))] for key, names in plugins.items())
    yield _table(("distribution", "version", "plugins"), rows)


class _Code(str):
    """A cell in a fixed-width font."""


class _Prose(str):
    """A cell that may wrap."""


class _Exact(float):
    """A number that is shown in full."""


def _grid_values(standing: Standing, names: Iterable[str]) -> Iterator[object]:
    for value in (standing.row.point.place[name] for name in names):
        yield _Exact(value) if type(value) is float else value if is_number(value) else spelt(value)


def _paragraph(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>' if kind else f"<p>{escape(text)}</p>"


def _table(header: Iterable[str], rows: Iterable[Sequence[object]]) -> str:
    lines = list(rows)
    heads = []
    for k, name in enumerate(header):
        kind = ' class="n"' if any(_sort_key(line[k]) is not None for line in lines) else ""
        heads.append(f"<th{kind}><button>{escape(name)}</button></th>")
    body = "\n".join(f"<tr>{''.join(map(_cell, line))}</tr>" for line in lines)
    table = f"<table><thead><tr>{''.join(heads)}</tr></thead><tbody>\n{body}\n</tbody></table>"
    return f'<div class="scroll">{table}</div>'


def _sort_key(value: object) -> float | None:
    if is_size(value):
        return math.prod(value)
    return value if is_number(value) and value == value else None


def _cell(value: object) -> str:
    text = repr(float(value)) if isinstance(value, _Exact) else brief_text(value)
    if isinstance(value, _Code | _Prose):
        return f'<td class="{"code" if isinstance(value, _Code) else "prose"}">{escape(text)}</td>'
    if (key := _sort_key(value)) is None:
        return f"<td>{escape(shorten(text, 100))}</td>"
    return f'<td class="n" data-key="{str(key).replace("inf", "Infinity")}">{text}</td>'
