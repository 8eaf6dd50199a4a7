"""What the rows add up to: each family's coverage and wins, in memory that does not grow."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, Generic, TypeVar

import attrs

from zcaq_core.algebra.kinds import KINDS
from zcaq_core.model.claims import Size
from zcaq_core.model.errors import listing, shorten
from zcaq_core.services.studies.report.winners import Standing, standing
from zcaq_core.services.studies.run.ledger import Row
from zcaq_core.services.studies.run.measuring import FAILED, OK, STATUSES
from zcaq_core.services.studies.spec.plan import Plan

T = TypeVar("T", float, Size)

# The report draws and lists about this many rows at most. Its counts are of every row.
MOST_SHOWN = 5000
# More families than this cannot be told apart in one figure.
MOST_FAMILIES = 24

_MOST_FAILURES = 20
# The two counts of leads include the ties.
_VERDICTS = ("no_rival", "widest_zone", "lowest_pmepr", "tied_zone", "tied_pmepr")
_NOUNS = {"count": "members", "phases": "phases", "users": "users"}


@attrs.define
class Seen(Generic[T]):
    """The different values of a quantity. Of very many, only the first and the extremes are kept.

    Attributes:
        complete: Whether `values` has them all.
    """

    values: set[T] = attrs.field(factory=set)
    complete: bool = True
    _ends: tuple[T, T] | None = None

    def add(self, value: T) -> None:
        """Note a value."""
        if value in self.values:
            return
        low, high = self._ends or (value, value)
        self._ends = min(low, value), max(high, value)
        if len(self.values) < MOST_SHOWN:
            self.values.add(value)
        else:
            self.complete = False

    @property
    def ends(self) -> list[T]:
        """The least and the greatest, or the only one, or nothing."""
        return sorted(set(self._ends or ()))


@attrs.define
class Reach:
    """What one family's sets cover. Unrestricted phases count as infinitely many."""

    shapes: Seen[Size] = attrs.field(factory=Seen)
    lengths: Seen[float] = attrs.field(factory=Seen)
    widths: Seen[float] = attrs.field(factory=Seen)
    counts: Seen[float] = attrs.field(factory=Seen)
    phases: Seen[float] = attrs.field(factory=Seen)
    users: Seen[float] = attrs.field(factory=Seen)
    ratios: Seen[float] = attrs.field(factory=Seen)
    worst_pmepr: float = 0.0

    def add(self, row: Row) -> None:
        """Take in a row that is ok."""
        length, width = row.sides
        self.shapes.add(row.facts["shape"])
        self.lengths.add(length)
        self.widths.add(width)
        self.counts.add(row.facts["count"])
        self.phases.add(row.facts["phases"] or math.inf)
        self.users.add(row.users)
        if (ratio := row.zone_ratio) is not None:
            self.ratios.add(ratio)
        self.worst_pmepr = max(self.worst_pmepr, row.facts["pmepr"])


@attrs.define
class Sample:
    """The sets at every place until there is no more room, and from then on a reservoir sample.

    Attributes:
        offered: How many places there were.
    """

    offered: int = 0
    _kept: list[tuple[int, list[Standing]]] = attrs.field(factory=list)
    _sets: int = 0
    _draws: random.Random = attrs.field(factory=lambda: random.Random(0))

    def add(self, standings: list[Standing]) -> None:
        """Offer the sets at one place."""
        self.offered += 1
        if self._sets < MOST_SHOWN:
            self._kept.append((self.offered, standings))
            self._sets += len(standings)
        elif (slot := self._draws.randrange(self.offered)) < len(self._kept):
            self._kept[slot] = (self.offered, standings)

    def __len__(self) -> int:
        return len(self._kept)

    @property
    def partial(self) -> bool:
        """Whether it leaves some places out."""
        return len(self) < self.offered

    @property
    def sets(self) -> list[Standing]:
        """The sets that it keeps, in the order of the grid."""
        return [each for _, place in sorted(self._kept, key=lambda kept: kept[0]) for each in place]


@attrs.define
class Summary:
    """Add every row in order, and then read.

    Places of the grid that differ only in a metric's parameter have the same sets, so wins are
    counted at the first of them.

    Attributes:
        counts: For each family, its statuses, its sets, and their verdicts.
        failures: The first of the rows that failed.
        shown: The places that have a set.
        compared: Those of them at which wins are counted.
        families_meet: Whether any place has more than one.
        codebooks: Whether any row is of a codebook.
        repeating: For each family that has one, its first set with two equal members.
    """

    plan: Plan
    counts: dict[str, Counter[str]] = attrs.field(init=False)
    failures: list[Row] = attrs.field(factory=list)
    shown: Sample = attrs.field(factory=Sample)
    compared: Sample = attrs.field(factory=Sample)
    families_meet: bool = False
    codebooks: bool = False
    repeating: dict[str, Row] = attrs.field(factory=dict)
    _first: dict[str, Row] = attrs.field(factory=dict)
    _unlike: dict[str, set[str]] = attrs.field(factory=lambda: defaultdict(set))
    _reach: dict[str, Reach] = attrs.field(factory=lambda: defaultdict(Reach))
    _place: list[Row] = attrs.field(factory=list)

    def __attrs_post_init__(self) -> None:
        self.counts = {family.label: Counter() for family in self.plan.families}

    def add(self, row: Row) -> None:
        """Count a row."""
        family = row.point.family.label
        self.counts[family][row.status] += 1
        self._first.setdefault(family, row)
        if row.status == FAILED and len(self.failures) < _MOST_FAILURES:
            self.failures.append(row)
        self.codebooks |= "users" in row.facts
        if row.status == OK:
            self._reach[family].add(row)
        if row.repeats:
            self.repeating.setdefault(family, row)
        self._place.append(row)
        if len(self._place) == len(self.counts):
            self._judge(self._place)
            self._place = []

    def total(self, status: str) -> int:
        """Return how many points have this status."""
        return sum(counts[status] for counts in self.counts.values())

    @property
    def rows(self) -> list[Row]:
        """The rows that are `shown`."""
        return [each.row for each in self.shown.sets]

    @property
    def sampled(self) -> bool:
        """Whether `rows` leaves some out."""
        return self.shown.partial

    @property
    def reach(self) -> dict[str, Reach]:
        """What each family covers, for those that have a set."""
        return {label: self._reach[label] for label in self.counts if label in self._reach}

    @property
    def columns(self) -> tuple[str, ...]:
        """The header of the results."""
        return (*self.plan.columns, *self._further(None))

    def cells(self, row: Row) -> tuple[Any, ...]:
        """Return a row's values under `columns`."""
        place = (list(v) if isinstance(v, tuple) else v for v in row.point.place.values())
        values: list[Any] = []
        for name, value in zip(self.plan.metrics, row.values, strict=True):
            if name not in self.plan.intervals:
                values.append(value)
            else:
                values += [None] * 3 if value is None else [float(value), value.low, value.high]
        facts = map(row.facts.get, ("count", "shape", "phases"))
        further = self._further(row if row.facts else None).values()
        family = row.point.family.label
        return (row.recipe, row.status, *place, *values, family, *facts, row.reason, *further)

    def _further(self, row: Row | None) -> dict[str, object]:
        """Return the last columns, which only some studies have."""
        further: dict[str, object] = {}
        if self.codebooks:
            further["set_users"] = row.users if row else None
        if "zone_kind" in self.plan.written:
            further["zone_kind"] = self.plan.zone_kind
        if self.repeating:
            further["set_distinct"] = not row.repeats if row else None
        # The study's own variables and metrics come first to a name.
        return {name: value for name, value in further.items() if name not in self.plan.columns}

    def families(self) -> Iterator[dict[str, Any]]:
        """Yield each family's line of the summary."""
        for label, counts in self.counts.items():
            line = {"family": label, **{key: counts[key] for key in (*STATUSES, *_VERDICTS)}}
            if self.codebooks:
                line["users"] = sorted(self._reach.get(label, Reach()).users.values)
            yield line

    @property
    def idle(self) -> list[str]:
        """The families of a wildcard that offer nothing anywhere on the grid."""
        labels = (family.label for family in self.plan.families if family.provider)
        return [name for name in labels if not self.counts[name][OK] + self.counts[name][FAILED]]

    def table(self) -> tuple[Sequence[str], list[list[object]]]:
        """Return the header and the lines of the summary for a reader, without the idle."""
        columns = [(key, key) for key in (*(["users"] if self.codebooks else []), *STATUSES)]
        if self.families_meet:
            if self.plan.swept:
                columns.append(("sets", "sets"))
            zone = KINDS[self.plan.zone_kind].naming()
            columns.append(("no_rival", "no rival"))
            columns += [("won_zone", f"wins on {zone}"), ("tied_zone", "ties")]
            columns += [("won_pmepr", "wins on PMEPR"), ("tied_pmepr", "ties")]
        idle, lines = self.idle, []
        for line in (each for each in self.families() if each["family"] not in idle):
            users = shorten(", ".join(map(str, line.get("users", ()))), 24)
            values = {**self.counts[line["family"]], "users": users}
            lines.append([line["family"], *(values.get(key, 0) for key, _ in columns)])
        return ["family", *(heading for _, heading in columns)], lines

    def remarks(self) -> Iterator[tuple[str, str]]:
        """Yield what a reader of `table` would ask about, each as a subject and a sentence."""
        if self.families_meet and self.plan.swept:
            swept = listing(self.plan.swept)
            yield "sets", f"rivals, wins and ties count sets, not points: no set depends on {swept}"
        idle, unlike = self.idle, defaultdict(list)
        if idle:
            yield "no offers", ", ".join(idle)
        for family, row in self._first.items():
            if family not in idle and not self.counts[family][OK]:
                yield "none ok", f"{shorten(family)}: {shorten(row.reason or '', 300)}"
            if nouns := [noun for n, noun in _NOUNS.items() if n in self._unlike.get(family, ())]:
                unlike[listing(nouns, "or")].append(shorten(family))
        for differing, families in unlike.items():
            others = f"where another family has the size, it differs in the number of {differing}"
            yield "no rival", f"{listing(families)}: {others}"
        for family, row in self.repeating.items():
            yield "equal members", f"{shorten(family)}: first in {shorten(row.recipe, 200)}"

    def complaint(self) -> str:
        """Say how many points failed, and why the first did."""
        first, failed = self.failures[0], self.total(FAILED)
        which = "The first is" if failed > 1 else "It is"
        return (
            f"{failed:,} of {self.plan.size:,} points failed. "
            f"{which} {shorten(first.recipe, 200)}: {first.reason}"
        )

    def _judge(self, place: list[Row]) -> None:
        sets = [row for row in place if row.status == OK]
        standings = _standings(sets)
        if sets:
            self.shown.add([each for each, _ in standings])
        if not self.plan.is_first(place[0].point.place):
            return
        if self.plan.swept:
            # A metric that fails at the first value of its parameter still leaves the set.
            standings = _standings([row for row in place if row.facts])
        if standings:
            self.compared.add([each for each, _ in standings])
            self.families_meet |= len(standings) > 1
        for each, others in standings:
            self._count(each, others)

    def _count(self, each: Standing, others: Sequence[Row]) -> None:
        row, family = each.row, each.row.point.family.label
        self.counts[family].update(
            sets=1,
            no_rival=int(each.no_rival),
            widest_zone=int(each.zone is not None),
            lowest_pmepr=int(each.pmepr is not None),
            won_zone=int(each.zone == "win"),
            won_pmepr=int(each.pmepr == "win"),
            tied_zone=int(each.zone == "tie"),
            tied_pmepr=int(each.pmepr == "tie"),
        )
        if each.no_rival:
            self._unlike[family] |= {n for n in _NOUNS for o in others if o.fact(n) != row.fact(n)}


def _standings(sets: list[Row]) -> list[tuple[Standing, list[Row]]]:
    """Judge each set at one place, and give with it the others of its size."""
    by_size = defaultdict(list)
    for row in sets:
        by_size[row.sides].append(row)
    met = [[other for other in by_size[row.sides] if other is not row] for row in sets]
    return [(standing(row, others), others) for row, others in zip(sets, met, strict=True)]
