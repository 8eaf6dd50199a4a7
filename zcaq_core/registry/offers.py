"""Ask one provider what it can make."""

import itertools
from collections.abc import Callable, Iterator

import attrs

from zcaq_core.algebra.zones import zone
from zcaq_core.model.alphabet import within
from zcaq_core.model.claims import Offer, Size
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import LimitError, PluginError, UnavailableError, shorten
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.calls import speaking_for
from zcaq_core.registry.descriptors import Provider
from zcaq_core.registry.names import Entry, Names
from zcaq_core.registry.parameters import parameters_of

# How far to look for a family's nearest lengths: by its offers, or by trying to build.
_REACH_OF_OFFERS, _REACH_OF_TRIALS = 1024, 32


@attrs.frozen
class Offering:
    """A provider, as one that can be asked for a size."""

    entry: Entry
    names: Names
    build: Callable[[Recipe], CodeSet]

    @property
    def provider(self) -> Provider:
        """The descriptor."""
        assert isinstance(self.entry.descriptor, Provider)
        return self.entry.descriptor

    def at(self, size: Size, phases: int | None, limit: int) -> list[Offer]:
        """Return those of its first ``limit`` offers that keep within ``phases``."""
        if len(size) != len(self.provider.size_names):
            return []
        ask = self.provider.offers
        offers = self._by_trial(size, phases) if ask is None else self._declared(size, phases)
        try:
            first = list(itertools.islice(offers, limit))
        except (UnavailableError, LimitError):
            return []
        return [offer for offer in first if within(offer.phases, phases)]

    def nearest_lengths(self, length: int, phases: int | None) -> list[int]:
        """Return the closest length on offer below ``length``, and the closest above."""
        reach = _REACH_OF_OFFERS if self.provider.offers else _REACH_OF_TRIALS * (length < 2**12)
        below = range(length - 1, max(0, length - reach - 1), -1)
        above = range(length + 1, length + reach + 1)
        hits = ((n for n in side if self.at((n,), phases, 1)) for side in (below, above))
        return [n for side in hits for n in itertools.islice(side, 1)]

    def _declared(self, size: Size, phases: int | None) -> Iterator[Offer]:
        ask = self.provider.offers
        assert ask is not None
        with speaking_for(self.entry):
            keywords = {"phases": phases} if "phases" in parameters_of(ask).named else {}
            for offer in ask(*size, **keywords) or ():
                if not isinstance(offer, Offer):
                    given = shorten(repr(offer))
                    raise PluginError(f"{self.entry} offers {given}, which is not a zcaq.Offer.")
                recipe = self.names.as_meant_by(self.entry.source, offer.recipe)
                yield attrs.evolve(offer, recipe=recipe)

    def _by_trial(self, size: Size, phases: int | None) -> Iterator[Offer]:
        parameters = parameters_of(self.provider.function)
        keywords: dict[str, int] = dict(zip(self.provider.size_names, size, strict=True))
        if set(parameters.required) - {"phases"} != set(keywords):
            return
        if "phases" in parameters.required or (phases and "phases" in parameters.named):
            keywords["phases"] = phases or 2
        call = Recipe.call(self.names.shortest(self.entry), **keywords)
        codes = self.build(call)
        yield Offer(codes.recipe or call, zone=zone(codes), phases=codes.phases, count=codes.count)
