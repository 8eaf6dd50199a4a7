"""Name the nearest sizes that a family of arrays can reach."""

import bisect
import itertools
import math
from collections.abc import Callable, Sequence

import zcaq_core as zcaq


def require_size(
    size: tuple[int, int],
    heights: Sequence[int],
    widths: Sequence[int],
    rule: str,
    reaches: Callable[[int, int], object] = lambda rows, columns: True,
) -> None:
    """Refuse a size unless its sides are among the ascending ones given, and it ``reaches``."""
    near = [_around(side, sides) for side, sides in zip(size, (heights, widths), strict=True)]
    if size[0] in near[0] and size[1] in near[1] and reaches(*size):
        return

    def distance(other: tuple[int, int]) -> float:
        return abs(math.log(other[0] / size[0])) + abs(math.log(other[1] / size[1]))

    others = sorted(itertools.product(near[0], near[1]), key=distance)
    nearest = itertools.islice((other for other in others if reaches(*other)), 3)
    raise zcaq.UnavailableError(f"{rule}, got {size[0]}x{size[1]}.", nearest)


def _around(side: int, sides: Sequence[int]) -> Sequence[int]:
    place = bisect.bisect_left(sides, side)
    return sides[max(0, place - 24) : place + 24]
