"""Resolve names to descriptors. Where two distributions share a name, neither wins silently."""

import logging
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from zcaq_core.model.claims import Source
from zcaq_core.model.errors import ZcaqError, listing, shorten, suggestion
from zcaq_core.model.recipe import Recipe, with_inputs_changed
from zcaq_core.registry.descriptors import RECIPES, Descriptor
from zcaq_core.registry.discovery import is_standard
from zcaq_core.registry.loading import Plugin, qualifier

_MOST_NAMED = 8


class Entry(NamedTuple):
    """A descriptor, and the plugin that it came from."""

    descriptor: Descriptor
    source: Source

    @property
    def qualified(self) -> str:
        """The name with its distribution in front."""
        return f"{qualifier(self.source.distribution)}.{self.descriptor.name}"

    def __str__(self) -> str:
        source = self.source
        return f"{self.descriptor.name} (from {source.distribution} {source.version})"


class Names:
    """An index of what some plugins provide. ``memo`` is for results that depend on them alone."""

    def __init__(self, plugins: Iterable[Plugin]) -> None:
        self.plugins = sorted(plugins, key=lambda plugin: plugin.source)
        entries = [Entry(each, p.source) for p in self.plugins for each in p.provides]
        self.entries = sorted(entries, key=lambda entry: (entry.descriptor.name, entry.source))
        self.providers = [each for each in self.entries if each.descriptor.namespace == RECIPES]
        self.memo: dict[object, Any] = {}
        self._index: dict[tuple[str, str], list[Entry]] = defaultdict(list)
        for entry in self.entries:
            for name in (entry.descriptor.name, entry.qualified):
                self._index[entry.descriptor.namespace, name].append(entry)

    def of_kind(self, kind: type[Descriptor]) -> list[Entry]:
        """Return every figure, every format or the like."""
        return [entry for entry in self.entries if isinstance(entry.descriptor, kind)]

    def matches(self, space: str, name: str) -> list[Entry]:
        """Return everything that a plain or qualified name could mean."""
        return self._index.get((space, name), [])

    def find(self, space: str, name: str) -> Entry:
        """Return the one thing that ``name`` means."""
        matches = self.matches(space, name)
        if len(matches) == 1:
            return matches[0]
        if not matches:
            raise ZcaqError(self.unknown(space, name))
        for entry in matches:
            since = self._plugin(entry).since.get(name, 1)
            earlier = self._earlier_owner(space, name, entry.qualified, since)
            if earlier:
                return earlier
        standard = [entry for entry in matches if is_standard(entry.source)]
        if space == "command" and standard:
            # As with the core's own commands, a rival is reached by its qualified name.
            return standard[0]
        owners = listing([str(entry.source) for entry in matches])
        choices = sorted({entry.qualified for entry in matches})
        choose = f"Write {listing(choices, 'or')}, or switch" if len(choices) > 1 else "Switch"
        raise ZcaqError(f"{name} is provided by {owners}. {choose} one off with --disable.")

    def _earlier_owner(self, space: str, name: str, newer: str, since: int) -> Entry | None:
        """Return the plugin that had a name before ``newer`` took it in API ``since``, and warn."""
        others = [each for each in self.matches(space, name) if each.qualified != newer]
        if len(others) != 1:
            return None
        api = self._plugin(others[0]).api
        if api >= since:
            return None
        key = ("earlier owner", space, name)
        if key not in self.memo:
            self.memo[key] = True
            logging.getLogger("zcaq").warning(
                "%s means %s, whose plugin is of API %s. For the newer one, write %s.",
                *(name, others[0].qualified, api, newer),
            )
        return others[0]

    def _plugin(self, entry: Entry) -> Plugin:
        return next(plugin for plugin in self.plugins if plugin.source == entry.source)

    def plugins_called(self, word: str) -> list[Plugin]:
        """Return the plugins with this name, or in this distribution, or else that provide it."""
        found = [plugin for plugin in self.plugins if plugin.is_called(word)]
        found = found or [p for p in self.plugins if any(d.name == word for d in p.provides)]
        if not found:
            known = {
                name for p in self.plugins for name in (p.source.plugin, p.source.distribution)
            }
            hint = suggestion(word, known) or " 'zcaq plugins' shows what there is."
            hint = " Load a file with --plugin FILE." if word.endswith(".py") else hint
            raise ZcaqError(f"there is no plugin called {shorten(word)!r}.{hint}")
        return found

    def shortest(self, entry: Entry) -> str:
        """Return the plain name if it means only ``entry``, and otherwise the qualified one."""
        name = entry.descriptor.name
        shared = len(self.matches(entry.descriptor.namespace, name)) > 1
        return entry.qualified if shared else name

    def qualify(self, source: Source | None, space: str, name: str) -> str:
        """Qualify a shared name that a plugin uses, if its own distribution has that name."""
        matches = self.matches(space, name)
        if source is None or len(matches) < 2:
            return name
        own = (each for each in matches if each.source.distribution == source.distribution)
        return next((entry.qualified for entry in own), name)

    def qualify_names(self, source: Source | None, recipe: Recipe, space: str = RECIPES) -> Recipe:
        """Apply `qualify` to every name in a recipe that the plugin ``source`` wrote."""
        if source is None:
            return recipe
        inside = with_inputs_changed(recipe, lambda each: self.qualify_names(source, each))
        return Recipe(self.qualify(source, space, recipe.name), inside.args, inside.keywords)

    def unknown(self, space: str, name: str, others: Iterable[str] = ()) -> str:
        """Say that a name is missing, what is like it, and which plugins might have had it."""
        known = [
            key for group, key in self._index if group == space and ("." in key) == ("." in name)
        ]
        message = f"there is no {space} called {shorten(name)!r}."
        if elsewhere := [group for group, key in self._index if key == name]:
            message += f" It is a {elsewhere[0]}."
        elif rivals := self.matches(space, name.partition(".")[2]):
            message += f" That name comes from {listing([str(each.source) for each in rivals])}."
        index = "zcaq --help" if space == "command" else "zcaq list"
        message += suggestion(name, [*known, *others]) or f" '{index}' shows what there is."
        return message + self.absent()

    def absent(self) -> str:
        """Name the plugins that failed to load or are switched off, to end a message with."""
        message = ""
        for status, phrase in [("failed", "failed to load"), ("disabled", "are switched off")]:
            sources = [str(p.source) for p in self.plugins if p.status == status]
            if len(sources) > _MOST_NAMED + 1:
                sources[_MOST_NAMED:] = [f"{len(sources) - _MOST_NAMED} more"]
            if sources:
                message += f" Plugins that {phrase}: {listing(sources)}; see 'zcaq plugins'."
        return message
