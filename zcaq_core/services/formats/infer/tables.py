"""What every reader hands on: tables of numbers, not yet known to be entries or digits."""

from collections.abc import Callable

import attrs
import numpy as np

from zcaq_core.model.alphabet import Array
from zcaq_core.services.formats.options import Layout, some


@attrs.frozen(eq=False)
class Table:
    """A vector, a matrix or a stack of matrices.

    Attributes:
        name: How to speak of it: ``X1``, or ``line 3``.
        place: Says where in the file the number at an index is.
        habit: The layout that its notation suggests, where its shape does not decide.
        digits: Whether its numbers are phase digits, if their spelling shows that.
        line: The line on which it starts.
    """

    name: str
    values: Array
    place: Callable[[tuple[int, ...]], str]
    habit: Layout | None = None
    digits: bool | None = None
    line: int | None = None


def variable(name: str, values: Array, *, matlab: bool = False) -> Table:
    """Return a table for a variable, whose places are written as its own language would."""
    name = some([name])

    def place(index: tuple[int, ...]) -> str:
        numbers = ", ".join(str(i + matlab) for i in index)
        return f"{name}({numbers})" if matlab else f"{name}[{numbers}]"

    values = values.view(np.uint8) if values.dtype == bool else values
    return Table(name, values, place, "pages" if matlab and values.ndim > 2 else None)
