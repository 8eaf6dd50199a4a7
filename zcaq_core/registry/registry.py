"""The registry: which plugins there are, and the building and measuring that goes through them."""

import logging
import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

import attrs
from numpy.typing import ArrayLike

from zcaq_core.model.alphabet import require_phases
from zcaq_core.model.claims import Claim, Offer, SizeLike, Source, as_size
from zcaq_core.model.codeset import CodeSet, as_codeset
from zcaq_core.model.errors import PluginError, UnavailableError, ZcaqError
from zcaq_core.model.limits import MAX_RECIPE_DEPTH, require_entries
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.calls import Call, credit, evaluated, speaking_for
from zcaq_core.registry.descriptors import Provider
from zcaq_core.registry.discovery import Found, discover
from zcaq_core.registry.loading import Plugin, load_plugin, qualifier
from zcaq_core.registry.names import RECIPES, Entry, Names
from zcaq_core.registry.offers import Offering
from zcaq_core.registry.parameters import parameters_of

T = TypeVar("T")

log = logging.getLogger("zcaq")

_active: ContextVar["Registry | None"] = ContextVar("active", default=None)


class Registry:
    """A collection of plugins. The functions of `zcaq_core` use a default one.

    Args:
        installed: Whether to load the plugins that are installed. That happens on first use.
        disable: Plugins to leave out, each named ``plugin``, ``distribution`` or
            ``distribution.plugin``. The environment variable ``ZCAQ_DISABLE`` adds more.
    """

    def __init__(self, *, installed: bool = True, disable: Iterable[str] = ()) -> None:
        words = [disable] if isinstance(disable, str) else list(disable)
        words = " ".join([*words, os.environ.get("ZCAQ_DISABLE", "")]).replace(",", " ").split()
        self._disable = tuple(words)
        self._pending: list[Found] | None = None if installed else []
        self._plugins: dict[object, Plugin] = {}
        self._index: Names | None = None
        self._lock = threading.RLock()
        # For services to keep results that hold until the plugins change.
        self._memo: dict[object, Any] = {}

    @property
    def plugins(self) -> list[Plugin]:
        """Every plugin, with those that failed or are switched off."""
        return list(self._names.plugins)

    def register(self, plugin: T) -> T:
        """Add a plugin that is not installed, in place of any earlier version of it.

        ``plugin`` is a seed function, a descriptor, a module or object with hooks, or the path
        of a file with hooks. It is returned, so this also works as a decorator.
        """
        from zcaq_core.registry.local import load_local

        with self.activated():
            loaded = load_local(plugin)
        key = (loaded.source.distribution, loaded.source.plugin)
        earlier = self._plugins.get(key)
        if earlier and earlier.file != loaded.file:
            raise ZcaqError(f"{earlier.file} and {loaded.file} have the same name; rename one.")
        self._add(key, loaded)
        if loaded.problem:
            raise PluginError(f"the plugin {loaded.source.plugin} failed to load: {loaded.problem}")
        return plugin

    @contextmanager
    def activated(self) -> Iterator["Registry"]:
        """Make the functions of `zcaq_core` use this registry inside a ``with`` block."""
        token = _active.set(self)
        try:
            yield self
        finally:
            _active.reset(token)

    def build(self, recipe: str | Recipe | Offer) -> CodeSet:
        """Build a recipe or an offer, and check every promise made along the way."""
        offer = recipe if isinstance(recipe, Offer) else None
        parsed = recipe.recipe if isinstance(recipe, Offer) else Recipe.parse(recipe)
        return self._make(self._call(parsed), offer)

    def seed(self, name: str, /, *args: object, **keywords: object) -> CodeSet:
        """Build ``name(*args, **keywords)`` with a seed provider."""
        return self._make(Call.of(self._names.find(RECIPES, name), name, args, keywords))

    def construct(self, name: str, /, *args: object, **keywords: object) -> CodeSet:
        """Build ``name(*args, **keywords)`` with an array constructor."""
        return self.seed(name, *args, **keywords)

    def measure(self, codes: CodeSet | ArrayLike, metric: str, /, **keywords: object) -> Any:
        """Return a metric, or `None` where it does not apply.

        Its parameters can be keywords, or be written in: ``"pmepr(oversample=16)"``.
        """
        codes, recipe = as_codeset(codes), Recipe.parse(metric)
        entry = self._names.find("metric", recipe.name)
        args, written = evaluated(recipe, self.build)
        with self.activated(), speaking_for(entry):
            function = entry.descriptor.function
            bound = parameters_of(function, 1).bind(recipe.name, args, written | keywords)
            credit([entry.source])
            return function(codes, *bound.args, **bound.kwargs)

    def offers(
        self, size: SizeLike, phases: int | None = None, *, name: str | None = None, limit: int = 1
    ) -> list[Offer]:
        """Return what the providers could build at a length, or the constructors at a shape.

        Args:
            size: A length, or ``(rows, columns)``.
            phases: Keep to the roots of unity of this order.
            name: Ask this provider alone. Otherwise one that fails is only logged.
            limit: How many offers to take from each provider, which gives its best first.
        """
        sides = as_size(size)
        require_entries(2, *sides)
        phases = None if phases is None else require_phases(phases)
        entries = self._names.entries if name is None else [self._names.find(RECIPES, name)]
        found: list[Offer] = []
        for entry in entries:
            try:
                with self.activated():
                    if isinstance(entry.descriptor, Provider):
                        found += self._offering(entry).at(sides, phases, limit)
            except ZcaqError as error:
                if name is not None:
                    raise
                log.warning("left out the offers of %s: %s", entry.descriptor.name, error)
        return found

    @property
    def _names(self) -> Names:
        with self._lock:
            if self._pending is None:
                self._pending = discover()
            # A plugin that builds something as it is imported comes back here, and by draining
            # the queue sees every other plugin, wherever it stood in the order.
            while self._pending:
                source, load = self._pending.pop(0)
                with self.activated():
                    off = any(_selects(word, source) for word in self._disable)
                    self._add(
                        source, Plugin(source, "disabled") if off else load_plugin(source, load)
                    )
            if self._index is None:
                self._index = Names(self._plugins.values())
            return self._index

    def _unused(self, words: Iterable[str]) -> list[str]:
        """Return those of the names to disable that select no plugin."""
        names = " ".join(words).replace(",", " ").split()
        return [w for w in names if not any(_selects(w, p.source) for p in self.plugins)]

    def _add(self, key: object, plugin: Plugin) -> None:
        with self._lock:
            self._plugins[key] = plugin
            self._index = None
            self._memo.clear()

    def _offering(self, entry: Entry) -> Offering:
        return Offering(entry, self._names, lambda r: self._make(self._call(r), explain=False))

    def _call(self, recipe: Recipe) -> Call:
        entry = self._names.find(RECIPES, recipe.name)
        return Call.of(entry, recipe.name, *evaluated(recipe, self.build))

    def _make(self, call: Call, offer: Offer | None = None, *, explain: bool = True) -> CodeSet:
        chain = [call]
        with self.activated():
            while isinstance(result := self._run(chain[-1], explain), Recipe):
                if len(chain) > MAX_RECIPE_DEPTH:
                    raise PluginError(f"{call.entry} hands on to other recipes without end.")
                chain.append(self._call(self._names.as_meant_by(chain[-1].entry.source, result)))
            for link in reversed(chain):
                link.check(
                    result, (offer or self._own_offer(link, result)) if link is call else None
                )
        sources = sorted({*result.provenance, *(link.entry.source for link in chain)})
        credit(sources)
        return attrs.evolve(result, provenance=tuple(sources))

    def _run(self, call: Call, explain: bool) -> CodeSet | Recipe:
        try:
            return call.run()
        except UnavailableError as error:
            if error.nearest is not None or not explain or len(call.size or ()) != 1:
                raise
            assert call.size is not None
            try:
                nearest = self._offering(call.entry).nearest_lengths(call.size[0], call.phases)
            except ZcaqError:
                nearest = []
            raise UnavailableError(str(error), nearest) from None

    def _own_offer(self, call: Call, codes: CodeSet) -> Offer | None:
        """For a set that makes no claim, return its provider's offer of this very call."""
        offering = self._offering(call.entry)
        if codes.claim != Claim() or offering.provider.offers is None or call.size is None:
            return None
        try:
            offers = offering.at(call.size, call.phases, limit=4)
        except ZcaqError:
            return None
        return next((offer for offer in offers if offer.recipe == call.recipe()), None)


def _selects(word: str, source: Source) -> bool:
    spellings = (source.plugin, source.distribution, f"{source.distribution}.{source.plugin}")
    return qualifier(word) in map(qualifier, spellings)


@cache
def _default() -> Registry:
    return Registry()


def active() -> Registry:
    """Return the registry that is running a plugin's code or was activated, or the default."""
    return _active.get() or _default()
