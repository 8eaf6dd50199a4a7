"""Set a user's own set beside what is on offer: is it better, and is it new?"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import attrs

from zcaq_core.algebra.matching import Operations, operations_between
from zcaq_core.model.claims import Offer
from zcaq_core.model.codebook import Built, users_of
from zcaq_core.model.errors import LimitError
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.builder import Observer
from zcaq_core.registry.descriptors import RECIPES
from zcaq_core.registry.names import Entry
from zcaq_core.registry.offers import ANY, BY_ZONE, Phases, Request
from zcaq_core.registry.registry import Registry, active, names_of, registry_of
from zcaq_core.services.design import design_report
from zcaq_core.services.design.candidates import built, every_offer, survey
from zcaq_core.services.design.merit import Merit, unbeaten
from zcaq_core.services.reports import Report

BETTER, EQUAL, WORSE, TRADE_OFF, NO_RIVAL = "better", "equal", "worse", "trade-off", "no rival"

# In looking for an equivalent set, the most entries and sets to build besides the rivals.
_MOST_ENTRIES, _MOST_SETS = 2**24, 512


class Standing(NamedTuple):
    """How a set stands among those on offer with its size, count, alphabet and users.

    Attributes:
        mine: The user's set.
        rivals: The best on offer, widest zone first.
        outcomes: Whether ``mine`` is better than each rival, equal, worse or a trade-off.
        equivalent: A set on offer that it is equivalent to, and the operations that lead there.
        undecided: The recipes of codebooks for which that could not be settled.
        left_out: The families that were taken to be the user's own.
    """

    mine: Report
    rivals: list[Report]
    outcomes: list[str]
    equivalent: tuple[Built, Operations] | None
    undecided: list[str]
    left_out: list[str]

    @property
    def verdict(self) -> str:
        """Worse if any rival beats it, and better only if it beats them all."""
        for outcome in (WORSE, EQUAL, TRADE_OFF, BETTER):
            if outcome in self.outcomes:
                return outcome
        return NO_RIVAL

    @property
    def decisive(self) -> int:
        """The place of the first rival that gives the verdict, if there are rivals."""
        return self.outcomes.index(self.verdict)


def standing(codes: Built, zone_kind: str | None, by: str, any_phases: bool) -> Standing:
    """Judge a set or codebook against all but the user's own families.

    Those are the families in its recipe, and any that offers the very same entries, unless they
    come with zcaq. Its rivals keep to its alphabet, if it has one, unless ``any_phases`` is set.
    """
    mine = design_report(codes, zone_kind, by)
    phases: Phases = ANY if any_phases or codes.phases is None else codes.phases
    request = Request(codes.shape, phases, mine.zone_kind or "type1", users_of(codes), codes.count)
    own = _added_families(codes._recipe)
    while True:
        with _without(own).activated():
            offers = list({o.recipe: o for o in every_offer(request, by)}.values())
            front = unbeaten((merit.judged(by), each) for merit, each in survey(request, by))
            best = [_with_notes(merit, each, request, offers) for merit, each in front]
            equivalent, undecided = _equivalent(codes, _candidates(codes, best, offers))
        same = [each for each in (*best, *(equivalent or ())[:1]) if each == codes]
        more = {family for each in same for family in _added_families(each._recipe)} - own
        if not more:
            break
        own |= more
    rivals = [design_report(each, zone_kind, by) for each in best]
    outcomes = [_outcome(codes, each, request.zone_kind, by) for each in best]
    left_out = sorted(map(str, own))
    return Standing(mine, rivals, outcomes, equivalent, undecided, left_out)


def pmepr_error(codes: Built, pmepr: float) -> float:
    """Return how far a PMEPR may be from that of the true entries."""
    return 1e-11 * pmepr + 2 * codes.tolerance * math.sqrt(pmepr * codes.shape[0])


def _outcome(codes: Built, rival: Built, zone_kind: str, by: str) -> str:
    mine, theirs = (Merit.of(each, zone_kind, by).judged(by) for each in (codes, rival))
    if by == BY_ZONE and mine.area == 0:
        return WORSE  # no PMEPR makes up for having no zone at all
    # Figures within their errors of each other are equal. A merit is rounded to nine decimals.
    error = 1.5e-9 + pmepr_error(codes, mine.pmepr) + pmepr_error(rival, theirs.pmepr)
    if abs(mine.pmepr - theirs.pmepr) <= error:
        theirs = theirs._replace(pmepr=mine.pmepr)
    terms = codes.count * math.prod(codes.shape)
    error = 1.5e-9 + terms * (1e-14 + 2 * codes.tolerance + 2 * rival.tolerance)
    if abs(mine.correlation - theirs.correlation) <= error:
        theirs = theirs._replace(correlation=mine.correlation)
    if mine.as_good_as(theirs):
        return EQUAL if theirs.as_good_as(mine) else BETTER
    return WORSE if theirs.as_good_as(mine) else TRADE_OFF


def _added_families(recipe: object) -> set[Entry]:
    """Return the providers that a recipe names at any depth, but for those bundled with zcaq."""
    if isinstance(recipe, tuple):
        return {entry for each in recipe for entry in _added_families(each)}
    if not isinstance(recipe, Recipe):
        return set()
    named = names_of(active()).matches(RECIPES, recipe.name)
    added = {entry for entry in named if entry.source.distribution != "zcaq"}
    return added | _added_families(recipe._values)


def _without(families: set[Entry]) -> Registry:
    if not families:
        return active()
    plugins = [
        attrs.evolve(
            plugin,
            provides=tuple(d for d in plugin.provides if Entry(d, plugin.source) not in families),
        )
        for plugin in names_of(active()).plugins
    ]
    return registry_of(plugins, Observer())


def _with_notes(merit: Merit, rival: Built, request: Request, offers: list[Offer]) -> Built:
    """Of sets with the same figures, prefer one whose notes may say what is proved of them."""
    if rival.notes or rival._data.size > _MOST_ENTRIES // _MOST_SETS:
        return rival
    zones = [(request.zone_kind, zone) for zone in merit.zones]
    # A bound that was rounded up to six decimals still promises the same figure.
    tied = {
        offer.recipe.name: offer
        for offer in offers[::-1]
        if (offer.zone_kind, offer.zone) in zones
        and abs(Merit.promised(offer).pmepr - merit.pmepr) < 2e-6
    }
    for offer in tied.values():
        each = built(offer, rival.shape)
        if each is not None and each.notes and Merit.of(each, request.zone_kind) == merit:
            return each
    return rival


def _candidates(codes: Built, best: list[Built], offers: list[Offer]) -> Iterator[Built]:
    """Yield the best on offer, and then the others whose promises an equivalent set would keep."""
    yield from best
    merit = Merit.of(codes)
    lowest = merit.pmepr - 1e-9 - pmepr_error(codes, merit.pmepr)

    def possible(offer: Offer) -> bool:
        zone_fits = offer.zone_kind != "type1" or merit.has_zone(offer.zone)
        return zone_fits and offer.users == merit.users and Merit.promised(offer).pmepr >= lowest

    known = {each._recipe for each in best}
    affordable = min(_MOST_SETS, max(2, _MOST_ENTRIES // codes._data.size))
    for offer in [o for o in offers if o.recipe not in known and possible(o)][:affordable]:
        if (each := built(offer, codes.shape)) is not None:
            yield each


def _equivalent(
    codes: Built, candidates: Iterator[Built]
) -> tuple[tuple[Built, Operations] | None, list[str]]:
    undecided = []
    for each in candidates:
        try:
            if operations := operations_between(codes, each):
                return (each, operations), []
        except LimitError:
            undecided.append(str(each.recipe))
    return None, undecided
