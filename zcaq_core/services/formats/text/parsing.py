"""Turn the blocks of a text into tables, grouped by the set that they belong to."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import attrs
import numpy as np

from zcaq_core.model.alphabet import Array
from zcaq_core.model.errors import ZcaqError, shorten
from zcaq_core.services.formats.infer.tables import Table
from zcaq_core.services.formats.options import Layout, Options
from zcaq_core.services.formats.text.headers import trim
from zcaq_core.services.formats.text.lexer import Lexicon
from zcaq_core.services.formats.text.lines import Row
from zcaq_core.services.formats.text.notation import CONJUGATE
from zcaq_core.services.formats.text.paragraphs import Block, tokenise
from zcaq_core.services.formats.text.spelling import Spelling

_STATEMENT = re.compile(
    r"""(?:^|;)[ \t]*(?P<name>[A-Za-z_]\w{0,63})[ \t]*
        (?: [(\[][^=\n]{0,80}[)\]][ \t]*[-+*/]?=(?!=)                    # b(3) = -1
          | [-+*/]=                                                    # b *= -1
          | \.(?:append|extend|insert|pop|reverse|sort)\(
          | =[-+ \t]{0,9}(?:[\w.]{1,40}[ ]?[(*][-+ ]{0,3}){0,9}         # b = -fliplr(b)
            (?!c\()(?P<source>[A-Za-z_]\w{0,63}) )                     # but c(...) is R's list
    """,
    re.MULTILINE | re.VERBOSE,
)


def read_text(text: str, options: Options) -> list[list[Table]]:
    """Return the tables of each set in ``text``."""
    blocks = trim(*tokenise(text, Lexicon(options.symbols)), options)
    _require_unchanged(text, {block.name for block in blocks if block.name})
    rows = [row for block in blocks for row in block.rows]
    spelling = Spelling.of([block.rows for block in blocks], options)
    if options.layout in (None, "sets") and _set_on_each_line(rows, spelling, options):
        return [[_table([row], _members(row, spelling), spelling, "rows")] for row in rows]
    values = {row: spelling.entries(row) for row in rows}
    if options.layout is None:
        blocks = _mended(blocks, values, options)
    tables = [_of_block(block, [values[r] for r in block.rows], spelling) for block in blocks]
    names = [block.name for block in blocks]
    size = len(set(names))
    # In a, b, a, b the names start again with each set.
    cycle = all(names) and names == names[:size] * (len(names) // size)
    if options.layout is None and cycle and 1 < size < len(names):
        return [tables[start : start + size] for start in range(0, len(tables), size)]
    return [tables]


def _require_unchanged(text: str, names: set[str]) -> None:
    """Refuse a script that goes on to change a variable whose entries were read."""
    for statement in _STATEMENT.finditer(text) if names else ():
        if statement["name"] in names and statement["source"] in (None, *names):
            line = text.count("\n", 0, statement.start("name")) + 1
            raise ZcaqError(
                f"line {line}: this changes {statement['name']}, and zcaq runs no statement; "
                "give its final entries."
            )


def read_members(members: Sequence[str], options: Options) -> list[Table]:
    """Return a table for each of these typed sequences. Nothing in them is taken for a title."""
    lexicon = Lexicon(options.symbols)
    rows = [_member(text, number, lexicon) for number, text in enumerate(members, start=1)]
    with _numbering("sequence"):
        spelling = Spelling.of([[row] for row in rows], options)
    return [_table([row], spelling.entries(row)[None], spelling, unit="sequence") for row in rows]


def _member(text: str, number: int, lexicon: Lexicon) -> Row:
    with _numbering("sequence", number):
        blocks, skipped = tokenise(" ".join(text.split()), lexicon)
    rows = [row for block in blocks if not block.turned for row in block.rows]
    extras = [row.label or row.remark or row.annotated or row.holes or row.parts for row in rows]
    if skipped or len(blocks) != 1 or len(rows) != 1 or any(extras):
        raise ZcaqError(
            f"sequence {number}, {shorten(text, 30)!r}, is not one list of entries such as "
            "'++-', '+ j +' or '0 3 0'."
        )
    return attrs.evolve(rows[0], line=number)


@contextmanager
def _numbering(unit: str, number: int | None = None) -> Iterator[None]:
    """Make errors count in ``unit``, where there are no lines to count."""
    try:
        yield
    except ZcaqError as error:
        error.args = (re.sub(r"^line (\d+)", lambda m: f"{unit} {number or m[1]}", str(error)),)
        raise


def _set_on_each_line(rows: list[Row], spelling: Spelling, options: Options) -> bool:
    sizes = [spelling.sizes(row) for row in rows]
    several = [each for each in sizes if len(each) > 1 and min(each) > 1]
    if options.layout == "sets":
        return bool(several)
    if len(rows) == 1 and several:
        return True
    return 2 * sum(len(set(each)) == 1 for each in several) > len(rows)


def _members(row: Row, spelling: Spelling) -> Array:
    sizes = spelling.sizes(row) or (len(spelling.entries(row)),)
    for number, size in enumerate(sizes, start=1):
        if size != sizes[0]:
            raise ZcaqError(
                f"line {row.line}: sequence {number} has {size} symbols and sequence 1 has "
                f"{sizes[0]}. If a whole line is one sequence, give --layout rows."
            )
    return spelling.entries(row).reshape(len(sizes), -1)


def _mended(blocks: list[Block], values: dict[Row, Array], options: Options) -> list[Block]:
    """Join sequences that were wrapped over lines, or a table that blank lines cut unevenly."""
    widths = [[len(values[row]) for row in block.rows] for block in blocks]
    if len(blocks) == 1:
        return blocks
    wrapped = all(len(each) > 1 and each[-1] < min(each[:-1]) for each in widths)
    if wrapped and len(set(map(sum, widths))) == 1:
        options.note("joined the lines of each block into one sequence, as the last is short.")
        for block in blocks:
            values[block.rows[0]] = np.concatenate([values[row] for row in block.rows])
        return [attrs.evolve(block, rows=block.rows[:1]) for block in blocks]
    heights = Counter(map(len, widths))
    loose = not any(block.name or block.enclosed or block.title for block in blocks[1:])
    # Blocks that are nearly all alike are more likely to be arrays, one with a row missing.
    height, alike = heights.most_common(1)[0]
    arrays = height > 1 and 2 * alike > len(blocks)
    even = len({width for each in widths for width in each}) == 1
    if loose and even and len(heights) > 1 and not arrays and (1 in heights or widths[0][0] <= 2):
        options.note("read the blocks as one table, since their heights differ.")
        return [Block([row for block in blocks for row in block.rows], title=blocks[0].title)]
    return blocks


def _of_block(block: Block, values: list[Array], spelling: Spelling) -> Table:
    first = block.rows[0]
    for row, each in zip(block.rows, values, strict=True):
        if len(each) != len(values[0]):
            same = row.line == first.line
            here = f"row {block.rows.index(row) + 1} on line" if same else "line"
            there = "row 1" if same else f"line {first.line}"
            short, long = sorted([row, first], key=lambda one: len(one.cells))
            lost = short.label[-1:] if len(short.label) > len(long.label) else ()
            raise ZcaqError(
                f"{here} {row.line} has {len(each)} symbol{'s' * (len(each) > 1)} and {there} "
                f"has {len(values[0])}."
                + "".join(
                    f" On line {short.line}, {shorten(w, 30)!r} is not an entry." for w in lost
                )
            )
    labelled = all(row.label for row in block.rows) and not block.title
    table = _table(block.rows, np.array(values), spelling, "rows" if labelled else None)
    for mark in block.turned:
        table = _transposed(table, conjugate=mark == CONJUGATE)
    return table


def _table(
    rows: list[Row],
    values: Array,
    spelling: Spelling,
    habit: Layout | None = None,
    unit: str = "line",
) -> Table:
    lines = [row.line for row in rows]

    def place(index: tuple[int, ...]) -> str:
        line = lines[min(index[0], len(lines) - 1)]
        shared = len(values) > len(lines) or lines.count(line) > 1
        return f"{unit} {line}, {f'row {index[0] + 1}, ' * shared}entry {index[1] + 1}"

    # The words of a line are sequences, however many and however short they are.
    habit = "sets" if len(values) > len(lines) else habit
    return Table(f"{unit} {lines[0]}", values, place, habit, spelling.digits, lines[0])


def _transposed(table: Table, *, conjugate: bool) -> Table:
    values = table.values.T.conj() if conjugate else table.values.T
    return attrs.evolve(table, values=values, place=lambda index: table.place(index[::-1]))
