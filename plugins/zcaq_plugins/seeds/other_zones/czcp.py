"""Cross Z-complementary pairs: weaves with nothing outside their parts.

Such a pair starts equal and ends opposite for w entries. So at the last w shifts both its sum and
``C_ab + C_ba`` vanish, and at the first w its sum vanishes as any weave's does.
"""

from collections.abc import Iterator, Sequence

import zcaq_core as zcaq
from zcaq_core import CodeSet, Recipe
from zcaq_plugins.common.golay_inputs import golay_alphabet
from zcaq_plugins.seeds.golay import golay_phases
from zcaq_plugins.seeds.weave.planning import LONGEST, MOST_PARTS, Plan, plans
from zcaq_plugins.seeds.weave.weaving import offer_of, recipe_of, require_choice, woven


def czcp(
    length: int,
    phases: int | None = None,
    *,
    most_parts: int | None = None,
    parts: Sequence[str | CodeSet] | None = None,
    variants: Sequence[int] | None = None,
) -> CodeSet | Recipe:
    """A cross Z-complementary pair of any even length.

    Its CZCP zone is the least width of its parts, which are those of weave. That is L/2, the most
    there can be, where L/2 is a Golay length. Given only a length, it finds the widest parts, tries
    orders and variants for a low PMEPR, and is recorded as what it chose.

    Args:
        length: Any even length up to 2**20, and past that the length of any one part.
        phases: Keep to this even alphabet; binary by default. A multiple of 4 allows more parts.
        most_parts: Choose at most this many parts, from 1 to 4. Fewer tend to a lower PMEPR.
        parts: The parts to lay, as for weave. They must add up to the length.
        variants: A number from 0 to 15 for each part, as for weave.

    Returns:
        The pair, or the recipe that names the parts chosen.

    >>> zcaq.measure(zcaq.build("czcp(48)"), "zone", kind="czcp")
    (23,)
    """
    q = golay_alphabet(phases)
    require_choice(most_parts, parts, variants)
    if length % 2:
        nearest = [n for n in (length - 1, length + 1) if 0 < n <= LONGEST]
        raise zcaq.UnavailableError(f"length must be even, got {length}.", nearest)
    if parts is not None:
        pair, width = woven(length, phases, parts, variants, cross=True)
        return pair.claiming(zone=width + 1).claiming(zone=width or None, zone_kind="czcp")
    if found := _plans(length, q, most_parts or MOST_PARTS):
        return recipe_of("czcp", found[0])
    advice = "past 2**20, give the parts" if length > LONGEST else "allow more parts"
    raise zcaq.UnavailableError(f"no pair of length {length} was found; {advice}.", ())


def _plans(length: int, phases: int, most: int) -> tuple[Plan, ...]:
    return plans(length, phases, most if length <= LONGEST else 1, cross=True)


def offers(length: int, phases: int | None, zone_kind: str) -> Iterator[zcaq.Offer]:
    if zone_kind == "czcp" and (phases or 2) % 2 == 0:
        q = golay_alphabet(phases)
        for plan in _plans(length, q, MOST_PARTS):
            yield offer_of("czcp", plan, q, plan.width, zone_kind)
        if length % 4 == 2 and (needed := golay_phases(length // 4, q)):
            # This is 1 narrower than base sequences, and its PMEPR is much lower.
            recipe = f"czcp({length}, parts=[odd({length // 2})])"
            yield zcaq.Offer(recipe, zone=length // 4, zone_kind=zone_kind, phases=needed)


@zcaq.hookimpl
def zcaq_seed_providers() -> list[zcaq.SeedProvider]:
    examples = ["czcp(48)", 'czcp(34, parts=["base 8"])']
    return [zcaq.SeedProvider(czcp, offers=offers, examples=examples)]
