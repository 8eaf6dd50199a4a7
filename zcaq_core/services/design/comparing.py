"""The answers of ``zcaq compare``, in words and as JSON."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from zcaq_core import algebra
from zcaq_core.algebra.kinds import KINDS, TYPE1, Kind
from zcaq_core.algebra.matching import Operations, allowance, operations_between
from zcaq_core.model.alphabet import roots
from zcaq_core.model.codebook import Built, Codebook, users_of
from zcaq_core.model.codes import describe
from zcaq_core.model.errors import LimitError, listing, size_text
from zcaq_core.model.limits import MAX_PHASES
from zcaq_core.registry.offers import BY_CORRELATION, BY_ZONE
from zcaq_core.registry.registry import active, names_of
from zcaq_core.services.design import design_report
from zcaq_core.services.design.listings import design_table
from zcaq_core.services.design.rivals import (
    BETTER,
    EQUAL,
    NO_RIVAL,
    TRADE_OFF,
    WORSE,
    Standing,
    pmepr_error,
    standing,
)
from zcaq_core.services.printing import table
from zcaq_core.services.remarks import with_wider_kinds
from zcaq_core.services.reports import Report, notes_on
from zcaq_core.services.showing import member_name

_MOST_NAMED, _MOST_RIVALS = 16, 12
_SCOPE = "among the installed families only, which are not the whole literature"
_MISSING = 'the table "What is missing" in docs/families.md, for published sets that zcaq lacks'
_VERDICTS = {
    WORSE: "{} beats it",
    EQUAL: "{} has the same {} and PMEPR, and nothing installed beats it",
    TRADE_OFF: "nothing installed beats it, but it does not beat {}",
    BETTER: "it beats everything installed",
    NO_RIVAL: "nothing installed offers such a set",
}


class Answer(NamedTuple):
    """One result in two forms."""

    text: str
    record: dict[str, Any]


class _Unit(NamedTuple):
    text: str
    value: complex


def compare_two(
    mine: Built, other: Built, names: list[str], zone_kind: str | None, by: str | None
) -> Answer:
    """Say whether two sets or codebooks are equivalent, and by which operations or why not."""
    reports = [design_report(each, zone_kind, by or BY_ZONE) for each in (mine, other)]
    found = operations_between(mine, other)
    steps = [] if found is None else list(_steps(found, mine, other))
    reason = None if found else _difference(mine, other)
    if reason:
        lines = [f"not equivalent: {reason}"]
    elif steps:
        lines = ["equivalent: these steps turn the first into the second", _numbered(steps)]
    else:
        lines = ["equivalent: they have the same entries"]
    notes = list(_caveats(mine, other, found))
    if found and reports[0].metrics["zones"] != reports[1].metrics["zones"] and zone_kind:
        notes.append("The steps keep a Type-I zone, but need not keep one of this kind.")
    record = {
        "equivalent": found is not None,
        "operations": found and [step.record for step in steps],
        "reason": reason,
        "notes": notes,
        "mine": reports[0].as_dict(),
        "other": reports[1].as_dict(),
    }
    return Answer("\n".join([*lines, *notes, "", design_table(reports, names=names)]), record)


def compare_with_offers(
    mine: Built, name: str, zone_kind: str | None, by: str | None, any_phases: bool
) -> Answer:
    """Give a verdict on a set or codebook, beside the best on offer."""
    remarks, judged_as, proved = [], "", ""
    flags = _overlooked_flags(mine, zone_kind)
    if flags:
        advice = f"to judge yours by its other kind of zone, give {listing(flags, 'or')}"
        remarks.append(("zone kind", f"Type-I, which is the default; {advice}"))
        judged_as, proved = " as a Type-I set", "for Type-I zones, "
    if by is None and _has_no_zone_to_speak_of(mine, zone_kind or "type1"):
        by = BY_CORRELATION
        zone = size_text(algebra.zone(mine, zone_kind or "type1"))
        remarks.append(("judged by", f"{by}, since its zone is {zone}; --by zone judges by that"))
    by = by or BY_ZONE
    result = standing(mine, zone_kind, by, any_phases)
    verdict = result.verdict
    twin, found = result.equivalent or (None, None)
    steps = [] if found is None else list(_steps(found, mine, twin))
    decisive = result.rivals[result.decisive].recipe if result.rivals else ""
    proved += _proved(result)
    rows = [
        ("codebook" if isinstance(mine, Codebook) else "set", describe(mine)),
        ("verdict", f"{verdict}{judged_as}: {_VERDICTS[verdict].format(decisive, by)}"),
        *remarks,
        ("equivalent", _novelty(result, bool(steps))),
        *(("", line) for line in _numbered(steps).splitlines()),
        *(("left out", f"{family}, which is taken to be yours") for family in result.left_out),
        ("scope", _SCOPE),
        *([("see also", _MISSING)] if verdict in (BETTER, NO_RIVAL) else []),
        ("proved", proved),
    ]
    record = {
        "verdict": verdict,
        "by": by,
        "scope": _SCOPE,
        "mine": result.mine.as_dict(),
        "rivals": [each.as_dict() for each in result.rivals],
        "outcomes": result.outcomes,
        "equivalent_to": None if twin is None else str(twin.recipe),
        "operations": found and [step.record for step in steps],
        "undecided": result.undecided,
        "left_out": result.left_out,
        "proved": proved,
    }
    return Answer(f"{_rivals_table(result, name)}\n\n{table(rows)}", record)


def _overlooked_flags(codes: Built, zone_kind: str | None) -> list[str]:
    """Return the flags that a set's notes name, for the kinds that it claims or plainly has."""
    notes = [] if zone_kind else notes_on(Report(with_wider_kinds(codes), {}))
    flags = [f"--zone-kind {name}" for name in KINDS]
    return [flag for flag in flags if any(note.endswith(flag) for note in notes)]


def _rivals_table(result: Standing, name: str) -> str:
    """Whatever is cut from a long table, the rival that decides stays in it."""
    total = len(result.rivals)
    kept = [n for n in range(total) if n < _MOST_RIVALS or n == result.decisive]
    shown = [result.mine, *(result.rivals[n] for n in kept)]
    outcomes = {"yours is": ["", *(result.outcomes[n] for n in kept)]}
    text = design_table(shown, outcomes, names=[f"yours: {name}"])
    if len(kept) < total:
        text += f"\n... and {total - len(kept)} more; --json gives them all"
    return text


def _has_no_zone_to_speak_of(codes: Built, zone_kind: str) -> bool:
    """Tell whether a set's zone is 0 or 1 and could be wider, and its largest sum can be had."""
    kind = Kind.of(zone_kind)
    measurable = bool(names_of(active()).matches("metric", f"zcaq.{BY_CORRELATION}"))
    narrow = math.prod(algebra.zone(codes, zone_kind)) < min(2, math.prod(codes.shape))
    # The largest sum says nothing of the sums between members, which a cross zone is about.
    return measurable and narrow and not kind.has_second_sum


def _novelty(result: Standing, by_steps: bool) -> str:
    if result.equivalent:
        how = "by these steps" if by_steps else "which has the same entries"
        return f"to {result.equivalent[0].recipe}, {how}"
    if result.undecided:
        return f"undecided for {listing(result.undecided)}: the search is past its limit"
    return (
        "to none of the offers tried; it may still be a set that a family builds but does not offer"
    )


def _proved(result: Standing) -> str:
    """Say what the size alone proves, and point to what the providers of the rivals add."""
    mine, kind = result.mine, Kind.of(result.mine.zone_kind or "type1")
    widest, facts = kind.widest(mine.codes.shape, mine.codes.count), []
    if any(each.metrics["zone"] == widest for each in [mine, *result.rivals]):
        facts.append(f"no {kind.naming()} is wider than {size_text(widest)}")
    if any(map(notes_on, result.rivals)):
        caution = "" if kind is TYPE1 else "; a proof about a plain zone is for Type-I only"
        facts.append(f"what the notes on the rivals state as proved{caution}")
    return ", and ".join(facts) or "nothing is on record for this size, count and alphabet"


def _difference(mine: Built, other: Built) -> str:
    """Name the plainest thing that equivalent sets would share, and these do not."""
    if len({(users_of(each), each.count, each.shape) for each in (mine, other)}) > 1:
        return f"one is {describe(mine)}, and the other {describe(other)}"
    if algebra.zones(mine) != algebra.zones(other):
        return "their Type-I zones differ"
    one, two = algebra.pmepr(mine), algebra.pmepr(other)
    if abs(one - two) > pmepr_error(mine, one) + pmepr_error(other, two):
        return "their PMEPRs differ"
    return "they agree in Type-I zone and PMEPR, but no operations turn one into the other"


def _caveats(mine: Built, other: Built, found: Operations | None) -> Iterator[str]:
    if found and not (mine.phases and other.phases):
        yield f"Entries count as equal within {allowance(mine, other):.2g}, from their tolerances."
    if found or len(mine.shape) == 1:
        return
    data = mine._data
    turned = data.swapaxes(-1, -2)
    for how, moved in [
        ("mirrored left to right", data[..., ::-1]),
        ("transposed", turned),
        ("turned by a right angle", turned[..., ::-1]),
    ]:
        with suppress(LimitError):
            if operations_between(type(mine)(moved, mine.phases, mine.tolerance), other):
                yield f"But they are equivalent once every array of the first is {how}."
                return


def _steps(found: Operations, mine: Built, other: Built) -> Iterator[Answer]:
    """Yield the operations that change anything."""
    members = [member_name(mine, m) for m in range(mine.count)]
    phases = math.lcm(mine.phases or 0, other.phases or 0)
    if found.conjugate:
        yield Answer("conjugate every entry", {"operation": "conjugate"})
    if found.tilde:
        every = len(found.tilde) == mine.count
        which = "every member" if every else _some([members[m] for m in found.tilde])
        verb = "reverse" if mine.phases == 2 else "conjugate and reverse"
        axes = " on both axes" if len(mine.shape) == 2 else ""
        yield Answer(f"{verb} {which}{axes}", {"operation": "tilde", "members": found.tilde})
    for axis, value in enumerate(found.ramp):
        w = _unit(value, phases)
        if w.text != "1":
            part = ("row", "column")[axis] if len(mine.shape) == 2 else "entry"
            text = (
                f"multiply {part} n of every member by w**n, where w = {w.text} and n starts at 0"
            )
            yield Answer(text, {"operation": "ramp", "axis": axis, "w": w.value})
    yield from _scalings_and_orders(found, members, phases)


def _scalings_and_orders(found: Operations, members: list[str], phases: int) -> Iterator[Answer]:
    users = [f"user {k}" for k in range(len(found.user_order))]
    for of, names, units in [
        ("members", members, found.factors),
        ("users", users, found.user_factors),
    ]:
        factors = [_unit(each, phases) for each in units]
        scaled = [f"{n} by {f.text}" for n, f in zip(names, factors, strict=True) if f.text != "1"]
        if scaled:
            values = [each.value for each in factors]
            record = {"operation": "scale", "of": of, "factors": values}
            yield Answer(f"multiply {_some(scaled)}", record)
    for of, names, order in [("members", members, found.order), ("users", users, found.user_order)]:
        if order != sorted(order):
            text = f"put the {of} in the order {_some([names[n] for n in order])}"
            yield Answer(text, {"operation": "reorder", "of": of, "order": order})


def _unit(value: complex, phases: int) -> _Unit:
    """Write a unit, as a root of unity if it is one. Between sets over ``phases`` it must be."""
    turns = float(-np.angle(value) / (2 * np.pi))
    near = Fraction(turns).limit_denominator(phases or MAX_PHASES)
    if not phases and abs(near - turns) > 1e-13:
        return _Unit(f"exp(-2 pi i * {turns % 1:.12g})", complex(value))
    near %= 1
    if (4 * near).denominator == 1:
        quarter = int(4 * near)
        return _Unit(("1", "-j", "-1", "j")[quarter], complex(roots(4)[quarter]))
    return _Unit(f"exp(-2 pi i * {near})", complex(np.exp(-2j * np.pi * float(near))))


def _some(items: list[str]) -> str:
    if len(items) <= _MOST_NAMED:
        return ", ".join(items)
    return f"{', '.join(items[:_MOST_NAMED])}, ... (--json gives them all)"


def _numbered(steps: list[Answer]) -> str:
    return "\n".join(f"{n}. {step.text}" for n, step in enumerate(steps, 1))
