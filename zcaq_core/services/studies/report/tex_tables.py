"""A study's three LaTeX tables: the summary, the grid of sizes and the complete listing."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from zcaq_core.model.errors import listing, shorten
from zcaq_core.services.studies.report.headings import (
    FACT_SYMBOLS,
    Headings,
    Label,
    shortened,
    variable_for,
)
from zcaq_core.services.studies.report.summary import Summary
from zcaq_core.services.studies.report.tex_layout import Column, Group, Table, write_table
from zcaq_core.services.studies.report.tex_text import Cell, Word, bold, value_cell, words
from zcaq_core.services.studies.report.winners import Standing
from zcaq_core.services.studies.run.ledger import Row
from zcaq_core.services.studies.run.measuring import OK
from zcaq_core.services.studies.spec.grid import spelt
from zcaq_core.services.studies.values import is_number

_LONGEST_NAME = 160
_REPEATS = "‡: two members are equal."


def write_tables(
    paths: Sequence[Path], summary: Summary, rows: Callable[[], Iterable[Row]]
) -> None:
    """Write the listing, the summary and the grid. Each call of ``rows`` gives every row."""
    tables = _Tables(summary)
    listed = tables.listing(lambda: (row for row in rows() if row.status == OK))
    for path, table in zip(paths, (listed, tables.overview(), tables.grid()), strict=True):
        write_table(path, table)


class _Tables:
    def __init__(self, summary: Summary) -> None:
        self.summary, self.plan, self.headings = summary, summary.plan, Headings(summary)
        self.families = {
            label: bold(words(name)) if label in self.plan.highlight else words(name)
            for label, name in self.headings.families(_LONGEST_NAME).items()
        }
        self.title = shorten(self.plan.title, _LONGEST_NAME)
        stem = re.sub("[^a-z0-9]+", "-", self.title.lower())[:60].strip("-")
        self.label = f"tab:{stem or 'study'}"

    def quantity(self, name: str, align: str = "r") -> Column:
        return _column(self.headings.quantity(name), align)

    def family(self, label: str, repeats: bool) -> Cell:
        return (*self.families[label], *words("‡")) if repeats else self.families[label]

    def overview(self) -> Table:
        """A row for each family."""
        header, lines = self.headings.overview()
        family, *columns = map(_column, header, "lccclcc")
        rows = [
            [self.family(name, name in self.summary.repeating), *map(value_cell, line)]
            for name, line in lines.items()
        ]
        note = "Measured at the sizes listed; a family may have others."
        note += f" Zones are {self.headings.kind}."
        if self.summary.repeating:
            note += " ‡: some set has two equal members."
        groups = [Group([column]) for column in columns]
        caption = f"{self.title}: summary"
        return Table(caption, f"{self.label}:summary", note, [family], groups, lambda: rows)

    def listing(self, sets: Callable[[], Iterable[Row]]) -> Table:
        """A row for each point that is ok."""
        plan, headings = self.plan, self.headings
        variables, facts = headings.description(plan.grid, sets)

        def cells(row: Row) -> list[Cell]:
            known = [row.facts["shape"], *map(row.fact, facts), *row.values]
            family = self.family(row.point.family.label, row.repeats)
            return [*_place(row, variables), family, *map(value_cell, known)]

        keys = list(map(_column, variables.values()))
        keys += [self.quantity("family", "l"), self.quantity("size")]
        columns = [*map(self.quantity, facts), *(_column(headings.metric(n)) for n in plan.metrics)]
        notes = ["Numbers are rounded."]
        if self.summary.repeating:
            notes.append(_REPEATS)
        if plan.intervals:
            notes.append("Intervals are in brackets.")
        if plan.zone_kind != "type1":
            notes.append(f"Zones are {headings.kind}, unless a metric asks for another kind.")
        groups = [Group([column]) for column in columns]
        caption, note = f"{self.title}: all results", " ".join(notes)
        return Table(caption, f"{self.label}:all", note, keys, groups, lambda: map(cells, sets()))

    def grid(self) -> Table:
        """Sizes down and families across, with the best of each group of rivals in bold."""
        sets = self.summary.compared.sets
        variables, facts = self.headings.description(
            self.plan.recipe_variables, lambda: (each.row for each in sets)
        )
        lines: dict[object, dict[str, Standing]] = defaultdict(dict)
        for each in sets:
            place = [spelt(value) for value in each.row.point.place.values()]
            lines[*place, each.row.sides][each.row.point.family.label] = each
        groups, varying = self.grid_groups(sets, variables, facts)
        rows = []
        for line in sorted(lines.values(), key=lambda line: _any_row(line).sides):
            row = _any_row(line)
            cells = [value_cell(row.facts["shape"]), *_place(row, variables)]
            for family, own in varying.items():
                cells += _grid_cells(line.get(family), own)
            rows.append(cells)
        keys = [self.quantity("size"), *map(_column, variables.values())]
        caption = f"{self.title}: {self.headings.kind} zone and PMEPR at each size"
        return Table(
            caption, f"{self.label}:grid", self.grid_note(sets), keys, groups, lambda: rows
        )

    def grid_groups(
        self, sets: Sequence[Standing], variables: Iterable[str], facts: Iterable[str]
    ) -> tuple[list[Group], dict[str, list[str]]]:
        """Head each family with its M, q and K, and give a column to those that nothing tells."""
        facts = [name for name in facts if name not in _common(sets)]
        by_family = defaultdict(list)
        for each in sets:
            by_family[each.row.point.family.label].append(each.row)
        groups = []
        varying: dict[str, list[str]] = {}
        zone = self.headings.quantity("zone", "Zone" if self.headings.arrays else "$Z$")
        for family in (label for label in self.families if label in by_family):
            rows, fixed = by_family[family], []
            varying[family] = []
            for name in facts:
                if len({row.fact(name) for row in rows}) == 1:
                    fixed.append(_equation(name, rows[0].fact(name)))
                elif not (variable := variable_for(name, variables, rows)):
                    varying[family].append(name)
                elif variable != FACT_SYMBOLS[name]:
                    fixed.append(f"${FACT_SYMBOLS[name]}$ = {self.headings.variable(variable)}")
            names = [f"${FACT_SYMBOLS[name]}$" for name in varying[family]]
            names += [zone, self.headings.quantity("pmepr")]
            heading = [self.families[family], *([words(Label(", ".join(fixed)))] if fixed else [])]
            groups.append(Group([_column(Label(name), "c") for name in names], heading))
        return groups, varying

    def grid_note(self, sets: Sequence[Standing]) -> str:
        names = [self.headings.count, "number of phases $q$"]
        if self.headings.codebooks:
            names.append("number of users $K$")
        notes = [
            "Bold: the largest zone or the lowest PMEPR among rivals, or a tie, before rounding.",
            f"Rivals are the sets in one row with the same {listing(names)}.",
        ]
        if not {"count", "phases"} <= _common(sets).keys():
            notes.append("No entry is bold if a set with a smaller $M$ or alphabet beats it.")
        common = [_equation(n, v) for n, v in _common(sets).items() if n in self.headings.facts]
        if common:
            notes.append(f"Every set has {listing(common)}.")
        if any(each.no_rival for each in sets):
            notes.append("†: no rival.")
        if any(each.row.repeats for each in sets):
            notes.append(_REPEATS)
        if self.summary.compared.partial:
            notes.append("The rows are a uniform sample of the grid.")
        return Label(" ".join(notes))


def _column(heading: str, align: str = "r") -> Column:
    return Column(words(shortened(heading, _LONGEST_NAME)), align)


def _common(sets: Sequence[Standing]) -> dict[str, object]:
    """Return those of M, q and K that all the sets share."""
    values = {name: {each.row.fact(name) for each in sets} for name in FACT_SYMBOLS}
    return {name: found.pop() for name, found in values.items() if len(found) == 1}


def _equation(name: str, value: object) -> str:
    return f"${FACT_SYMBOLS[name]} = {value}$" if is_number(value) else "unrestricted phases"


def _place(row: Row, variables: Iterable[str]) -> list[Cell]:
    values = (row.point.place[name] for name in variables)
    return [value_cell(value if is_number(value) else spelt(value), None) for value in values]


def _any_row(line: Mapping[str, Standing]) -> Row:
    return next(iter(line.values())).row


def _grid_cells(standing: Standing | None, facts: Sequence[str]) -> list[Cell]:
    if standing is None:
        return [()] * (len(facts) + 2)
    row = standing.row
    zone, pmepr = value_cell(row.facts["zone"]), value_cell(row.facts["pmepr"], 3)
    marks = [r"\dagger"] if standing.no_rival else []
    if row.repeats:
        marks.append(r"\ddagger")
    zone = bold(zone) if standing.zone else zone
    if marks:
        # One mark hangs in the gap between the columns, so that the numbers stay aligned.
        latex = "".join(f"$^{mark}$" for mark in marks[:-1]) + rf"\rlap{{$^{marks[-1]}$}}"
        zone = (Word(zone[0].latex + latex, zone[0].width + 4 * (len(marks) - 1)),)
    return [
        *(value_cell(row.fact(name)) for name in facts),
        zone,
        bold(pmepr) if standing.pmepr else pmepr,
    ]
