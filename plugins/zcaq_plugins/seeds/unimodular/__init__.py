"""Golay pairs with unrestricted phases, at every length up to 1,024 and at many beyond.

The pairs of odd length come from a table. Doubling gives the even lengths, and Turyn's product
multiplies two lengths at the price of one factor of 2.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

import zcaq_core as zcaq
from zcaq_core import CodeSet, algebra
from zcaq_plugins.common.nearest_sizes import nearest_lengths
from zcaq_plugins.seeds.golay import double, golay_phases, kernel
from zcaq_plugins.seeds.unimodular.table import LENGTHS, stored_pair


def unimodular_golay(length: int) -> CodeSet:
    """A Golay pair with unrestricted phases, at every length up to 1,024 and many beyond.

    Its zone is full and its PMEPR is at most 2. Where the length is 1, 3 or 5 times a power of
    two, the pair is binary or quaternary.

    Args:
        length: 2**k times a product of at most k + 1 odd numbers up to 1,023.
    """
    if not has_unimodular(length):
        raise _refusal(length)
    first, *others = _odd_factors(length)
    pair = _odd_pair(first)
    for factor in others:
        pair = algebra.turyn_product(pair, double(_odd_pair(factor)))
    while pair.shape[0] < length:
        pair = double(pair)
    return pair.claiming(zone=length, pmepr_bound=2)


def has_unimodular(length: int) -> bool:
    """Tell whether `unimodular_golay` has this length, without loading the table.

    If it also has half the length, the pair is doubled last, and so is sign-related.

    >>> has_unimodular(1023), has_unimodular(1025), has_unimodular(2050)
    (True, False, True)
    """
    return length > 0 and bool(_odd_factors(length))


def _odd_pair(length: int) -> CodeSet:
    return stored_pair(length) if length in LENGTHS else kernel(length)


def _odd_factors(length: int) -> tuple[int, ...]:
    """Return the fewest stored lengths that multiply to the odd part, or none if it takes too many.

    Recipes rest on this choice, so it must never change.
    """
    twos = (length & -length).bit_length() - 1
    factors = _fewest_factors(length >> twos)
    return factors if len(factors) <= twos + 1 else ()


@lru_cache(maxsize=2**14)
def _fewest_factors(odd: int) -> tuple[int, ...]:
    if odd <= LENGTHS[-1]:
        return (odd,)
    divisors = [d for d in range(LENGTHS[-1], 1, -2) if odd % d == 0]
    ways = [(d, *_fewest_factors(odd // d)) for d in divisors]
    return min((way for way in ways if math.prod(way) == odd), key=len, default=())


def _refusal(length: int) -> zcaq.UnavailableError:
    # The next power of two is never further away than this.
    within = abs(length) + 1
    return zcaq.UnavailableError(
        f"the table ends at {LENGTHS[-1]:,}, and no product of its pairs has length {length}. "
        f"'zcaq optimize {length}' searches for a pair numerically.",
        nearest_lengths(length, has_unimodular, within),
    )


def offers(length: int, phases: int | Literal["any"] | None) -> Iterator[zcaq.Offer]:
    # Where golay has the length, its finite alphabet is the better one.
    if phases == "any" and has_unimodular(length) and not golay_phases(length):
        yield zcaq.Offer(f"unimodular_golay({length})", zone=length, pmepr_bound=2, phases=None)


@zcaq.hookimpl
def zcaq_seed_providers() -> list[zcaq.SeedProvider]:
    examples = ["unimodular_golay(7)", "unimodular_golay(46)"]
    return [zcaq.SeedProvider(unimodular_golay, offers=offers, examples=examples)]
