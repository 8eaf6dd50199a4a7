"""What part of a search has found, and how two parts add up."""

import math

import attrs


@attrs.frozen
class Findings:
    """The widest zone reached so far, and the pairs that reach it.

    Attributes:
        zone: That zone; 0 if there is no pair yet.
        count: The number of ordered pairs.
        best: The higher and the lower PMEPR of the best pair, and then its two words. Taking
            the least such tuple gives one answer in whatever order the parts are added.

    >>> Findings(3, 64, (1.9, 1.7, 1, 2)) + Findings(2, 512, (1.5, 1.5, 3, 4))
    Findings(zone=3, count=64, best=(1.9, 1.7, 1, 2))
    """

    zone: int = 0
    count: int = 0
    best: tuple[float, float, int, int] | None = None

    def __add__(self, other: "Findings") -> "Findings":
        if self.zone != other.zone:
            return self if self.zone > other.zone else other
        best = min(filter(None, (self.best, other.best)), default=None)
        return Findings(self.zone, self.count + other.count, best)

    def without_count(self) -> "Findings":
        """Return these findings as a mark to beat, which can be added again without harm."""
        return attrs.evolve(self, count=0)

    def ceiling(self, zone: int) -> float:
        """Return a PMEPR above which a pair of this zone cannot be the best, or tie with it."""
        return self.best[0] + 1e-9 if self.best and zone == self.zone else math.inf
