"""What a user can say about a file, where the file itself leaves room for doubt."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Literal, TypeAlias, get_args

import attrs

from zcaq_core.model.alphabet import require_phases
from zcaq_core.model.errors import ZcaqError, listing, shorten

Layout: TypeAlias = Literal["rows", "columns", "arrays", "pages", "sets", "lines", "wrapped"]
Numbers: TypeAlias = Literal[
    "entries", "digits", "parts", "degrees", "radians", "half-turns", "turns"
]

# The variable in which zcaq saves its header.
HEADER = "zcaq"


def _names(names: str | Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


@attrs.frozen(kw_only=True)
class Options:
    """The keywords of `zcaq_core.load`, and what one reading of a file gathers on its way.

    Attributes:
        remarks: What the file says besides its entries, against which a guess is checked.
        notes: The choices that were made for the user. Copies of the options share the list.
    """

    phases: int | None = attrs.field(
        default=None, converter=attrs.converters.optional(require_phases)
    )
    layout: Layout | None = None
    variables: tuple[str, ...] = attrs.field(default=(), converter=_names)
    line: int | None = None
    header: bool | None = None
    index: bool | None = None
    symbols: str | None = None
    tolerance: float | None = None
    numbers: Numbers | None = None
    bits: int | None = None
    users: int | None = None
    remarks: str = ""
    notes: list[str] = attrs.Factory(list)

    def __attrs_post_init__(self) -> None:
        for name, choices in [("layout", get_args(Layout)), ("numbers", get_args(Numbers))]:
            if (value := getattr(self, name)) not in (None, *choices):
                shown = shorten(repr(value))
                raise ZcaqError(f"{name} must be {listing(choices, 'or')}, got {shown}.")
        for name, value in [("bits", self.bits), ("users", self.users)]:
            whole = isinstance(value, Integral) and not isinstance(value, bool)
            if value is not None and not (whole and 1 <= value <= 2**28):
                raise ZcaqError(f"{name} must be a whole number from 1 to 2**28, got {value!r}.")
        tolerance, symbols = self.tolerance, self.symbols
        if tolerance is not None and not (isinstance(tolerance, Real) and 0 < tolerance <= 0.1):
            raise ZcaqError(f"tolerance must be above 0 and at most 0.1, got {tolerance}.")
        if symbols is None:
            return
        usable = {s for s in str(symbols) if s.isascii() and (s.isalnum() or s in "+-")}
        if not 2 <= len(usable) == len(str(symbols)) == (self.phases or len(usable)):
            raise ZcaqError(
                "symbols must be one letter, digit or sign for each phase, all different, "
                f"such as +j-i, got {shorten(repr(symbols))}."
            )

    def wants(self, name: str, *, single: bool = False) -> bool:
        """Tell whether to read a variable: it was chosen, or it lies in or holds a chosen one.

        zcaq's header is always read, and so is a ``single`` number, which may state the alphabet.
        """
        if single or name == HEADER or not self.variables:
            return True
        return any(lies_in(name, chosen) or lies_in(chosen, name) for chosen in self.variables)

    def note(self, text: str) -> None:
        """Tell the user of a choice that was made for them, if the reading succeeds."""
        if text not in self.notes:
            self.notes.append(text)


def lies_in(name: str, whole: str) -> bool:
    """Tell whether ``name`` is the variable ``whole``, or a field, cell or slice of it."""
    return name.startswith(whole) and name[len(whole) : len(whole) + 1] in ("", ".", "{", "(", "[")
