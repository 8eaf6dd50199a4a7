"""Judge the sets at one place of the grid. Every count, mark and bold entry comes from here."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from zcaq_core.services.studies.run.ledger import Row

WINNING = (
    "Rivals are sets at the same grid values with the same size and the same numbers of members, "
    "phases and users. A set wins if it is better than all its rivals, and ties if it shares the "
    "lead. A simpler set, with fewer members or a smaller alphabet inside its own, can tie with it "
    "or take its win away. A set whose zone is 0 neither wins nor takes a win."
)

# The relative error of a PMEPR is 1e-12, so two that are this close cannot be told apart.
_TIE = 1e-11

Lead = Literal["win", "tie"] | None


class Standing(NamedTuple):
    """A set, and whether it leads on zone and on PMEPR. With no rival, it leads on neither."""

    row: Row
    no_rival: bool
    zone: Lead = None
    pmepr: Lead = None


def likeness(row: Row) -> tuple[object, ...]:
    """Return what two sets must share to be rivals."""
    return row.sides, row.facts["count"], row.facts["phases"], row.users


def standing(row: Row, others: Sequence[Row]) -> Standing:
    """Judge a set among the other families' sets of its size."""
    if likeness(row) not in map(likeness, others):
        return Standing(row, no_rival=True)
    against = [each for each in others if _could_replace(each, row)]
    ratio, widest = row.zone_ratio or 0, max(each.zone_ratio or 0 for each in against)
    if row.zone_ratio == 0:
        return Standing(row, no_rival=False)
    peaks = (each.facts["pmepr"] for each in against if each.zone_ratio != 0)
    peak, lowest = row.facts["pmepr"], min(peaks, default=math.inf)
    zone = _lead(ahead=ratio > widest, level=ratio == widest > 0)
    pmepr = _lead(ahead=peak < lowest, level=math.isclose(peak, lowest, rel_tol=_TIE))
    return Standing(row, False, zone, pmepr)


def _could_replace(other: Row, row: Row) -> bool:
    """Tell whether a set has the same users, no more members, and entries in the same alphabet."""
    inner, outer = other.facts["phases"], row.facts["phases"]
    inside = outer is None or (inner is not None and outer % inner == 0)
    return inside and other.users == row.users and other.facts["count"] <= row.facts["count"]


def _lead(*, ahead: bool, level: bool) -> Lead:
    return "tie" if level else "win" if ahead else None
