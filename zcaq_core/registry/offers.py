"""Ask one provider what it can make."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import attrs

from zcaq_core.algebra.zero_zones import zone
from zcaq_core.model.alphabet import within
from zcaq_core.model.claims import Offer, Size
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import (
    LimitError,
    PluginError,
    UnavailableError,
    listing,
    shorten,
    size_text,
)
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.descriptors import Provider
from zcaq_core.registry.names import Entry, Names
from zcaq_core.registry.parameters import parameters_of
from zcaq_core.registry.running import frames_of, running
from zcaq_core.registry.verifying import fits

# How far to look for a family's nearest lengths: by its offers, or by trying to build.
_REACH_OF_OFFERS, _REACH_OF_TRIALS = 1024, 32
# How many offers in the wrong alphabet to pass over. A provider's offers may have no end.
_PATIENCE = 64


class Offering(NamedTuple):
    """A provider, with what it needs to list its offers at a given size."""

    entry: Entry
    names: Names
    build: Callable[[Recipe], CodeSet]

    @property
    def provider(self) -> Provider:
        """The descriptor."""
        assert isinstance(self.entry.descriptor, Provider)
        return self.entry.descriptor

    def at(self, size: Size, phases: int | None, limit: int) -> list[Offer]:
        """Return the first ``limit`` of its offers that keep within ``phases``."""
        if len(size) != len(self.provider.size_names):
            return []
        declares = self.provider.offers is not None
        # A provider may ask what there is at its own size, and must not be asked in turn.
        if any(frame.for_offers or not declares for frame in frames_of(self.entry, size)):
            return []
        try:
            with running(self.entry, size, for_offers=True):
                offers = self._declared(size, phases) if declares else self._by_trial(size, phases)
                first = itertools.islice(offers, limit + _PATIENCE)
                return list(itertools.islice((o for o in first if within(o.phases, phases)), limit))
        except (UnavailableError, LimitError):
            return []

    def nearest_lengths(self, length: int, phases: int | None) -> tuple[int, ...]:
        """Return the closest length on offer below ``length``, and the closest above."""
        by_trial = _REACH_OF_TRIALS if length < 2**12 else 0
        reach = _REACH_OF_OFFERS if self.provider.offers else by_trial
        below = range(length - 1, max(0, length - reach - 1), -1)
        above = range(length + 1, length + reach + 1)
        hits = ((n for n in side if self.at((n,), phases, 1)) for side in (below, above))
        return tuple(n for side in hits for n in itertools.islice(side, 1))

    def _declared(self, size: Size, phases: int | None) -> Iterator[Offer]:
        ask = self.provider.offers
        assert ask is not None
        keywords = {"phases": phases} if "phases" in parameters_of(ask).named else {}
        given = ask(*size, **keywords)
        for offer in [given] if isinstance(given, Offer) else given or ():
            if not isinstance(offer, Offer):
                junk = shorten(repr(offer))
                raise PluginError(f"{self.entry} offers {junk}, which is not a zcaq.Offer.")
            if not fits(offer.zone, size):
                raise PluginError(
                    f"{self.entry} offers zone {size_text(offer.zone)} at size {size_text(size)}, "
                    "which it does not fit."
                )
            recipe = self.names.qualify_names(self.entry.source, offer.recipe)
            yield offer if recipe == offer.recipe else attrs.evolve(offer, recipe=recipe)

    def call_for(self, size: Size, phases: int | None) -> Recipe | None:
        """Return its call at a size, if the size and the alphabet are all that it needs."""
        parameters = self.provider.parameters
        keywords: dict[str, int] = dict(zip(self.provider.size_names, size, strict=True))
        if not {*parameters.required} - {"phases"} <= {*keywords} <= {*parameters.named}:
            return None
        if "phases" in parameters.required or (phases and "phases" in parameters.named):
            keywords["phases"] = phases or 2
        by_position = [n for n, p in parameters.named.items() if p.kind is p.POSITIONAL_ONLY]
        args = [keywords.pop(name) for name in by_position if name in keywords]
        return Recipe.call(self.names.shortest(self.entry), *args, **keywords)

    def misnamed(self) -> str | None:
        """Say so if only the names of its parameters keep it from being asked for a size."""
        provider, parameters = self.provider, self.provider.parameters
        required = [name for name in parameters.required if name != "phases"]
        whole = all(parameters.hints.get(name, int) is int for name in required)
        if provider.offers or not whole or len(required) != len(provider.size_names):
            return None
        if self.call_for((1,) * len(required), None):
            return None
        return (
            f"design, best and studies cannot ask {provider.name} for a size. Rename "
            f"{listing(required)} to {listing(provider.size_names)}, or give it offers."
        )

    def _by_trial(self, size: Size, phases: int | None) -> Iterator[Offer]:
        if call := self.call_for(size, phases):
            codes = self.build(call)
            recorded = codes.recipe or call
            yield Offer(
                recorded if recorded.name == call.name else call,
                zone=zone(codes),
                pmepr_bound=codes.claim.pmepr_bound,
                phases=codes.phases,
                count=codes.count,
            )
