"""The path pair, a generalised Boolean function that several families cut to their own lengths.

It is not a plugin. Bit ``x_k`` of an index counts from the least significant, ``x_1``.
"""

import hashlib
import itertools
from collections.abc import Callable, Iterator, Sequence

import numpy as np

import zcaq_core as zcaq
from zcaq_core import CodeSet


def even_phases(phases: int | None) -> int:
    """Return the alphabet of a family that needs -1 among its entries: binary unless told."""
    if phases is not None and phases % 2:
        raise zcaq.UnavailableError(f"phases must be even, got {phases}.", ())
    return phases or 2


def ordering(given: Sequence[int] | None, default: Sequence[int], name: str = "pi") -> list[int]:
    """Return ``given`` if it holds the same numbers as ``default``, or the default for `None`."""
    if given is not None and sorted(given) != sorted(default):
        raise zcaq.ZcaqError(f"{name} must be an ordering of {sorted(default)}, got {list(given)}.")
    return list(default if given is None else given)


def coefficients(g: Sequence[int] | None, m: int, phases: int) -> list[int]:
    """Return ``g_0 .. g_m``. By default they are 0, but for a ``g_1 = 1`` that uses the alphabet."""
    if g is None:
        return [int(k == min(1, m) and phases > 2) for k in range(m + 1)]
    if len(g) != m + 1:
        raise zcaq.ZcaqError(f"g must have the {m + 1} numbers g_0 to g_{m}, got {len(g)}.")
    return [k % phases for k in g]


def path_pair(pi: Sequence[int], g: Sequence[int] | None, length: int, phases: int) -> CodeSet:
    """Return the first ``length`` entries of the pair ``(f, f + h * x_pi(1))``, where h = q/2 and

    ``f = h * sum_k x_pi(k) x_pi(k+1) + sum_k g_k x_k + g_0``.

    >>> path_pair([1, 2], None, 4, 2).digits.tolist()
    [[0, 0, 0, 1], [0, 1, 0, 0]]
    """
    g = coefficients(g, len(pi), phases)
    index = np.arange(length, dtype=np.uint32)
    half = phases // 2
    f = np.full(length, g[0], np.int32)
    first = previous = np.zeros(length, np.int16)
    for step, k in enumerate(pi):
        bit = ((index >> (k - 1)) & 1).astype(np.int16)
        f += bit * (half * previous + g[k])
        first, previous = first if step else bit, bit
    return CodeSet.from_digits([f, f + half * first], phases)


class Draws:
    """Arbitrary choices that are the same on every machine, for trying free parameters."""

    def __init__(self, seed: object) -> None:
        self._labels = (f"{seed}:{count}".encode() for count in itertools.count())

    def below(self, limit: int) -> int:
        """Return one of 0 to ``limit - 1``."""
        return int.from_bytes(hashlib.blake2b(next(self._labels), digest_size=8).digest()) % limit

    def shuffled(self, items: Sequence[int]) -> list[int]:
        """Return ``items`` in some order."""
        return sorted(items, key=lambda _: self.below(2**60))

    def g(self, m: int, phases: int) -> list[int]:
        """Return some ``g_0 .. g_m``. The constant g_0 changes no PMEPR, so it stays 0."""
        return [0, *(self.below(phases) for _ in range(m))]


def varied_offers(
    name: str,
    size: Sequence[int],
    phases: int | None,
    zone: Sequence[int],
    bound: float | None,
    vary: Callable[[Draws, int], dict[str, object]],
) -> Iterator[zcaq.Offer]:
    """Offer a family's default call, and then without end others whose keywords come from ``vary``."""
    if phases is not None and phases % 2:
        return
    q = phases or 2
    alphabet = {"phases": q} if q > 2 else {}
    draws = Draws((name, *size, q))
    for keywords in itertools.chain([{}], (vary(draws, q) for _ in itertools.count())):
        recipe = zcaq.Recipe.call(name, *size, **alphabet, **keywords)
        yield zcaq.Offer(recipe, zone=zone, pmepr_bound=bound, phases=q)
