"""Match a study's points with the store: what is still to do, and the rows of the results."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from zcaq_core.model.errors import ZcaqError
from zcaq_core.services.parallel.digests import file_digest
from zcaq_core.services.studies.run.measuring import FAILED, OK, SET, Task
from zcaq_core.services.studies.run.staleness import quoted_texts
from zcaq_core.services.studies.run.store import Store
from zcaq_core.services.studies.spec.plan import Plan, Point
from zcaq_core.services.studies.values import Estimate


class Row(NamedTuple):
    """A point and what was found there.

    Attributes:
        values: The value of each metric, or `None`.
        facts: The set's ``count``, ``shape``, ``phases``, ``zone`` and ``pmepr``, if it was
            built; a codebook's ``users``; and ``repeats``, if two members are equal.
    """

    point: Point
    status: str
    values: tuple[Any, ...]
    facts: dict[str, Any]
    reason: str | None = None

    @property
    def recipe(self) -> str:
        """The concrete recipe, or with no set the one that was asked for."""
        return self.facts.get("recipe") or self.point.recipe

    @property
    def sides(self) -> tuple[int, int]:
        """L and N. A sequence is a single column."""
        length, width = (*self.facts["shape"], 1)[:2]
        return length, width

    @property
    def users(self) -> int:
        """The number of users: 1, unless it is a codebook."""
        return int(self.facts.get("users", 1))

    @property
    def repeats(self) -> bool:
        """Whether two members of one user are equal."""
        return "repeats" in self.facts

    def fact(self, name: str) -> int | str:
        """Return its ``count``, ``phases`` or ``users``, as a table gives it."""
        return self.users if name == "users" else self.facts[name] or "any"

    @property
    def zone_ratio(self) -> float | None:
        """The area of the zone over that of a member, if the set has a zone of the study's kind."""
        zone = self.facts["zone"]
        return None if zone is None else float(math.prod(zone) / math.prod(self.sides))


class Ledger:
    """A plan beside its store.

    Attributes:
        files: The digest of each file that the study mentions, as it was when first looked at.
        missing: How many points `to_do` found incomplete.
    """

    def __init__(self, plan: Plan, store: Store) -> None:
        self.plan, self.store = plan, store
        self.files: dict[str, str] = {}
        self.missing = 0
        self._texts = lru_cache(maxsize=64)(quoted_texts)
        self._settled = False

    def to_do(self, advance: Callable[[int], None]) -> Iterator[Task]:
        """Yield a task for each point that is incomplete, with only the metrics that it lacks."""
        for point in self.plan.points():
            advance(1)
            task = self._task(point)
            found = self.store.find(task.request, (SET, *point.metrics))
            if SET in found and found[SET][0] != OK:
                continue
            lacking = tuple(each for each in dict.fromkeys(point.metrics) if each not in found)
            if lacking or SET not in found:
                self.missing += 1
                yield task._replace(metrics=lacking)
        self._settled = True

    def rows(self) -> Iterator[Row]:
        """Yield the row of every point, once every task is done."""
        for point in self.plan.points():
            found = self.store.find(self._task(point).request, (SET, *point.metrics))
            status, facts = found.get(SET, _ABSENT)
            if status != OK:
                yield Row(point, status, (None,) * len(point.metrics), {}, facts)
                continue
            results = [
                self._read(column, *found.get(metric, _ABSENT))
                for column, metric in zip(self.plan.metrics, point.metrics, strict=True)
            ]
            values = tuple(value if each == OK else None for each, value in results)
            reasons = dict.fromkeys(value for each, value in results if each != OK)
            yield Row(point, FAILED if reasons else OK, values, facts, " ".join(reasons) or None)

    def _read(self, column: str, status: str, value: Any) -> tuple[str, Any]:
        if column not in self.plan.intervals or value is None or status != OK:
            return status, value
        try:
            return OK, Estimate.of(value)
        except ZcaqError as error:
            return FAILED, f"{column}: {error}"

    def _task(self, point: Point) -> Task:
        try:
            texts = [text for call in (point.recipe, *point.metrics) for text in self._texts(call)]
        except ZcaqError:
            # Measuring it will report the same error.
            texts = []
        for text in texts:
            if not self._settled and text not in self.files and (digest := file_digest(text)):
                self.files[text] = digest
        files = tuple((text, self.files[text]) for text in sorted({*texts}) if text in self.files)
        return Task(point.recipe, point.family.provider, files, point.metrics, self.plan.zone_kind)


_ABSENT = (FAILED, "the recipe or a file that it names changed while the study ran.")
