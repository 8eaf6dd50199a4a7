"""Golay pairs of every known binary and quaternary length.

Binary pairs are known for ``2**a * 10**b * 26**c`` (Golay; Turyn). Quaternary pairs are known when
the length is a product of kernels with at most one more from {3, 5, 11, 13} than from {2, 10, 26}
(Craigen, Holzmann and Kharaghani).
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, reduce

import numpy as np

import zcaq_core as zcaq
from zcaq_core import CodeSet, algebra

BINARY_KERNELS = {
    1: ("+", "+"),
    2: ("++", "+-"),
    10: ("++-+-+--++", "++-+++++--"),
    26: ("++++-++--+-+-+--+-+++--+++", "++++-++--+-+++++-+---++---"),
}
QUATERNARY_KERNELS = {
    3: ("002", "030"),
    5: ("11020", "10012"),
    11: ("01202132110", "00333001202"),
    13: ("0001200302031", "0122212003203"),
}
# Exhaustive searches have found every length with a pair, up to these.
_SETTLED = {2: 105, 4: 28}
_LONGEST = 2**27
VARIANTS = 64


def from_signs(*sequences: str) -> CodeSet:
    """Return the binary set spelt with ``+`` and ``-``."""
    return CodeSet.from_digits([["+-".index(sign) for sign in text] for text in sequences], 2)


@cache
def kernel(length: int) -> CodeSet:
    """Return the Golay pair of a length that is not a product of shorter ones."""
    if length in BINARY_KERNELS:
        return from_signs(*BINARY_KERNELS[length])
    return CodeSet.from_digits([list(map(int, text)) for text in QUATERNARY_KERNELS[length]], 4)


def factorise(length: int) -> tuple[list[int], list[int]] | None:
    """Split ``length`` into binary and quaternary kernels, with as few quaternary as can be.

    >>> factorise(60), factorise(7)
    (([10, 2], [3]), None)
    """
    powers = {}
    for prime in (2, 3, 5, 11, 13):
        powers[prime] = 0
        while length % prime == 0:
            length //= prime
            powers[prime] += 1
    if length != 1:
        return None
    tens = min(powers[5], powers[2])
    twenty_sixes = min(powers[13], powers[2] - tens)
    binary = [26] * twenty_sixes + [10] * tens + [2] * (powers[2] - tens - twenty_sixes)
    left = {3: powers[3], 5: powers[5] - tens, 11: powers[11], 13: powers[13] - twenty_sixes}
    return binary, [prime for prime, count in left.items() for _ in range(count)]


def kernel_phases(sides: Sequence[int], phases: int | None) -> int | None:
    """Return the smallest alphabet, inside ``phases``, in which kernels multiply to these sides."""
    binary = quaternary = 0
    for side in sides:
        kernels = factorise(side) if side > 0 else None
        if kernels is None:
            return None
        binary, quaternary = binary + len(kernels[0]), quaternary + len(kernels[1])
    needed = 4 if quaternary else 2
    return needed if quaternary <= binary + 1 and (phases or needed) % needed == 0 else None


@lru_cache(maxsize=2**14)
def golay_phases(length: int, phases: int | None = None) -> int | None:
    """Return the smallest alphabet, inside ``phases``, with a known Golay pair of this length."""
    return kernel_phases([length], phases)


@cache
def kernel_products() -> tuple[int, ...]:
    """Return every product of kernel lengths up to 2**27, from 1 up."""
    products = [1]
    for prime in (2, 3, 5, 11, 13):
        powers = [prime**k for k in range(_LONGEST.bit_length())]
        products = [n * power for n in products for power in powers if n * power <= _LONGEST]
    return tuple(sorted(products))


def golay_lengths(phases: int | None = None, up_to: int = _LONGEST) -> Iterator[int]:
    """Yield every length with a known Golay pair inside ``phases``, from 1 up."""
    candidates = itertools.takewhile(lambda n: n <= up_to, kernel_products())
    return (n for n in candidates if golay_phases(n, phases))


def multiply(binary: Sequence[CodeSet], others: Sequence[CodeSet]) -> CodeSet:
    """Multiply Golay pairs, of sequences or arrays. Joining two others uses up a binary one."""
    spare = list(binary)
    pair = others[0] if others else spare.pop(0) if spare else kernel(1)
    for other in others[1:]:
        pair = algebra.join_pairs(pair, other, spare.pop())
    return reduce(algebra.turyn_product, spare, pair)


def double(pair: CodeSet) -> CodeSet:
    """Return the Golay pair ``(x|y, x|-y)``, twice as long as ``(x, y)``.

    The cross terms of the two concatenations have opposite signs, so they cancel.

    >>> algebra.zone(double(golay(10)))
    (20,)
    """
    x, y = algebra.members(pair)
    return algebra.concatenate(algebra.gather(x, x), algebra.gather(y, algebra.negate(y)))


def golay(length: int, phases: int | None = None, *, variant: int = 0) -> CodeSet:
    """A Golay pair: binary wherever a binary one is known, and otherwise quaternary.

    Its zone is full and its PMEPR is at most 2. Powers of two give the Rudin-Shapiro pair.

    Args:
        length: 2**a * 10**b * 26**c for a binary pair; factors 3, 5, 11 and 13 need 4 phases.
        phases: Keep to the roots of unity of this order.
        variant: One of 64 equivalent pairs. Its bits, from the lowest, negate x, negate y,
            conjugate and reverse x, do so to y, swap the two, and negate every other entry.
    """
    if not 0 <= variant < VARIANTS:
        raise zcaq.ZcaqError(f"variant must be from 0 to {VARIANTS - 1}, got {variant}.")
    kernels = factorise(length) if golay_phases(length, phases) else None
    if kernels is None:
        raise _refusal(length, phases)
    binary, quaternary = kernels
    joins = max(0, len(quaternary) - 1)
    doublings = min(binary.count(2), len(binary) - joins)
    factors = [kernel(n) for n in binary[: len(binary) - doublings]]
    pair = multiply(factors, [kernel(n) for n in quaternary])
    for _ in range(doublings):
        pair = double(pair)
    return (_equivalent(pair, variant) if variant else pair).claiming(zone=length, pmepr_bound=2)


def _equivalent(pair: CodeSet, variant: int) -> CodeSet:
    both = []
    for k, member in enumerate(algebra.members(pair)):
        signed = algebra.negate(member) if variant >> k & 1 else member
        both.append(algebra.tilde(signed) if variant >> (k + 2) & 1 else signed)
    pair = algebra.gather(*(both[::-1] if variant & 16 else both))
    if not variant & 32:
        return pair
    q = pair.phases or 2
    return CodeSet.from_digits(pair.digits + np.arange(pair.shape[0]) % 2 * (q // 2), q)


def require_golay(pair: CodeSet, length: int | None = None, phases: int | None = None) -> CodeSet:
    """Return the argument ``golay_pair``, if it is a Golay pair of this length and alphabet."""
    if pair.count != 2 or len(pair.shape) != 1 or length not in (None, pair.shape[0]):
        of_length = "" if length is None else f" of length {length}"
        raise zcaq.ZcaqError(f"golay_pair must be two sequences{of_length}, got {pair}.")
    if algebra.zone(pair) != pair.shape:
        raise zcaq.ZcaqError(
            f"golay_pair must have a full zone, but {pair} has zone {algebra.zone(pair)[0]}."
        )
    if phases is not None and (pair.phases is None or phases % pair.phases):
        raise zcaq.ZcaqError(f"golay_pair must keep to {phases} phases, got {pair}.")
    return pair


def _refusal(length: int, phases: int | None) -> zcaq.UnavailableError:
    # That family is built on this one.
    from zcaq_plugins.seeds.unimodular import has_unimodular

    q = phases or 4
    if q % 2:
        # The two end terms must cancel, and no sum of two roots of odd order is zero.
        verdict = "exists" if length > 1 else "is on offer"
        return zcaq.UnavailableError(f"no {q}-phase pair {verdict}; phases must be even.", ())
    kind = {2: "binary", 4: "binary or quaternary" if phases is None else "quaternary"}
    impossible = length <= _SETTLED.get(q, 0) or (q == 2 and not _binary_possible(length))
    fact = f"no {kind.get(q)} pair of length {length} {'exists' if impossible else 'is known'}."
    if q not in kind:
        fact = f"no binary or quaternary pair of length {length} is known inside {q} phases."
    if golay_phases(length):
        fact += f" golay({length}) is quaternary."
    limit = "" if phases is None else f", phases={phases}"
    advice = f"For the widest zone at this length, use best({length}{limit})."
    if phases is None and has_unimodular(length):
        advice += f" unimodular_golay({length}) has a full zone, with unrestricted phases."
    lengths = list(golay_lengths(phases, 2 * length))
    nearest = [n for n in lengths if n < length][-1:] + [n for n in lengths if n > length][:1]
    return zcaq.UnavailableError(f"{fact} {advice}", nearest)


def _binary_possible(length: int) -> bool:
    """Apply the two theorems: the length is even (Golay), with no prime factor of the form 4k + 3.

    The second is due to Eliahou, Kervaire and Saffari.
    """
    small = [d for d in range(1, math.isqrt(length) + 1) if length % d == 0]
    return length % 2 == 0 and all(3 not in (d % 4, length // d % 4) for d in small)


def offers(length: int, phases: int | None) -> Iterator[zcaq.Offer]:
    if alphabet := golay_phases(length, phases):
        yield zcaq.Offer(f"golay({length})", zone=length, pmepr_bound=2, phases=alphabet)


@zcaq.hookimpl
def zcaq_seed_providers() -> list[zcaq.SeedProvider]:
    return [zcaq.SeedProvider(golay, offers=offers, examples=["golay(32)", "golay(30)"])]
