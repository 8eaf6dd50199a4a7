"""Build a recipe from the inside out, and hold each provider to its promises."""

import math
from collections.abc import Callable
from typing import NamedTuple

import attrs

from zcaq_core.model.claims import Claim, Offer
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import PluginError, UnavailableError, ZcaqError
from zcaq_core.model.limits import MAX_RECIPE_DEPTH, require_entries
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.calls import Call, evaluated, found_in
from zcaq_core.registry.names import RECIPES, Entry, Names
from zcaq_core.registry.offers import Offering
from zcaq_core.registry.running import credit, speaking_for


class Builder(NamedTuple):
    """What building needs from a registry.

    Attributes:
        run: Runs one call, as `attempt` does. A study watches what passes through here.
        explain: Whether a refusal should look for the nearest lengths.
    """

    names: Names
    run: Callable[[Call, bool], CodeSet | Recipe]
    explain: bool = True

    def build(self, recipe: Recipe, offer: Offer | None = None) -> CodeSet:
        """Build a recipe. A fault anywhere in it is found before any part is built."""
        if any(found_in(recipe._values, Recipe)):
            self._least_size(recipe)
        return self._follow(recipe, offer)

    def offering(self, entry: Entry) -> Offering:
        """Return a provider, as one that can be asked for a size."""
        return Offering(entry, self.names, self._replace(explain=False).build)

    def attempt(self, call: Call) -> CodeSet | Recipe:
        """Run one call. If it refuses a length and names no others, add the nearest."""
        try:
            return call.run()
        except UnavailableError as error:
            # Sizes that suit a family which this one called do not suit this one.
            passed_on = call.size is not None and error._size not in (None, call.size)
            error._size = call.size or error._size
            if error.nearest is not None and not passed_on:
                raise
            refusal = UnavailableError(str(error).removesuffix(error._advice), self._nearest(call))
            if passed_on and refusal._advice:
                advice = refusal._advice.replace("The nearest", f"For {call.name}, the nearest")
                refusal.args = (str(refusal).removesuffix(refusal._advice) + advice,)
                refusal._advice = advice
            refusal._size = error._size
            raise refusal from None

    def _follow(self, recipe: Recipe, offer: Offer | None = None) -> CodeSet:
        """Run a call, follow the recipes that it hands on to, and check the set at the end."""
        call = self._call_of(recipe)
        chain = [call]
        while isinstance(result := self.run(chain[-1], self.explain), Recipe):
            if len(chain) > MAX_RECIPE_DEPTH:
                raise PluginError(f"{call.entry} hands on to other recipes without end.")
            chain.append(self._call_of(self.names.as_meant_by(chain[-1].entry.source, result)))
        for link in reversed(chain):
            link.check(result, (offer or self._own_offer(link, result)) if link is call else None)
        sources = sorted({*result.provenance, *(link.entry.source for link in chain)})
        credit(sources)
        return attrs.evolve(result, provenance=tuple(sources))

    def _call_of(self, recipe: Recipe) -> Call:
        entry = self.names.find(RECIPES, recipe.name)
        return Call.of(entry, recipe.name, *evaluated(recipe, self._follow))

    def _least_size(self, recipe: Recipe) -> int:
        """Check names, arguments and sizes, and return the fewest entries a member could have."""
        entry = self.names.find(RECIPES, recipe.name)
        call = Call.of(entry, recipe.name, recipe.args, dict(recipe.keywords))
        inner = [self._least_size(each) for each in found_in(recipe._values, Recipe)]
        with speaking_for(entry):
            require_entries(2, sum(inner), what="a call with inputs")
            if self.offering(entry).provider.multiplies:
                require_entries(2, *inner)
                return math.prod(inner)
        return math.prod(call.size or ())

    def _nearest(self, call: Call) -> list[int]:
        if not self.explain or call.size is None or len(call.size) != 1:
            return []
        try:
            return self.offering(call.entry).nearest_lengths(call.size[0], call.phases)
        except ZcaqError:
            return []

    def _own_offer(self, call: Call, codes: CodeSet) -> Offer | None:
        """For a set that makes no claim, return its provider's offer of this very call."""
        offering = self.offering(call.entry)
        if codes.claim != Claim() or offering.provider.offers is None or call.size is None:
            return None
        try:
            offers = offering.at(call.size, call.phases, limit=4)
        except ZcaqError:
            return None
        return next((offer for offer in offers if offer.recipe == call.recipe), None)
