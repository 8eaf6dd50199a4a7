"""Zadoff-Chu sequences, whose periodic autocorrelation is zero at every shift."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

import zcaq_core as zcaq
from zcaq_core import CodeSet

_MOST_PHASES = 1024
# The angles are reduced as integers, so an entry is off by a few roundings at any length.
TOLERANCE = 1e-14


def zadoff_chu(length: int, root: int = 1) -> CodeSet:
    """One Zadoff-Chu sequence, with a full periodic zone.

    Entry n is exp(-pi i u n (n + L mod 2) / L). It has L phases if L is odd, and 2L if L is even.
    Past 1,024 phases the entries are complex numbers, each within 1e-14 of its true value.

    Args:
        length: Any length L.
        root: The number u, which has no factor in common with L. Root 1 has a PMEPR near 1.8.

    Returns:
        A set of one sequence.

    >>> zadoff_chu(5, 2).digits.tolist()
    [[0, 2, 1, 2, 0]]
    """
    require_root(root, length)
    q, n = _phases(length), np.arange(length, dtype=np.int64)
    # Reducing before the root is applied keeps every product below 2**56.
    digits = (n * (n + 1) // 2 if length % 2 else n * n) % q * (root % q) % q
    if q <= _MOST_PHASES:
        sequence = CodeSet.from_digits([digits], q)
    else:
        sequence = CodeSet.from_values([np.exp(-2j * np.pi * digits / q)], tolerance=TOLERANCE)
    return sequence.claiming(zone=length, zone_kind="periodic")


def require_root(root: int, length: int) -> None:
    """Refuse a root that has a factor in common with the length."""
    common = math.gcd(root, length)
    if common != 1:
        other = next(u for u in itertools.count(abs(root) + 1) if math.gcd(u, length) == 1)
        raise zcaq.ZcaqError(
            f"root must have no factor in common with the length, but {root} and {length} share "
            f"{common}. Roots 1 and {other} would work."
        )


def _phases(length: int) -> int:
    return length if length % 2 and length > 1 else 2 * length


def offers(length: int, phases: int | None, zone_kind: str) -> Iterator[zcaq.Offer]:
    q = _phases(length) if _phases(length) <= _MOST_PHASES else None
    if zone_kind != "periodic" or (phases is not None and (q is None or phases % q)):
        return
    # Root -u gives the conjugate sequence, which has the same PMEPR.
    for root in range(1, max(1, length // 2) + 1):
        if math.gcd(root, length) == 1:
            recipe = f"zadoff_chu({length}, root={root})"
            yield zcaq.Offer(recipe, zone=length, zone_kind=zone_kind, phases=q, count=1)


@zcaq.hookimpl
def zcaq_seed_providers() -> list[zcaq.SeedProvider]:
    examples = ["zadoff_chu(63, 25)", "zadoff_chu(12)"]
    return [zcaq.SeedProvider(zadoff_chu, offers=offers, examples=examples)]
