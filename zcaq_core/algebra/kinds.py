"""The kinds of zone: which sum must vanish, on which shifts, and for what it is defined."""

from typing import NamedTuple

from zcaq_core.model.claims import Size, as_zone_kind
from zcaq_core.model.errors import UnavailableError


class Kind(NamedTuple):
    """One kind of zone.

    Attributes:
        label: The field's name for it.
        wrap: The weight of ``R(t - L)`` beside ``R(t)``: 0 for an aperiodic sum.
        holds: What it is defined for.
    """

    name: str
    label: str
    wrap: int
    holds: str

    def applies(self, shape: Size, count: int = 2, users: int = 1) -> bool:
        """Tell whether sets of this size have a zone of this kind."""
        if self.holds == PAIRS and (count, users) != (2, 1):
            return False
        return len(shape) == 1 or self.holds == ANYTHING

    def refusal(self, given: str) -> UnavailableError:
        """Return the error for something that has no zone of this kind."""
        message = f"the {self.label} zone is defined for {self.holds}, and not for {given}."
        return UnavailableError(message, ())

    def naming(self, size: str = "") -> str:
        """Write ``zone 16`` or ``periodic zone 16``. Type-I goes without saying."""
        return f"{'' if self is TYPE1 else self.label} zone {size}".strip()

    def widest(self, shape: Size) -> Size:
        """Return the largest zone that there can be."""
        return (shape[0] // 2,) if self is CZCP else shape

    def shifts(self, length: int, width: int) -> list[range]:
        """Return the ``abs(t)`` at which a zone of this width makes the sum vanish."""
        if self is TYPE2:
            return [range(1), range(length - width + 1, length)]
        if self is CZCP:
            return [range(width + 1), range(length - width, length)]
        return [range(width)]


ANYTHING, SEQUENCES, PAIRS = "sequences and arrays", "sequences", "one pair of sequences"

TYPE1 = Kind("type1", "Type-I", 0, ANYTHING)
TYPE2 = Kind("type2", "Type-II", 0, SEQUENCES)
# The sum C_ab + C_ba must vanish as well, on the second range of shifts.
CZCP = Kind("czcp", "CZCP", 0, PAIRS)
PERIODIC = Kind("periodic", "periodic", 1, ANYTHING)
ODD_PERIODIC = Kind("odd_periodic", "odd-periodic", -1, SEQUENCES)

KINDS = {kind.name: kind for kind in (TYPE1, TYPE2, CZCP, PERIODIC, ODD_PERIODIC)}


def kind_called(name: str) -> Kind:
    """Return a kind by its name."""
    return KINDS[as_zone_kind(name)]
