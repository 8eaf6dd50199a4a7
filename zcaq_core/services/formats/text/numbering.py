"""Drop the numbers that only count a table's columns or rows: its header and its index."""

from zcaq_core.services.formats.options import Options
from zcaq_core.services.formats.text.lexer import Kind, Word
from zcaq_core.services.formats.text.lines import Row, split
from zcaq_core.services.formats.text.paragraphs import Block

_INDEX_NAMES = {"n", "k", "i", "t", "no", "no.", "nr", "id", "idx", "index", "row", "sample"}
_NUMBERS = (Kind.DIGITS, Kind.NUMBER)


def drop_header(blocks: list[Block], options: Options) -> None:
    """Drop the first row of each block, if it numbers the columns."""
    tall = [block for block in blocks if len(block.rows) > 1]
    if options.header is False or not tall:
        return
    if options.header is None:
        if not all(_has_header(block.rows, options) for block in tall):
            return
        options.note("skipped the first row as a header; --no-header keeps it.")
    for block in tall:
        # A title that begins with an empty field speaks for an index.
        block.title = "," * (len(block.rows[0].cells) < len(block.rows[1].cells))
        del block.rows[0]


def _has_header(rows: list[Row], options: Options) -> bool:
    top, below = rows[0], rows[1:]
    # The first row of an indexed table can count up too: 0, 1.
    if any(top.holes) or (len(rows) > 2 and _counts([row.cells[0] for row in rows])):
        return False
    short = len(top.cells) == len(below[0].cells) - 1
    marked = (
        _counts([row.cells[0] for row in below])
        if short
        else bool(top.label and not below[0].label)
    )
    if short and not marked:
        return False
    rest = {cell for row in below for cell in row.cells}
    return _is_numbering(top.cells, rest, marked, "row", options)


def drop_index(blocks: list[Block], options: Options) -> list[Block]:
    """Drop a column that numbers the rows, of each block or of the whole file."""
    rows = [row for block in blocks for row in block.rows]
    width = min(len(row.cells) for row in rows)
    if options.index is False or width < 2:
        return blocks
    place = 0
    if options.index is None:
        title = blocks[0].title.lower()
        named = [i for i, name in enumerate(split(title)[:width]) if name in _INDEX_NAMES]
        named = [i for i in named if _counts([row.cells[i] for row in rows[:2]])]
        place = named[0] if named else 0
        alike = bool(rows[0].label) and len({row.label for row in rows}) == 1
        marked = bool(named) or title[:1] in (",", ";", "\t") or alike
        column = [row.cells[place] for row in rows]
        # The numbers may start again in each block.
        period = next((i for i, cell in enumerate(column) if i and cell is column[0]), len(column))
        repeats = column == column[:period] * (len(column) // period)
        rest = {cell for row in rows for cell in row.cells[:place] + row.cells[place + 1 :]}
        if not repeats or (period < min(3, len(column)) and not marked):
            return blocks
        if not _is_numbering(column[:period], rest, marked, "column", options):
            return blocks
        options.note(f"skipped column {place + 1} as an index; --no-index keeps it.")
        if period == len(column):
            # Numbers that run on show that blank lines do not divide the table.
            blocks = [Block(rows, blocks[0].name, blocks[0].title, enclosed=True)]
    for row in rows:
        del row.cells[place]
        row.parts = ()
    return blocks


def _counts(cells: list[Word]) -> bool:
    start = cells[0].value
    return start in (0, 1) and all(
        cell.kind in _NUMBERS and cell.value == start + i and not cell.is_long
        for i, cell in enumerate(cells[:9999])
    )


def _is_numbering(
    cells: list[Word], rest: set[Word], marked: bool, side: str, options: Options
) -> bool:
    """Tell whether ``cells`` count up, and could not well be phase digits like the ``rest``."""
    if len(cells) < 2 or not _counts(cells):
        return False
    digits = [
        cell.value
        for cell in rest
        if cell.kind in _NUMBERS and isinstance(cell.value, int) and not cell.is_long
    ]
    if marked or len(digits) < len(rest) or min(digits) < 0:
        return True
    if cells[-1].value.real >= (options.phases or max(4, 2 * max(digits))):
        return True
    flag = "--header" if side == "row" else "--index"
    options.note(f"the first {side} counts up, but was read as entries; {flag} skips it.")
    return False
