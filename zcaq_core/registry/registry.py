"""The registry: which plugins there are, and the building and measuring that goes through them."""

import logging
import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from zcaq_core.model.alphabet import require_phases
from zcaq_core.model.claims import Offer, SizeLike, Source, as_size, is_whole
from zcaq_core.model.codeset import CodeSet, as_codeset
from zcaq_core.model.errors import PluginError, ZcaqError, shorten
from zcaq_core.model.limits import require_entries
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.builder import Builder
from zcaq_core.registry.calls import Call, evaluated
from zcaq_core.registry.descriptors import Provider
from zcaq_core.registry.discovery import Found, discover
from zcaq_core.registry.loading import Plugin, StillImportingError, load_plugin
from zcaq_core.registry.names import RECIPES, Names
from zcaq_core.registry.parameters import parameters_of
from zcaq_core.registry.running import credit, note_choice, running, speaker

T = TypeVar("T")
R = TypeVar("R", bound="Registry")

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
        self._disable = split_names(disable) + split_names(os.environ.get("ZCAQ_DISABLE", ""))
        self._pending: list[Found] | None = None if installed else []
        self._plugins: dict[Source, Plugin] = {}
        self._index: Names | None = None
        self._lock = threading.RLock()
        # For services to keep results that hold until the plugins change.
        self._memo: dict[object, Any] = {}

    def register(self, plugin: T) -> T:
        """Add a plugin that is not installed, in place of any earlier version of it.

        ``plugin`` is a seed function, a descriptor, a module or object with hooks, or the path
        of a file with hooks. It is returned, so this also works as a decorator.
        """
        from zcaq_core.registry.local import collected

        if not collected(plugin) and (loaded := self._register(plugin)).problem:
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
        with self.activated():
            return self._builder().build(self._meant(parsed), offer)

    def seed(self, name: str, /, *args: object, **keywords: object) -> CodeSet:
        """Build ``name(*args, **keywords)`` with a seed provider."""
        if not isinstance(name, str):
            raise ZcaqError(f"a name is text such as 'golay', got {shorten(repr(name))}.")
        return self.build(_unrecorded(name, args, keywords))

    def construct(self, name: str, /, *args: object, **keywords: object) -> CodeSet:
        """Build ``name(*args, **keywords)`` with an array constructor."""
        return self.seed(name, *args, **keywords)

    def measure(self, codes: CodeSet | ArrayLike, metric: str, /, **keywords: object) -> Any:
        """Return a metric, or `None` where it does not apply.

        Its parameters can be keywords, or be written in: ``"pmepr(oversample=16)"``.
        """
        codes, recipe = as_codeset(codes), self._meant(Recipe.parse(metric), "metric")
        entry = self._names.find("metric", recipe.name)
        function = entry.descriptor.function
        with self.activated():
            call = _unrecorded(recipe.name, recipe.args, dict(recipe.keywords) | keywords)
            args, keywords = evaluated(call, self.build)
            with running(entry) as frame:
                bound = parameters_of(function, 1).bind(recipe.name, args, keywords)
                value = function(codes, *bound.args, **bound.kwargs)
        credit(frame.sources)
        return value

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
        if not is_whole(limit) or limit < 1:
            raise ZcaqError(f"limit must be a whole number from 1 up, got {limit!r}.")
        names = self._names
        entries = names.entries
        if name is None:
            note_choice()
        else:
            entries = [names.find(RECIPES, names.own(speaker(), RECIPES, name))]
        found: list[Offer] = []
        with self.activated():
            for entry in (each for each in entries if isinstance(each.descriptor, Provider)):
                try:
                    found += self._builder().offering(entry).at(sides, phases, int(limit))
                except ZcaqError as error:
                    if name is not None:
                        raise
                    # Once is enough: a design or a study asks at many sizes.
                    if self._memo.setdefault(("left out", entry.qualified), error) is error:
                        log.warning("left out the offers of %s: %s", entry.descriptor.name, error)
        return found

    @property
    def _names(self) -> Names:
        with self._lock:
            if self._pending is None:
                self._pending = discover()
            if self._pending:
                self._load(self._pending)
            if self._index is None:
                self._index = Names(self._plugins.values())
            return self._index

    def _load(self, pending: list[Found]) -> None:
        # A plugin that builds something as it is imported comes back here, and by draining
        # the queue sees every other plugin, wherever it stood in the order.
        later = []
        try:
            while pending:
                later.append(found := pending.pop(0))
                plugin = Plugin(found.source, "disabled")
                if not any(map(plugin.is_called, self._disable)):
                    try:
                        with self.activated():
                            plugin = load_plugin(*found)
                    except StillImportingError:
                        continue
                self._add(plugin.source, plugin)
                later.pop()
        finally:
            # Neither an unfinished import nor Ctrl-C loses a plugin for good.
            pending += later

    def _register(self, plugin: object) -> Plugin:
        from zcaq_core.registry.local import load_local, superseding

        with self.activated():
            loaded = load_local(plugin, lambda: self._names.plugins)
        with self._lock:
            self._keep({each.source: each for each in superseding(loaded, self._plugins.values())})
        builder = Builder(Names([loaded]), self._run)
        for entry in builder.names.entries:
            if isinstance(entry.descriptor, Provider) and (
                why := builder.offering(entry).misnamed()
            ):
                log.warning("%s", why)
        return loaded

    def _add(self, source: Source, plugin: Plugin) -> None:
        self._keep({**self._plugins, source: plugin})

    def _keep(self, plugins: dict[Source, Plugin]) -> None:
        self._plugins, self._index = plugins, None
        self._memo.clear()

    def _copy(self, kind: type[R]) -> R:
        """Return a registry with the same plugins, to which more can be added."""
        copy = kind(installed=False)
        copy._keep({plugin.source: plugin for plugin in self._names.plugins})
        return copy

    def _builder(self, *, explain: bool = True) -> Builder:
        return Builder(self._names, self._run, explain)

    def _run(self, call: Call, explain: bool) -> CodeSet | Recipe:
        return self._builder(explain=explain).attempt(call)

    def _meant(self, recipe: Recipe, space: str = RECIPES) -> Recipe:
        source = speaker()
        return self._names.as_meant_by(source, recipe, space) if source else recipe


def _unrecorded(name: str, args: tuple[Any, ...], keywords: dict[str, Any]) -> Recipe:
    """Hold a call from Python, whose arguments may be sets or arrays, in the form of a recipe."""
    return Recipe(name, args, tuple(keywords.items()))


def split_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """Split a list of plugins' names at its commas and spaces."""
    text = names if isinstance(names, str) else " ".join(names)
    return tuple(text.replace(",", " ").split())


@cache
def _default() -> Registry:
    return Registry()


def active() -> Registry:
    """Return the registry that is running a plugin's code or was activated, or the default."""
    return _active.get() or _default()
