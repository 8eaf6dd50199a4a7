"""The kinds of zone: which sum must vanish, on which shifts, and for what it is defined."""

from typing import ClassVar

import attrs
import numpy as np

from zcaq_core.model.claims import Size, as_zone_kind
from zcaq_core.model.codebook import Codebook, users_of
from zcaq_core.model.codes import describe
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import UnavailableError

ANYTHING, SEQUENCES, ONE_SET = "sequences and arrays", "sequences", "one set of sequences"


@attrs.frozen
class Kind:
    """One kind of zone: which sum must vanish, and on which shifts. Get one with `of`.

    Attributes:
        name: type1, type2, czcp, periodic or odd_periodic.
        label: The field's name for it, such as Type-II.
        wrap: The weight of ``R(t - L)`` beside ``R(t)``: 0 for an aperiodic sum.
        has_second_sum: Whether the sum of a set with its `partner` must vanish too, on the `tail`.

    Examples:
        >>> Kind.of("type2").own_shifts(length=14, width=4)
        [range(11, 14)]
    """

    name: str
    label: str
    wrap: int
    # What it is defined for.
    holds: str

    # The field's word for the widest zone that there can be.
    ideal: ClassVar[str] = "full"
    has_second_sum: ClassVar[bool] = False
    # How many members a request means if it names no count. `None` leaves it open.
    usual_count: ClassVar[int | None] = None

    @staticmethod
    def of(name: str) -> "Kind":
        """Return a kind by its name."""
        return KINDS[as_zone_kind(name)]

    def applies(self, shape: Size, count: int = 2, users: int = 1) -> bool:
        """Tell whether sets of this size have a zone of this kind."""
        if self.holds == ONE_SET and users > 1:
            return False
        return len(shape) == 1 or self.holds == ANYTHING

    def require(self, codes: CodeSet | Codebook) -> None:
        """Refuse a set or a codebook that has no zone of this kind."""
        if not self.applies(codes.shape, codes.count, users_of(codes)):
            raise self.refusal(describe(codes))

    def refusal(self, given: str) -> UnavailableError:
        """Return the error for something that has no zone of this kind."""
        message = f"the {self.label} zone is defined for {self.holds}, and not for {given}."
        return UnavailableError(message, ())

    def naming(self, size: str = "") -> str:
        """Write ``zone 16`` or ``periodic zone 16``. Type-I goes without saying."""
        return f"{'' if self is TYPE1 else self.label} zone {size}".strip()

    def widest(self, shape: Size, count: int = 2) -> Size:
        """Return the largest zone that a set of ``count`` members can have."""
        return shape

    def shifts(self, length: int, width: int) -> list[range]:
        """Return the ``abs(t)`` at which a zone of this width makes the sums vanish."""
        return [range(width)]

    def own_shifts(self, length: int, width: int) -> list[range]:
        """Return those of `shifts` that matter to a single set, which has no cross sums."""
        return self.shifts(length, width)

    def tail(self, length: int, width: int) -> range:
        """Return the ``abs(t)`` at which the second sum must vanish."""
        return range(0)

    def partner(self, codes: CodeSet) -> CodeSet:
        """Return the set whose cross sum with ``codes`` is the second sum."""
        return CodeSet._all_of(codes, np.roll(codes._data, -1, axis=0))


class _TypeTwo(Kind):
    """The zone is at the far shifts. At the origin, only the users' cross sums must vanish."""

    def shifts(self, length: int, width: int) -> list[range]:
        return [range(1), *self.own_shifts(length, width)]

    def own_shifts(self, length: int, width: int) -> list[range]:
        return [range(length - width + 1, length)]


class _Cross(Kind):
    """The zone is at both ends. On the tail, each member's sum with the next must cancel too."""

    ideal = "perfect"
    has_second_sum = True
    usual_count = 2

    def widest(self, shape: Size, count: int = 2) -> Size:
        # The zone of a pair cannot pass half its length, but that of a larger set can.
        return (shape[0] // 2,) if count <= 2 else shape

    def shifts(self, length: int, width: int) -> list[range]:
        return [range(min(width + 1, length)), self.tail(length, width)]

    def tail(self, length: int, width: int) -> range:
        return range(length - width, length)


TYPE1 = Kind("type1", "Type-I", 0, ANYTHING)
TYPE2 = _TypeTwo("type2", "Type-II", 0, SEQUENCES)
CZCP = _Cross("czcp", "CZCP", 0, ONE_SET)
PERIODIC = Kind("periodic", "periodic", 1, ANYTHING)
ODD_PERIODIC = Kind("odd_periodic", "odd-periodic", -1, SEQUENCES)

KINDS = {kind.name: kind for kind in (TYPE1, TYPE2, CZCP, PERIODIC, ODD_PERIODIC)}
