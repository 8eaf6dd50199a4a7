"""A registry that notes which plugins have a hand in each result, refusals included."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from numpy.typing import ArrayLike

from zcaq_core.model.claims import Offer, SizeLike
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import PluginError
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.calls import Call
from zcaq_core.registry.loading import Plugin
from zcaq_core.registry.names import RECIPES
from zcaq_core.registry.registry import Registry
from zcaq_core.registry.running import speaker
from zcaq_core.services.studies.run.staleness import CORE, EVERYTHING, key_of

# An answer that was reached by passing over a plugin's fault may be better next time. No store has
# a digest for this dependency, so none keeps such a result.
_A_FAULT = "a fault"


class WatchedRegistry(Registry):
    """The same plugins as another registry has. It serves one thread."""

    def __init__(self, plugins: Iterable[Plugin]) -> None:
        super().__init__(installed=False)
        self._keep({plugin.source: plugin for plugin in plugins})
        self._faults = 0
        self._used: set[str] = set()
        self._running: list[str] = []
        # Kept from result to result: a plugin that remembers an answer asks only the first time.
        self._reaches: dict[str, set[str]] = defaultdict(set)

    def take_dependencies(self) -> set[str]:
        """Return what has been used since the last call, by its names in the store."""
        used, self._used = self._used, set()
        return used.union([CORE], *(self._reaches[key] for key in used))

    def measure(self, codes: CodeSet | ArrayLike, metric: str, /, **keywords: object) -> Any:
        """Measure, and note the metric's plugin."""
        with self._using(self._owner("metric", Recipe.parse(metric).name)):
            return super().measure(codes, metric, **keywords)

    def offers(
        self, size: SizeLike, phases: int | None = None, *, name: str | None = None, limit: int = 1
    ) -> list[Offer]:
        """Collect offers, and note who was asked."""
        with self._using(EVERYTHING if name is None else self._owner(RECIPES, name)):
            offers = super().offers(size, phases, name=name, limit=limit)
            # The registry leaves out a provider whose offers fail, and remembers the error.
            self._faults += name is None and any(
                isinstance(each, PluginError) for each in self._memo.values()
            )
            return offers

    def _run(self, call: Call, explain: bool) -> CodeSet | Recipe:
        with self._using(key_of(call.entry.source)):
            # A grid is full of sizes that a family lacks; the search for the nearest is left out.
            result = super()._run(call, explain=False)
        if isinstance(result, Recipe):
            # It may have made its choice, and remembered it, before the study began.
            self._used.add(EVERYTHING)
        return result

    def _owner(self, space: str, name: str) -> str:
        return key_of(self._names.find(space, self._names.own(speaker(), space, name)).source)

    @contextmanager
    def _using(self, key: str) -> Iterator[None]:
        self._running.append(key)
        self._note({key, *self._reaches[key]})
        faults, failed = self._faults, False
        try:
            yield
        except PluginError:
            self._faults, failed = self._faults + 1, True
            raise
        finally:
            if self._faults > faults and not failed:
                self._note({_A_FAULT})
            self._running.pop()

    def _note(self, keys: set[str]) -> None:
        self._used |= keys
        for caller in self._running:
            self._reaches[caller] |= keys
