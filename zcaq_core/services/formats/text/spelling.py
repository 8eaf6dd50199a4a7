"""Settle, for a whole text, what a word alone cannot: is ``12`` one entry or two?"""

import itertools

import attrs
import numpy as np

from zcaq_core.model.alphabet import Array
from zcaq_core.model.errors import ZcaqError, shorten
from zcaq_core.services.formats.options import Options
from zcaq_core.services.formats.text.lexer import Kind, Word
from zcaq_core.services.formats.text.lines import Row

_LETTERS = "With a character for each entry, give --symbols +j-i if j is -i, or +i-j if j is +i."


@attrs.frozen
class Spelling:
    """How a text writes its entries.

    Attributes:
        runs: The words that hold an entry in each character.
        digits: Whether the entries are phase digits, if the words show that.
    """

    runs: frozenset[Word]
    digits: bool | None
    symbols: str | None

    @classmethod
    def of(cls, blocks: list[list[Row]], options: Options) -> "Spelling":
        """Return the spelling of these blocks, or refuse one that could be read in two ways."""
        rows = [row for block in blocks for row in block]
        words = set(itertools.chain.from_iterable(row.cells for row in rows))
        kinds = {kind: {word for word in words if word.kind is kind} for kind in Kind}
        runs, numerals = kinds[Kind.RUN], kinds[Kind.DIGITS]
        if options.symbols:
            _refuse(rows, words - runs, f"is not made of the symbols {options.symbols}.")
            return cls(frozenset(runs), True, options.symbols)
        if runs or kinds[Kind.SIGN]:
            _require_plain_signs(blocks, kinds)
            return cls(frozenset(runs), False, None)
        packed = any(word.is_long for word in words) or all(len(word.text) > 1 for word in words)
        if words == numerals and packed and (options.phases or 2) <= 10:
            return cls(frozenset(numerals), True, None)
        return cls(frozenset(), False if any(word.text[0] == "+" for word in words) else None, None)

    def sizes(self, row: Row) -> tuple[int, ...]:
        """Return the lengths of the sequences that a row would hold, if it held several."""
        if row.parts:
            ends = itertools.pairwise([0, *itertools.accumulate(row.parts)])
            return tuple(sum(map(self._length, row.cells[start:stop])) for start, stop in ends)
        return () if row.whole or not self.runs else tuple(map(self._length, row.cells))

    def entries(self, row: Row) -> Array:
        """Return the numbers in a row."""
        if not self.runs.isdisjoint(row.cells):
            return np.concatenate(
                [c.unpack(self.symbols) if c in self.runs else [c.value] for c in row.cells]
            )
        values = np.array([cell.value for cell in row.cells])
        return values.astype(np.int16) if values.dtype.kind == "i" else values

    def _length(self, word: Word) -> int:
        return len(word.text) if word in self.runs else 1


def _require_plain_signs(blocks: list[list[Row]], kinds: dict[Kind, set[Word]]) -> None:
    numbers = {word for word in kinds[Kind.DIGITS] | kinds[Kind.NUMBER] if word.value in (1, -1)}
    signs = kinds[Kind.SIGN] | kinds[Kind.RUN]
    signed = [block for block in blocks if any(not signs.isdisjoint(row.cells) for row in block)]
    rows = [row for block in signed for row in block]
    _refuse(
        rows,
        numbers,
        "stands among bare signs, so '- 1' could be one entry or two. Close up the space, or if "
        "- is -1, give --symbols 1-.",
    )
    _refuse(
        rows,
        {
            word
            for word in kinds[Kind.RUN]
            if "-i" in word.text.lower() or "-j" in word.text.lower()
        },
        "could have a minus sign that belongs to the letter after it, or one that is an entry. "
        f"Put spaces between the entries. {_LETTERS}",
    )
    lettered = kinds[Kind.RUN] | kinds[Kind.UNIT]
    packed = {letter for letter in "ijIJ" if any(letter in word.text for word in kinds[Kind.RUN])}
    letters = {letter for letter in "ij" if any(letter in word.text.lower() for word in lettered)}
    if (len(letters) > 1 or len(packed) > 1) and all(w.value != -1j for w in kinds[Kind.UNIT]):
        raise ZcaqError(f"there are two letters, and one of them may stand for -i. {_LETTERS}")


def _refuse(rows: list[Row], words: set[Word], reason: str) -> None:
    for row in rows if words else ():
        for number, cell in enumerate(row.cells, start=1):
            if cell in words:
                shown = shorten(cell.text, 30)
                raise ZcaqError(f"line {row.line}, entry {number}: {shown!r} {reason}")
