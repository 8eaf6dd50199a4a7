"""The stated limits. Each is checked before anything of that size is allocated."""

import math

from zcaq_core.model.errors import LimitError

MAX_ENTRIES = 2**28
MAX_PHASES = 1024
MAX_USERS = 4096
# A few minutes. Inverting a cross sum costs about as much as 64 more members would.
MAX_CROSS_WORK, _COST_OF_INVERTING = 2**40, 64
MAX_RECIPE_CHARACTERS = 2**24
MAX_RECIPE_ITEMS = 10_000
MAX_RECIPE_DEPTH = 32
MAX_RECIPE_DIGITS = 40
# At 48 characters for a complex number, this many entries still fit in a recipe.
MAX_TYPED_ENTRIES = 2**18
MAX_TYPED_MEMBERS = 4096


def require_entries(*shape: int, what: str = "a set") -> None:
    """Raise `LimitError` if an array of this shape would hold more than 2**28 entries."""
    if math.prod(map(int, shape)) > MAX_ENTRIES:
        sides = " x ".join(f"{side:,}" if side < 10**18 else "over 10**18" for side in shape)
        raise LimitError(f"{what} of {sides} entries is past the limit of 2**28 = {MAX_ENTRIES:,}.")


def require_users(users: int, count: int, *shape: int) -> None:
    """Raise `LimitError` if a codebook is too large to hold, or its K**2 sums to check."""
    require_entries(users, count, *shape, what="a codebook")
    each = (count + _COST_OF_INVERTING) * math.prod(map(int, shape))
    if users > (most := min(MAX_USERS, math.isqrt(MAX_CROSS_WORK // each))):
        raise LimitError(
            f"{users:,} users have {users**2:,} correlation sums, which are too many to check. "
            f"At this size, the limit is {most:,} users."
        )
