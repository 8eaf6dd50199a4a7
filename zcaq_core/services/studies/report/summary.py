"""What the rows add up to: each family's coverage and wins, in memory that does not grow."""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import attrs

from zcaq_core.model.errors import shorten
from zcaq_core.services.studies.run.ledger import Row
from zcaq_core.services.studies.run.measuring import FAILED, OK, STATUSES
from zcaq_core.services.studies.spec.plan import Plan

# The report draws and lists about this many rows at most. Its counts are of every row.
MOST_SHOWN = 5000
# More families than this cannot be told apart in one figure.
MOST_FAMILIES = 24

# The relative error of a PMEPR is 1e-12, so two that are this close cannot be told apart.
_TIE = 1e-11
_MOST_FAILURES = 20


class Standing(NamedTuple):
    """A set, and whether no other at its place of the grid has a wider zone or a lower PMEPR."""

    row: Row
    widest: bool
    lowest: bool


@attrs.define
class Summary:
    """Add every row in order, and then read.

    Attributes:
        counts: For each family, its statuses, and its wins at the places where it had a rival.
        failures: The first of the rows that failed.
        filled: How many places have a set.
        contested: How many have more than one, counting once those that differ only in a metric.
    """

    plan: Plan
    counts: dict[str, Counter[str]] = attrs.field(init=False)
    failures: list[Row] = attrs.field(factory=list)
    filled: int = 0
    contested: int = 0
    _place: list[Row] = attrs.field(factory=list)
    _sample: list[tuple[int, list[Standing]]] = attrs.field(factory=list)
    _held: int = 0
    _capacity: int | None = None
    _draws: random.Random = attrs.field(factory=lambda: random.Random(0))

    def __attrs_post_init__(self) -> None:
        self.counts = {family.label: Counter() for family in self.plan.families}

    def add(self, row: Row) -> None:
        """Count a row."""
        self.counts[row.point.family.label][row.status] += 1
        if row.status == FAILED and len(self.failures) < _MOST_FAILURES:
            self.failures.append(row)
        self._place.append(row)
        if len(self._place) == len(self.counts):
            if sets := [row for row in self._place if row.status == OK]:
                self._keep(self._judged(sets))
            self._place = []

    def total(self, status: str) -> int:
        """Return how many points have this status."""
        return sum(counts[status] for counts in self.counts.values())

    @property
    def places(self) -> list[list[Standing]]:
        """The sets at each place that has one, or at a uniform sample of such places."""
        return [standings for _, standings in sorted(self._sample, key=lambda kept: kept[0])]

    @property
    def sampled(self) -> bool:
        """Whether `places` leaves some out."""
        return len(self._sample) < self.filled

    @property
    def rivalry(self) -> bool:
        """Whether there is any place where one family could beat another."""
        return self.contested > 0

    def families(self) -> Iterator[dict[str, Any]]:
        """Yield each family's line of the summary."""
        for label, counts in self.counts.items():
            keys = (*STATUSES, "widest_zone", "lowest_pmepr")
            yield {"family": label, **{key: counts[key] for key in keys}}

    @property
    def idle(self) -> list[str]:
        """The families of a wildcard that offer nothing anywhere on the grid."""
        labels = (family.label for family in self.plan.families if family.provider)
        return [name for name in labels if not self.counts[name][OK] + self.counts[name][FAILED]]

    def table(self) -> tuple[Sequence[str], list[list[object]]]:
        """Return the header and the lines of the summary for a reader, without the idle."""
        header = ("family", *STATUSES, *(("wins on zone", "wins on PMEPR") if self.rivalry else ()))
        idle = self.idle
        lines = ([*each.values()] for each in self.families() if each["family"] not in idle)
        return header, [line[: len(header)] for line in lines]

    def complaint(self) -> str:
        """Say how many points failed, and why the first did."""
        first, failed = self.failures[0], self.total(FAILED)
        which = "The first is" if failed > 1 else "It is"
        return (
            f"{failed:,} of {self.plan.size:,} points failed. "
            f"{which} {shorten(first.recipe, 200)}: {first.reason}"
        )

    def _judged(self, sets: list[Row]) -> list[Standing]:
        widest = max(row.zone_ratio for row in sets)
        lowest = min(row.facts["pmepr"] for row in sets)
        standings = [
            Standing(
                r, r.zone_ratio == widest, math.isclose(r.facts["pmepr"], lowest, rel_tol=_TIE)
            )
            for r in sets
        ]
        if len(sets) > 1 and self.plan.is_first(sets[0].point.place):
            self.contested += 1
            for row, *wins in standings:
                counts = self.counts[row.point.family.label]
                counts.update(widest_zone=int(wins[0]), lowest_pmepr=int(wins[1]))
        return standings

    def _keep(self, standings: list[Standing]) -> None:
        """Keep every place until there is no more room, and from then on a reservoir sample."""
        self.filled += 1
        if self._capacity is None:
            self._sample.append((self.filled, standings))
            self._held += len(standings)
            if self._held >= MOST_SHOWN:
                self._capacity = len(self._sample)
        elif (slot := self._draws.randrange(self.filled)) < self._capacity:
            self._sample[slot] = (self.filled, standings)
