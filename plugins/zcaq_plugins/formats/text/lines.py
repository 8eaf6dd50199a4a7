"""Split a piece of text into a row of entries, and tell such a row from a title."""

import itertools
import re

import attrs

from zcaq_core.formats import ReadError, Way
from zcaq_plugins.common.wording import shorten
from zcaq_plugins.formats.refusals import Place
from zcaq_plugins.formats.text.lexer import Kind, Lexicon, Word, as_written
from zcaq_plugins.formats.text.notation import CONTINUED

_SEPARATORS = str.maketrans(",;|\"'", "     ")
_QUOTED_DECIMAL = re.compile(
    r'"[-+]?[0-9]+,[0-9]+(?:e[-+]?[0-9]+)?(?:[-+][0-9]+,[0-9]+)?[ij]?"', re.I
)
_LIST_COMMA = re.compile(r",(?:(?<![0-9],)|(?![0-9])|[0-9]++,)")
_OTHER_SEPARATOR = re.compile(r"[;\t|] *[-+\w\"]|[0-9ij] +[-+0-9]")


@attrs.define(eq=False)
class Row:
    """The entries on one line, or in one pair of brackets.

    Attributes:
        text: All that was read for it.
        label: The words in front of the entries.
        remark: The fields of words after the entries.
        parts: How many cells each part has, where a mark divides them: ``1 1 -1; 1 -1 1``.
        holes: The cells before which a field is empty.
        whole: Whether it is one sequence, whatever spaces it has.
        delimited: Whether it has commas, semicolons or tabs.
        assigned: Whether it follows ``name =`` on its line.
        annotated: Whether figures beside its sequences were left out.
        length: The length of its sequences, if one of those figures states it.
    """

    line: int
    cells: list[Word]
    text: str
    label: tuple[str, ...] = ()
    remark: tuple[Word, ...] = ()
    parts: tuple[int, ...] = ()
    holes: tuple[int, ...] = ()
    whole: bool = False
    delimited: bool = False
    assigned: bool = False
    annotated: bool = False
    length: int | None = None

    def place(self, entry: int) -> Place:
        """Return where an entry is, counted from 0. A row can go on over several lines."""
        line, cells = self.line, iter(self.cells)
        for piece in self.text.split(CONTINUED)[:-1]:
            count = sum(cell.size for cell in itertools.islice(cells, len(split(piece))))
            if entry < count:
                break
            line, entry = line + 1, entry - count
        return Place(line, f"entry {entry + 1}")


def decimal_points(line: str) -> str:
    """Replace decimal commas, which show themselves by another separator beside them.

    >>> decimal_points("1,0;-1,0"), decimal_points("1,0,1")
    ('1.0;-1.0', '1,0,1')
    """
    if "," not in line:
        return line
    if not _LIST_COMMA.search(line) and _OTHER_SEPARATOR.search(line):
        return line.replace(",", ".")
    return (
        _QUOTED_DECIMAL.sub(lambda cell: cell[0].replace(",", "."), line) if '"' in line else line
    )


def split(text: str) -> list[str]:
    """Return the words of ``text``, without separators, quotes or a final full stop."""
    words = text.translate(_SEPARATORS).split()
    if words and words[-1].endswith(".") and not words[-1].endswith(".."):
        words[-1:] = words[-1][:-1].split()
    return words


def read_row(text: str, line: int, lexicon: Lexicon, *, expected: bool = False) -> Row | None:
    """Return the row in ``text``, or `None` if it is a title.

    A line that is mostly entries is never taken for a title: its other words are errors. Where a
    row is ``expected``, it is enough that it begins with an entry.
    """
    whole, label = text, []
    head, colon, tail = text.partition(":")
    named = [lexicon[word] for word in split(head)] if colon else []
    signs = any(word.is_long or word.kind is Kind.SIGN for word in named)
    if named and not signs and (len(named) == 1 or not named[0].is_entry):
        label, text = [word.text for word in named], tail
    cells = list(map(lexicon.__getitem__, split(text)))
    if sequences := _among_figures(cells):
        lengths = [cell.value for cell in cells if sequences[0].can_hold(cell.value)]
        length = int(lengths[0].real) if len(lengths) == 1 else None
        return Row(line, sequences, whole, annotated=True, length=length)
    lead = next((i for i, cell in enumerate(cells) if cell.kind is not Kind.TEXT), len(cells))
    label += [cell.text for cell in cells[:lead]]
    del cells[:lead]
    if not cells:
        return None
    marked = any(mark in text for mark in ",;\t|")
    if all(cell.is_entry for cell in set(cells)):
        parts, holes = _fields(text, lead, len(cells)) if marked or '"' in text else ((), ())
        return Row(line, cells, whole, tuple(label), parts=parts, holes=holes, delimited=marked)
    end = next(i for i, cell in enumerate(cells) if not cell.is_entry)
    if marked and end > 1 and all(cell.kind is Kind.TEXT for cell in cells[end:]):
        # Such a line is a row only if the words begin a field of their own.
        field = re.search(rf"[,;\t|][ \"]*{re.escape(cells[end].text[:20])}", text)
        if field and len(split(text[: field.start()])) == lead + end:
            _, holes = _fields(text[: field.start()], lead, end)
            remark = tuple(cells[end:])
            return Row(line, cells[:end], whole, tuple(label), remark, (), holes, delimited=True)
    words = sum(cell.kind is Kind.TEXT for cell in cells)
    weight = sum(_weight(cell) for cell in cells)
    if weight > words + len(label) or (not label and (expected or weight >= max(words, 2))):
        raise not_an_entry(Row(line, cells, text))
    return None


def not_an_entry(row: Row) -> ReadError:
    """Return the error for the first word of a row that is not an entry."""
    number, word = next((i, cell) for i, cell in enumerate(row.cells) if not cell.is_entry)
    text, entry = as_written(word.text), sum(cell.size for cell in row.cells[:number])
    if "..." in text:
        return elision(row.place(entry))
    if re.fullmatch(r"(?=.*[2-9]|.*[a-f].*[a-f])(?=.*[0-9])[0-9a-f]{3,}", text, re.IGNORECASE):
        return _hex_without_prefix(text, row.place(entry))
    alphabet = "01" if text[0] in "01" else "+-"
    if len(text) > 3 and 0 < len(strange := re.findall(f"[^{alphabet}]", text)) < len(text) / 3:
        entry, text = entry + text.index(strange[0]), strange[0]
    return ReadError(
        f"{shorten(text, 30)!r} is not an entry. Entries are signs, i or j, numbers or phase "
        "digits, and # starts a comment.",
        row.place(entry),
        _as_symbols(word.text),
    )


def _as_symbols(text: str) -> list[Way]:
    """Offer a long word of two characters as a binary sequence. Either order gives its zone."""
    symbols = "".join(sorted(set(text), key=lambda symbol: (symbol in "-mMnN", symbol)))
    if len(text) < 4 or len(symbols) != 2:
        return []
    return [Way(f"{symbols[0]} is +1 and {symbols[1]} is -1", symbols=symbols)]


def _hex_without_prefix(text: str, place: Place) -> ReadError:
    """Return the error for a word such as ``121D``, which has two readings."""
    symbols = "0123456789ABCDEF" if text.isupper() else "0123456789abcdef"
    ways = [
        Way(f"it is {4 * len(text)} packed bits", bits=4 * len(text)),
        Way("each character is a digit of 16 phases", symbols=symbols),
    ]
    return ReadError(f"{shorten(text, 30)!r} is not an entry, but could be hex.", place, ways)


def elision(place: Place | int) -> ReadError:
    """Return the error for dots in place of entries."""
    return ReadError("'...' stands for entries that are missing; give them all.", place)


def _weight(cell: Word) -> int:
    """Return how much a word speaks for its line being entries."""
    if cell.kind is Kind.TEXT:
        return 0
    signs = cell.kind in (Kind.RUN, Kind.TYPO) and "+" in cell.text and "/" not in cell.text
    return len(cell.text) if signs else 1


def _among_figures(cells: list[Word]) -> list[Word]:
    """Return the sequences, if this is a search's line such as ``7 ++++--+ ++-+-++ zone 4``."""
    if not 1 < len(cells) <= 64:
        return []
    runs = [(i, c) for i, c in enumerate(cells) if c.kind is not Kind.DIGITS and c.is_long]
    digits = [(i, c) for i, c in enumerate(cells) if c.kind is Kind.DIGITS and len(c.text) > 3]
    runs = runs or [(i, cell) for i, cell in digits if len(cell.text) > 4 or len(digits) == 1]
    if not 0 < len(runs) < len(cells):
        return []
    # A single run must have its length beside it, or it could be a group of a longer sequence.
    if len(runs) == 1 and not any(c.value.real > 2 and runs[0][1].can_hold(c.value) for c in cells):
        return []
    if len({cell.size for _, cell in runs if cell.kind is not Kind.HEX}) > 1:
        return []
    start, stop = runs[0][0], runs[-1][0] + 1
    before, after = cells[:start], cells[stop:]
    if stop - start > len(runs) or not all(map(_is_figure, before + after)):
        return []
    # Words in front are only a label. Digits after digits may end a sequence written in groups.
    label = not after and all(cell.kind is Kind.TEXT for cell in before)
    grouped = not before and after[0].kind is runs[0][1].kind
    slip = len(after) == 1 and after[0].kind is Kind.TEXT and len(after[0].text) < 3
    return [] if label or grouped or slip else cells[start:stop]


def _is_figure(cell: Word) -> bool:
    return cell.kind in (Kind.TEXT, Kind.DIGITS, Kind.NUMBER) and not cell.is_long


def _fields(text: str, lead: int, count: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Return a row's parts and holes, going by the strongest separator that it has."""
    text = text.rstrip(f",;| \t.{CONTINUED}")
    sizes = [len(split(field)) for field in re.findall(r'"([^"]*)"', text)]
    if len(sizes) > 1 and min(sizes) > 1 and sum(sizes) == count:
        return tuple(sizes), ()
    mark = next((mark for mark in "|;,\t" if mark in text), None)
    if mark is None or (
        text.count(mark) + 1 == lead + count and not re.search(rf"(?:^|\{mark})[ \"]*\{mark}", text)
    ):
        return (), ()
    sizes = [len(split(field)) for field in text.split(mark)]
    ends = [total - lead for total in itertools.accumulate(sizes)]
    # Tabs in front of the entries only indent them.
    first = 1 if mark == "\t" else 0
    holes = tuple(end for size, end in zip(sizes, ends, strict=True) if not size and end >= first)
    parts = tuple(min(size, end) for size, end in zip(sizes, ends, strict=True) if size and end > 0)
    return (parts if len(parts) > 1 and min(parts) > 1 else ()), holes
