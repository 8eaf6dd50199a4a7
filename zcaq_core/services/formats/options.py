"""What a user can say about a file, where the file itself leaves room for doubt."""

import logging
import re
from collections.abc import Iterable
from numbers import Real
from typing import Literal, TypeAlias, get_args

import attrs

from zcaq_core.model.alphabet import require_phases
from zcaq_core.model.errors import ZcaqError, listing, shorten

Layout: TypeAlias = Literal["rows", "columns", "arrays", "pages", "sets"]

log = logging.getLogger("zcaq")


def _names(names: str | Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


@attrs.frozen
class Options:
    """The keywords of `zcaq_core.load`, and the ``name`` of the source for notes."""

    name: str = ""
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
    # What the file says besides its entries, against which a guess is checked.
    remarks: str = ""

    def __attrs_post_init__(self) -> None:
        if self.layout not in (None, *get_args(Layout)):
            choices = listing(get_args(Layout), "or")
            raise ZcaqError(f"layout must be {choices}, got {shorten(repr(self.layout))}.")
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

    def wants(self, name: str) -> bool:
        """Tell whether a variable was chosen, lies inside a chosen one, or holds a chosen one."""
        pairs = [pair for each in self.variables for pair in [(name, each), (each, name)]]
        return not pairs or any(a == b or a.startswith((f"{b}.", f"{b}{{")) for a, b in pairs)

    def note(self, text: str) -> None:
        """Tell the user of a choice that was made for them."""
        log.warning("%s%s", self.name and f"{self.name}: ", text)


def some(names: Iterable[object], most: int = 8) -> str:
    """List the first few of ``names``, safely for a terminal."""
    items = [*dict.fromkeys(names)]
    shown = [repr(shorten(str(item), 40))[1:-1] for item in items[:most]]
    return listing(shown + [f"{len(items) - most:,} more"] * (len(items) > most))


def as_keywords(message: str) -> str:
    """Return a sentence that gives the first flag in ``message`` as Python or a recipe has it."""
    flag = re.search(r"--(phases|variable|tolerance)\b|--(layout|symbols) ([-+\w]+)", message)
    if flag is None:
        return ""
    examples = {"phases": "phases=4", "variable": 'variables=["a"]', "tolerance": "tolerance=0.01"}
    keyword = examples[flag[1]] if flag[1] else f'{flag[2]}="{flag[3]}"'
    return f" In Python or a recipe, a flag is a keyword, as in {keyword}."
