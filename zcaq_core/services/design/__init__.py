"""Ask for a size, and get the sets that nothing on offer beats."""

import math
from contextlib import suppress
from numbers import Real

from zcaq_core.algebra.kinds import CZCP, KINDS
from zcaq_core.model.claims import SizeLike, as_count, as_size, fits
from zcaq_core.model.codebook import Built
from zcaq_core.model.errors import NotMetError, ZcaqError, counted, shorten, size_text
from zcaq_core.registry.offers import ANY, Phases, Request
from zcaq_core.services.design.candidates import survey
from zcaq_core.services.design.listings import Designs, design_table
from zcaq_core.services.design.merit import Wanted
from zcaq_core.services.reports import Report, all_distinct, report

_MOST_MISSES = 5


class NoDesignError(NotMetError):
    """Nothing on offer qualifies. ``nearest`` holds the sets that come closest."""

    nearest: tuple[Report, ...] = ()


def design(
    size: SizeLike,
    *,
    zone: SizeLike | None = None,
    pmepr: float | str | None = None,
    phases: Phases = None,
    count: int | None = None,
    zone_kind: str | None = None,
    users: int | None = None,
) -> list[Report]:
    """Return the sets that nothing beats on zone, PMEPR, alphabet and number of members together.

    Every installed plugin's offers take part. The widest zone comes first, and then the lowest
    PMEPR. Each figure is measured from the entries, and the same plugins give the same answer.

    Args:
        size: ``(rows, columns)`` or ``"24x32"`` for arrays, or a length for sequences.
        zone: Keep the sets that have at least this zone.
        pmepr: Keep the sets whose column PMEPR is at most this: a ratio, or text such as
            ``"3.5dB"``. A ratio of 2 is 3.0103 dB, which ``"3dB"`` does not allow.
        phases: Keep to the roots of unity of this order. With ``"any"``, the families whose phases
            are unrestricted take part too.
        count: Keep the sets with exactly this many members.
        zone_kind: The kind of zone to judge by: type1, which is the default, type2, czcp,
            periodic or odd_periodic.
        users: Find codebooks with at least this many users, in place of sets.

    Returns:
        A list with a `Report` for each set. It shows as one table.

    Raises:
        NotMetError: Nothing qualifies. The message shows the nearest misses.

    Examples:
        >>> first = design((7, 3), phases=2)[0]
        >>> first.codes.count, first.metrics["zone"]
        (4, (7, 3))
    """
    request = Request.of(size, phases, zone_kind or "type1", users)
    wanted = _checked(request, zone, pmepr, count)
    found = [
        design_report(codes, zone_kind)
        for merit, codes in survey(request, wanted.members)
        if not wanted.misses(merit)
    ]
    if not found:
        raise _nothing(request, wanted, zone_kind)
    return Designs(found)


def design_report(codes: Built, zone_kind: str | None) -> Report:
    """Return the usual report, and whether the members are distinct."""
    usual = report(codes, zone_kind=zone_kind)
    return Report(codes, {**usual.metrics, "distinct": all_distinct(codes)}, usual.zone_kind)


def _checked(
    request: Request, zone: SizeLike | None, pmepr: float | str | None, count: int | None
) -> Wanted:
    shape, kind = request.size, KINDS[request.zone_kind]
    count = None if count is None else as_count(count, "count")
    if not kind.applies(shape, count or 2, request.users):
        many = counted(request.users, "user") if request.users > 1 else f"a set of {count}"
        raise kind.refusal("arrays" if len(shape) == 2 else many)
    sides = None if zone is None else as_size(zone, "a zone")
    if sides and not fits(sides, kind.widest(shape)):
        raise ZcaqError(
            f"a zone of {size_text(sides)} does not fit the size {size_text(shape)}; give one from "
            f"{size_text([1] * len(shape))} to {size_text(kind.widest(shape))}."
        )
    ratio = None if pmepr is None else _as_ratio(pmepr)
    count = 2 if kind is CZCP else count
    return Wanted(sides, ratio, request.alphabet, count, kind.name, request.users)


def _as_ratio(pmepr: float | str) -> float:
    """Read a PMEPR that is given as a ratio, or as text that ends in dB."""
    ratio = math.nan
    with suppress(ValueError, OverflowError):
        if isinstance(pmepr, str) and (text := pmepr.strip().lower()).endswith("db"):
            ratio = 10 ** (float(text[:-2]) / 10)
        elif isinstance(pmepr, str | Real):
            ratio = float(pmepr)
    if not ratio >= 1:
        raise ZcaqError(
            "pmepr must be a ratio from 1 up, or decibels from 0 up as in 3.5dB; "
            f"got {shorten(repr(pmepr))}."
        )
    return ratio


def _nothing(request: Request, wanted: Wanted, zone_kind: str | None) -> NoDesignError:
    unlimited = request if request.phases == ANY else request._replace(phases=None)
    found = survey(request, wanted.members) + survey(unlimited, None)
    if not found and request.users > 2:
        found = survey(request._replace(users=2), None)
    pool = {codes: merit for merit, codes in found}
    closest = sorted(pool, key=lambda codes: wanted.distance(pool[codes]))[:_MOST_MISSES]
    message = f"nothing on offer at size {size_text(request.size)} has {wanted}."
    nearest = [design_report(codes, zone_kind) for codes in closest]
    if nearest:
        misses = [", ".join(wanted.misses(pool[codes])) for codes in closest]
        message += f" The nearest misses:\n{design_table(nearest, {'misses': misses})}"
    error = NoDesignError(message)
    error.nearest = tuple(nearest)
    return error
