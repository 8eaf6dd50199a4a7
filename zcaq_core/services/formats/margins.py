"""Trim what surrounds the entries of a text: numbered titles, rules, a header and an index."""

import itertools
import re

from zcaq_core.model.errors import ZcaqError
from zcaq_core.services.formats.options import Options, some
from zcaq_core.services.formats.rows import Row, split
from zcaq_core.services.formats.tokenise import Block
from zcaq_core.services.formats.words import Kind, Word

_INDEX_NAMES = {"n", "k", "i", "t", "no", "no.", "nr", "id", "idx", "index", "row", "sample"}
_MORE_COLUMNS = re.compile(r"\s*Columns? ([0-9]{1,9})\b")


def trim(blocks: list[Block], skipped: list[int], options: Options) -> list[Block]:
    """Return blocks that hold entries alone, and say what was left out."""
    blocks = _without_titles(_rejoined(blocks), skipped)
    if options.variables:
        names = [block.name for block in blocks if block.name]
        for name in set(options.variables) - set(names):
            has = f"It has {some(names)}." if names else "It has none."
            raise ZcaqError(f"there is no variable {name!r}. {has}")
        blocks = [block for name in options.variables for block in blocks if block.name == name]
    if not blocks:
        raise ZcaqError("there are no entries in it.")
    if lines := sorted(set(skipped)):
        options.note(f"skipped the words on line{'s' * (len(lines) > 1)} {some(lines)}.")
    if any(row.annotated for block in blocks for row in block.rows):
        options.note("skipped the figures beside the sequences.")
    # Code has no header or index; a table may.
    code = len(blocks) > 1 and any(block.enclosed or block.name for block in blocks)
    if options.header or not code:
        _drop_header(blocks, options)
    if options.index or not code:
        _drop_index(blocks, options)
    # Where names or titles divide the arrays, blank lines do not.
    if len(blocks) == 1 or not all(block.name or block.title for block in blocks[1:]):
        blocks = [part for block in blocks for part in _at_gaps(block)]
    _require_no_holes([row for block in blocks for row in block.rows])
    return blocks


def _rejoined(blocks: list[Block]) -> list[Block]:
    """Put together a wide matrix that MATLAB showed as ``Columns 1 through 13`` and so on."""
    joined: list[Block] = []
    for block in blocks:
        more = _MORE_COLUMNS.match(block.title)
        if more and more[1] != "1" and joined and len(joined[-1].rows) == len(block.rows):
            for row, rest in zip(joined[-1].rows, block.rows, strict=True):
                row.cells += rest.cells
        else:
            joined.append(block)
    return joined


def _without_titles(blocks: list[Block], skipped: list[int]) -> list[Block]:
    """Drop the lines that only look like rows beside the real ones: ``L = 7``, ``Table 2``."""
    doubtful = {row for block in blocks for row in block.rows if _is_doubtful(row, block)}
    sure = [(row, block) for block in blocks for row in block.rows if row not in doubtful]
    if not sure:
        # Short runs of digits may be all that there is: a = 102.
        sure = [(r, b) for b in blocks for r in b.rows if len(r.cells[0].text) > 2]
    if not doubtful or not sure:
        return blocks
    first, home = sure[0]
    kept: list[Block] = []
    for block in blocks:
        kept.append(Block([], block.name, block.title, block.enclosed, block.turned))
        for row in block.rows:
            if row in doubtful and not _belongs(row, first, bool(first.label or home.name)):
                skipped.append(row.line)
                kept.append(Block([]))
            else:
                kept[-1].rows.append(row)
    return [block for block in kept if block.rows]


def _is_doubtful(row: Row, block: Block) -> bool:
    if block.enclosed:
        return False
    if _is_rule(row):
        return True
    few = len(row.cells) <= len(row.label) + row.assigned
    return few and not any(cell.is_long for cell in row.cells)


def _is_rule(row: Row) -> bool:
    return not row.label and all(len(c.text) > 2 and not c.text.strip("-") for c in row.cells)


def _belongs(row: Row, model: Row, labelled: bool) -> bool:
    """Tell whether a doubtful row could be one of the rows, even with a slip in it."""
    cell, typical = row.cells[0], model.cells[0]
    if _is_rule(row):
        return typical.kind is Kind.RUN and abs(len(cell.text) - len(typical.text)) <= 1
    if row.line > model.line and (cell.value == -1 or (row.delimited and model.delimited)):
        return True
    if cell.kind is Kind.DIGITS and typical.kind is Kind.DIGITS and len(typical.text) > 2:
        return labelled and len(cell.text) > 2 and abs(len(cell.text) - len(typical.text)) <= 1
    if cell.kind is Kind.RUN:
        return labelled and typical.kind is Kind.RUN and len(cell.text) == len(typical.text)
    return labelled and len(row.cells) == len(model.cells) > 1


def _drop_header(blocks: list[Block], options: Options) -> None:
    """Drop a first row that numbers the columns."""
    tall = [block for block in blocks if len(block.rows) > 1]
    if options.header is False or not tall:
        return
    if options.header is None:
        for block in tall:
            top, below = block.rows[0], block.rows[1:]
            short = len(top.cells) == len(below[0].cells) - 1 and _counts(
                [r.cells[0] for r in below]
            )
            marked = short or bool(top.label and not below[0].label)
            rest = {cell for row in below for cell in row.cells[1:]}
            if not _is_numbering(top.cells, rest, marked, "row", options):
                return
        options.note("skipped the first row as a header; --no-header keeps it.")
    for block in tall:
        block.title = ",".join(["", *(cell.text for cell in block.rows.pop(0).cells)])


def _drop_index(blocks: list[Block], options: Options) -> None:
    """Drop a first column that numbers the rows, of each block or of the whole file."""
    rows = [row for block in blocks for row in block.rows]
    if options.index is False or any(len(row.cells) < 2 for row in rows):
        return
    if options.index is None:
        title = blocks[0].title.lower()
        marked = title[:1] in (",", ";", "\t") or (split(title) or [""])[0] in _INDEX_NAMES
        marked = marked or (bool(rows[0].label) and len({row.label for row in rows}) == 1)
        rest = {cell for row in rows for cell in row.cells[1:]}
        column = [row.cells[0] for row in rows]
        # The numbers may start again in each block.
        period = next((i for i, cell in enumerate(column) if i and cell is column[0]), len(column))
        if column != column[:period] * (len(column) // period) or (
            period < 3 and len(column) > 2 and not marked
        ):
            return
        if not _is_numbering(column[:period], rest, marked, "column", options):
            return
        options.note("skipped the first column as an index; --no-index keeps it.")
        if period == len(column) and not any(block.enclosed for block in blocks):
            # Numbers that run on show that blank lines do not divide the table.
            blocks[:] = [Block(rows, blocks[0].name, blocks[0].title, enclosed=True)]
    for row in rows:
        del row.cells[0]
        row.parts, row.holes = (), tuple(hole - 1 for hole in row.holes if hole > 1)


def _counts(cells: list[Word]) -> bool:
    start = cells[0].value
    return start in (0, 1) and all(
        cell.kind in (Kind.DIGITS, Kind.NUMBER) and cell.value == start + i and not cell.is_long
        for i, cell in enumerate(cells[:9999])
    )


def _is_numbering(
    cells: list[Word], rest: set[Word], marked: bool, side: str, options: Options
) -> bool:
    """Tell whether ``cells`` count up, and could not well be entries like the ``rest``."""
    if len(cells) < 2 or not _counts(cells):
        return False
    digits = [cell.value.real for cell in rest if cell.kind is Kind.DIGITS or cell.text[0] != "-"]
    plain = all(
        cell.kind in (Kind.DIGITS, Kind.NUMBER) and not cell.is_long and isinstance(cell.value, int)
        for cell in rest
    )
    if marked or not plain or len(digits) < len(rest):
        return True
    last = cells[-1].value.real
    if last >= (options.phases or max(4, 2 * max(digits, default=0))):
        return True
    flag = "--header" if side == "row" else "--index"
    options.note(f"the first {side} counts up, but was read as entries; {flag} skips it.")
    return False


def _at_gaps(block: Block) -> list[Block]:
    """Divide a block where its rows are further apart than usual."""
    steps = [after.line - before.line for before, after in itertools.pairwise(block.rows)]
    usual = max(min(steps, default=1), 1)
    if block.enclosed or max(steps, default=1) <= usual:
        return [block]
    cuts = [0, *(i for i, step in enumerate(steps, start=1) if step > usual), len(block.rows)]
    parts = [Block(block.rows[start:stop]) for start, stop in itertools.pairwise(cuts)]
    parts[0].name, parts[0].title = block.name, block.title
    return parts


def _require_no_holes(rows: list[Row]) -> None:
    """Refuse an empty field, unless its whole column is empty."""
    common = set.intersection(*(set(row.holes) for row in rows)) if len(rows) > 1 else {0}
    for row in rows:
        for hole in sorted(set(row.holes) - common):
            raise ZcaqError(f"line {row.line}, entry {hole + 1} is empty.")
