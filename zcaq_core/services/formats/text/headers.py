"""Trim what surrounds the entries of a text: numbered titles, rules, a header and an index."""

import itertools
import re

from zcaq_core.model.errors import ZcaqError
from zcaq_core.services.formats.options import Options, some
from zcaq_core.services.formats.text.lexer import Kind
from zcaq_core.services.formats.text.lines import Row, not_an_entry
from zcaq_core.services.formats.text.numbering import drop_header, drop_index
from zcaq_core.services.formats.text.paragraphs import Block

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
    rows = [row for block in blocks for row in block.rows]
    if any(row.annotated for row in rows):
        options.note("skipped what stands beside the sequences.")
    _require_remarks_in_a_column(blocks, options)
    # Code has no header or index; a table may.
    code = any(block.enclosed or block.name for block in blocks)
    if options.header or not code:
        drop_header(blocks, options)
    _require_no_holes([row for block in blocks for row in block.rows])
    if options.index or not code or (len(blocks) == 1 and len(rows) > 2):
        blocks = drop_index(blocks, options)
    # Where names or titles divide the arrays, blank lines do not.
    if len(blocks) == 1 or not all(block.name or block.title for block in blocks[1:]):
        blocks = [part for block in blocks for part in _at_gaps(block)]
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
            underline = row is block.rows[0] and len(row.cells[0].text) == len(block.title.strip())
            belongs = row not in doubtful or _belongs(row, first, bool(first.label or home.name))
            if not belongs or (underline and _is_rule(row)):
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
        later_set = row.line > model.line and len(row.cells) == len(model.cells) > 1
        return typical.kind is Kind.RUN and (
            later_set or abs(len(cell.text) - len(typical.text)) <= 1
        )
    # Below the first row, "x 1" in a table two wide is a slip, and "Array 2" a title.
    fits = len(row.label) + len(row.cells) == len(model.cells)
    if row.line > model.line and fits and row.label and not row.label[0].replace("/", "").istitle():
        return True
    if row.line > model.line and (cell.value == -1 or (row.delimited and model.delimited)):
        return True
    if cell.kind is Kind.DIGITS and typical.kind is Kind.DIGITS and len(typical.text) > 2:
        return labelled and len(cell.text) > 2 and abs(len(cell.text) - len(typical.text)) <= 1
    if cell.kind is Kind.RUN:
        return labelled and typical.kind is Kind.RUN and len(cell.text) == len(typical.text)
    return labelled and len(row.cells) == len(model.cells) > 1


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


def _require_remarks_in_a_column(blocks: list[Block], options: Options) -> None:
    """Refuse words after the entries, unless every row has some or the header has room for them."""
    rows = [row for block in blocks for row in block.rows]
    remarked = [row for row in rows if row.remark]
    if not remarked:
        return
    room = len(re.findall(r"[,;\t|]", blocks[0].title)) + 1
    widths = {len(row.label) + len(row.cells) for row in rows}
    if len(widths) > 1 or not (1 < len(rows) == len(remarked) or room > max(widths)):
        row = min(remarked, key=lambda each: len(each.cells))
        raise not_an_entry([*row.cells, *row.remark], row.line)
    options.note("skipped the words after the entries.")
