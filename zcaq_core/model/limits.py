"""The stated limits. Each is checked before anything of that size is allocated."""

import math

from zcaq_core.model.errors import LimitError

MAX_ENTRIES = 2**28
MAX_PHASES = 1024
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
