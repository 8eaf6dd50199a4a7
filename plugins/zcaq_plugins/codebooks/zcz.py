"""ZCZ sequence sets: one sequence for each user, and a periodic zone that they all share."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

import zcaq_core as zcaq
from zcaq_core import Codebook, Offer, Recipe
from zcaq_plugins.codebooks.binary import code_digits, has_code
from zcaq_plugins.codebooks.butson import MAX_PHASES, alphabets, divisors, over
from zcaq_plugins.codebooks.mates import mates
from zcaq_plugins.common.boolean import MAX_ENTRIES
from zcaq_plugins.seeds.golay import golay, golay_phases
from zcaq_plugins.seeds.other_zones.zadoff_chu import TOLERANCE, require_root

Construction = Literal["complete", "shifts", "comb"]


class _Plan(NamedTuple):
    """A construction for ``order`` users, of whom the first are kept."""

    construction: Construction
    zone: int
    phases: int
    order: int


def zcz(
    users: int,
    length: int,
    phases: int | None = None,
    *,
    construction: Construction | None = None,
    root: int = 1,
) -> Codebook:
    """A ZCZ sequence set: K users with one sequence each, and a periodic zone of up to L/K.

    With "complete", user k has the members of a complete code end to end, and then the same with
    every other member negated. The zone is L/(2K) + 1 and the set can be binary; if K and L are
    powers of 2, the PMEPR is at most 2. With "shifts", the users have cyclic shifts of one perfect
    sequence, as in PRACH. The zone is L/K rounded down, which is the Tang-Fan-Matsufuji bound.
    With "comb", each user has frequencies of its own, so that the periodic cross sums vanish at
    every shift, at the price of a PMEPR of K or more.

    Args:
        users: K.
        length: Any L from K up. A binary set needs a multiple of 2K or so.
        phases: Keep to this alphabet; by default the smallest that gives the widest zone.
        construction: Take this one only.
        root: Raise every entry to this power, which has no factor in common with the length.

    Returns:
        The codebook, with a count of 1.

    Examples:
        >>> zcaq.measure(zcaq.build("zcz(8, 256, phases=2)"), "zone", kind="periodic")
        (17,)
    """
    if users > length:
        raise zcaq.UnavailableError(
            f"at most {length} sequences of length {length} can be orthogonal, got {users}.", ()
        )
    require_root(root, length)
    plan = _widest(users, length, phases, construction)
    if plan is None:
        raise _refusal(users, length, phases, construction)
    build = {"complete": _from_complete_code, "shifts": _shifts, "comb": _comb}[plan.construction]
    q = plan.phases
    digits = build(plan, users, length)[:, None] * np.int64(root % q) % q
    if q <= MAX_PHASES:
        book = Codebook.from_digits(digits, q)
    else:
        book = Codebook.from_values(np.exp(-2j * np.pi * digits / q), tolerance=TOLERANCE)
    if plan.zone == length // users and users > 1:
        book = book.claiming(
            note=f"no {users} sequences of length {length} share a periodic zone wider than "
            f"{plan.zone}, by the Tang-Fan-Matsufuji bound K Z <= L"
        )
    bound = 2 if _is_golay(plan) else None
    return book.claiming(zone=plan.zone, zone_kind="periodic", pmepr_bound=bound)


def _from_complete_code(plan: _Plan, users: int, length: int) -> NDArray[Any]:
    """Where two members meet, the cross terms of the second half cancel those of the first."""
    order, block, q = plan.order, plan.zone - 1, plan.phases
    if _is_golay(plan):
        # A pair and its mate in turn, under Golay signs, make a Golay sequence of every user's.
        code = over(mates(golay(block), order), q)[:users]
    else:
        code = code_digits(order, block, q)[:users]
    negated = code.copy()
    negated[:, 1::2] += q // 2
    return np.concatenate([code, negated], axis=1).reshape(users, length)


def _is_golay(plan: _Plan) -> bool:
    if plan.construction != "complete" or plan.order.bit_count() > 1:
        return False
    return golay_phases(plan.zone - 1, plan.phases) is not None


def _shifts(plan: _Plan, users: int, length: int) -> NDArray[Any]:
    every_shift = sliding_window_view(np.tile(_perfect(length), 2), length)
    return every_shift[:: plan.zone][:users]


def _comb(plan: _Plan, users: int, length: int) -> NDArray[Any]:
    repeated = np.tile(_perfect(plan.zone), plan.order)
    tones = np.outer(np.arange(users), np.arange(length)) % length
    return repeated * (plan.phases // _perfect_phases(plan.zone)) + tones * (plan.phases // length)


def _square_part(length: int) -> tuple[int, int]:
    """Return s and m, where the length is s m**2 and m is as large as can be."""
    m = max(d for d in divisors(length) if length % d**2 == 0)
    return length // m**2, m


def _perfect_phases(length: int) -> int:
    s, m = _square_part(length)
    return 2 * s * m if length % 4 == 2 else s * m


def _perfect(length: int) -> NDArray[Any]:
    """Return a sequence with a full periodic zone, as digits over `_perfect_phases`.

    Entry k m + j is that of a Zadoff-Chu sequence of length s at k, turned by k j / (s m).
    It is Frank's sequence if s is 1, and Zadoff and Chu's if m is 1.
    """
    s, m = _square_part(length)
    k, j = np.divmod(np.arange(length, dtype=np.int64), m)
    turns = (m * k * (k + s % 2) + 2 * k * j) % (2 * s * m)
    return np.asarray(turns // (2 * s * m // _perfect_phases(length)))


def _plans(users: int, length: int, phases: int | None) -> list[_Plan]:
    """Return the widest plan of each construction in each alphabet."""
    orders = [d for d in divisors(length) if d >= users]
    if not orders:
        return []
    teeth = length // orders[0]
    plans = [
        _Plan("shifts", length // users, max(2, _perfect_phases(length)), users),
        _Plan("comb", teeth, int(np.lcm(max(2, length), _perfect_phases(teeth))), orders[0]),
    ]
    even = [d for d in orders if d % 2 == 0 and length % (2 * d) == 0 and d * length <= MAX_ENTRIES]
    for q in alphabets(phases, length):
        codes = (d for d in even if has_code(d, length // (2 * d), q))
        order = next(codes, None)
        if order and q % 2 == 0:
            plans.append(_Plan("complete", length // (2 * order) + 1, q, order))
    return [plan for plan in plans if (phases or plan.phases) % plan.phases == 0]


def _widest(users: int, length: int, phases: int | None, construction: str | None) -> _Plan | None:
    plans = [p for p in _plans(users, length, phases) if construction in (None, p.construction)]
    return min(plans, key=lambda plan: (-plan.zone, plan.phases), default=None)


def _refusal(
    users: int, length: int, phases: int | None, construction: str | None
) -> zcaq.UnavailableError:
    within = "" if phases is None else f" in {phases} phases"
    within += "" if construction is None else f' by "{construction}"'
    q = _perfect_phases(length)
    return zcaq.UnavailableError(
        f"no set of {users} sequences of length {length} is on offer{within}. "
        f"zcz({users}, {length}) has zone {length // users}, in {q:,} phases."
    )


def offers(
    length: int, users: int, phases: int | None, count: int | None, zone_kind: str
) -> Iterator[Offer]:
    if zone_kind != "periodic" or count not in (None, 1):
        return
    fewest = None
    for plan in sorted(_plans(users, length, phases), key=lambda plan: (-plan.zone, plan.phases)):
        # A narrower zone is worth offering only for fewer phases.
        if fewest is None or plan.phases < fewest:
            fewest = plan.phases
            q = fewest if fewest <= MAX_PHASES else None
            recipe = Recipe.call("zcz", users, length, **({"phases": q} if q else {}))
            yield Offer(recipe, zone=plan.zone, zone_kind=zone_kind, phases=q, count=1, users=users)


@zcaq.hookimpl
def zcaq_codebook_constructors() -> list[zcaq.CodebookConstructor]:
    examples = ["zcz(4, 32, phases=2)", "zcz(5, 63)", 'zcz(3, 12, construction="comb")']
    return [zcaq.CodebookConstructor(zcz, offers=offers, examples=examples)]
