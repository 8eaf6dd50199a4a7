"""How two sets of one size compare, and how far one is from what was asked for."""

import math
import operator
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from zcaq_core.algebra.kinds import KINDS
from zcaq_core.model.alphabet import within
from zcaq_core.model.claims import Offer, Size
from zcaq_core.model.codebook import Codebook, users_of
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import listing, size_text
from zcaq_core.services.printing import decibels
from zcaq_core.services.reports import all_distinct, standard_figures

T = TypeVar("T")

# Two PMEPRs that agree to this many decimals are equal, as far as their error lets us tell.
_DECIMALS = 9


class Merit(NamedTuple):
    """What a set is judged on: its maximal zones, and four things of which less is better.

    Its ``users`` must be enough, and more do not count in its favour.
    """

    zones: tuple[Size, ...]
    pmepr: float
    phases: int | None
    members: int
    repeats: bool
    users: int

    @classmethod
    def of(cls, codes: CodeSet | Codebook, zone_kind: str = "type1") -> "Merit":
        """Measure a set or a codebook."""
        figures = standard_figures(codes, zone_kind)
        zones, pmepr = tuple(figures["zones"]), round(figures["pmepr"], _DECIMALS)
        return cls(
            zones, pmepr, codes.phases, codes.count, not all_distinct(codes), users_of(codes)
        )

    @classmethod
    def promised(cls, offer: Offer) -> "Merit":
        """Take an offer at its word."""
        bound = math.inf if offer.pmepr_bound is None else round(offer.pmepr_bound, _DECIMALS)
        return cls((offer.zone,), bound, offer.phases, offer.count, False, offer.users)

    @property
    def costs(self) -> tuple[float, ...]:
        """The things of which less is better, the one that sorts first at the front."""
        return self.repeats, self.pmepr, self.phases or math.inf, self.members

    def has_zone(self, zone: Size) -> bool:
        """Tell whether some maximal zone holds this one."""
        return any(all(map(operator.ge, mine, zone)) for mine in self.zones)

    def matches(self, other: "Merit") -> bool:
        """Tell whether this is at least as good as ``other`` in every way."""
        cheaper = all(map(operator.le, self.costs, other.costs))
        return cheaper and all(map(self.has_zone, other.zones))


def unbeaten(candidates: Iterable[tuple[Merit, T]]) -> list[tuple[Merit, T]]:
    """Return the candidates that no other beats, widest zone first. Of equals, the first stays."""
    front: list[tuple[Merit, T]] = []
    for merit, item in candidates:
        if not any(other.matches(merit) for other, _ in front):
            front = [each for each in front if not merit.matches(each[0])] + [(merit, item)]
    return sorted(front, key=lambda each: (-max(map(math.prod, each[0].zones)), each[0].costs))


class Wanted(NamedTuple):
    """A user's requirements. `None` asks for nothing."""

    zone: Size | None
    pmepr: float | None
    phases: int | None
    members: int | None
    zone_kind: str = "type1"
    users: int = 1

    def misses(self, merit: Merit) -> list[str]:
        """Name the requirements that a set does not meet."""
        met = {
            "zone": self.zone is None or merit.has_zone(self.zone),
            "PMEPR": self.pmepr is None or merit.pmepr <= round(self.pmepr, _DECIMALS),
            "phases": within(merit.phases, self.phases),
            "count": self.members in (None, merit.members),
            "users": merit.users >= self.users,
        }
        return [name for name, holds in met.items() if not holds]

    def distance(self, merit: Merit) -> tuple[int, float]:
        """Return how many requirements a set misses, and by what factor in zone and PMEPR."""
        factor = max(1.0, merit.pmepr / (self.pmepr or math.inf))
        if self.zone:
            shared = max(math.prod(map(min, zone, self.zone)) for zone in merit.zones)
            factor *= math.prod(self.zone) / shared
        return len(self.misses(merit)), factor

    def __str__(self) -> str:
        kind = KINDS[self.zone_kind]
        parts = [
            self.zone and kind.naming(size_text(self.zone)),
            not self.zone and self.zone_kind != "type1" and f"a {kind.naming()}",
            self.pmepr and f"PMEPR at most {self.pmepr:.10g} ({decibels(self.pmepr):.5g} dB)",
            self.phases and f"{self.phases} phases",
            self.members and f"a count of {self.members}",
            self.users > 1 and f"{self.users} users",
        ]
        return listing([part for part in parts if isinstance(part, str)]) or "been found"
