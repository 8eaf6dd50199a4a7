"""Gather every plugin's offers at a size, and build as many as a fixed budget allows.

The budget counts entries and never seconds, so the answer is the same on every machine.
"""

import itertools
import logging
import math
from collections import defaultdict
from collections.abc import Iterator
from contextvars import ContextVar

from zcaq_core.model.claims import Offer, Size
from zcaq_core.model.codeset import CodeSet, describe
from zcaq_core.model.errors import ZcaqError, shorten, size_text
from zcaq_core.model.limits import require_entries
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.registry import active
from zcaq_core.services.design.merit import Merit, unbeaten

log = logging.getLogger("zcaq")

Front = list[tuple[Merit, CodeSet]]

# By the number of sides: the entries that may be built in one alphabet, and the most sets.
_BUDGET = {1: (2**18, 160), 2: (2**25, 40)}
_OFFERS_FROM_EACH = 64
# Fronts are remembered, since a shape needs those of its sides again and again.
_MOST_ENTRIES_KEPT, _MOST_FRONTS_KEPT = 2**20, 64

# A provider that builds on the best set of its own size would otherwise ask without end.
_under_way: ContextVar[tuple[Size, ...]] = ContextVar("under_way", default=())


def survey(shape: Size, phases: int | None, count: int | None) -> Front:
    """Return the measured sets that nothing beats among those of this alphabet and count."""
    require_entries(count or 2, *shape)
    kept: dict[object, Front] = active()._memo.setdefault(survey, {})
    key = (shape, phases, count)
    if shape in _under_way.get():
        return []
    if (front := kept.pop(key, None)) is None:
        # Binary and quaternary sets always take part, so a wider alphabet never does worse.
        narrower = [q for q in (2, 4) if q != phases and (phases or q) % q == 0]
        found = [each for q in narrower[-1:] for each in survey(shape, q, count)]
        token = _under_way.set((*_under_way.get(), shape))
        try:
            front = unbeaten(
                itertools.chain(found, _measured(shape, phases, count, narrower, found))
            )
        finally:
            _under_way.reset(token)
    if math.prod(shape) <= _MOST_ENTRIES_KEPT:
        kept[key] = front
        for old in list(kept)[:-_MOST_FRONTS_KEPT]:
            kept.pop(old, None)
    return front


def _measured(
    shape: Size, phases: int | None, count: int | None, narrower: list[int], found: Front
) -> Iterator[tuple[Merit, CodeSet]]:
    """Build the offers whose promises nothing beats, and then others while the budget lasts."""
    offers = [
        offer
        for offer in _in_turns(active().offers(shape, phases, limit=_OFFERS_FROM_EACH))
        if count in (None, offer.count) and offer.phases not in narrower
    ]
    known: list[tuple[Merit, Offer | None]] = [(merit, None) for merit, _ in found]
    promises = [(Merit.promised(offer), offer) for offer in offers]
    needed = {offer for _, offer in unbeaten(known + promises)}
    entries, sets = _BUDGET[len(shape)]
    while offer := next(
        (o for o in offers if o in needed or (sets > 0 and o.count * math.prod(shape) <= entries)),
        None,
    ):
        offers.remove(offer)
        entries, sets = entries - offer.count * math.prod(shape), sets - 1
        if (codes := _built(offer, shape)) is not None:
            yield Merit.of(codes), codes
        else:
            # A false promise may have hidden true ones.
            promises = [each for each in promises if each[1] is not offer]
            needed = {offer for _, offer in unbeaten(known + promises)}


def _in_turns(offers: list[Offer]) -> list[Offer]:
    """Take each provider's first offer, then each one's second, and so on, without repeats."""
    by_provider: dict[str, dict[Recipe, Offer]] = defaultdict(dict)
    for offer in offers:
        by_provider[offer.recipe.name].setdefault(offer.recipe, offer)
    turns = itertools.zip_longest(*(each.values() for each in by_provider.values()))
    # Of two equal sets the first stays, so that should be the one that is simpler to write.
    return [
        o for turn in turns for o in sorted(filter(None, turn), key=lambda o: len(str(o.recipe)))
    ]


def _built(offer: Offer, shape: Size) -> CodeSet | None:
    """Build an offer. One plugin's fault must not cost the user the others' answers."""
    try:
        codes = active().build(offer)
        if codes.shape != shape:
            raise ZcaqError(f"it was offered at size {size_text(shape)}, but is {describe(codes)}.")
    except ZcaqError as error:
        log.warning("left out %s: %s", shorten(str(offer.recipe), 120), error)
        return None
    return codes
