"""Find the blocks of rows in a text: what stands between titles, or inside brackets."""

import re

import attrs

from zcaq_core.model.errors import LimitError, ZcaqError
from zcaq_core.services.formats.file_limits import MAX_LINES, MAX_NESTING
from zcaq_core.services.formats.text.lexer import Kind, Lexicon
from zcaq_core.services.formats.text.lines import Row, decimal_points, not_an_entry, read_row, split
from zcaq_core.services.formats.text.notation import BEGIN, CONJUGATE, END, TRANSPOSE, lines

_CLOSERS = {"[": "]", "(": ")", "{": "}", BEGIN: END}
_MARK = re.compile(rf"([\[\](){{}}={BEGIN}{END}{TRANSPOSE}{CONJUGATE}])")
_OPERATOR_BEFORE = re.compile(r"(?:[*/^@]|\S *[-+]|^ *[-+](?! )) *$|\w$")
_OPERATOR_AFTER = re.compile(r" *(?:\.?[*/^@]|[-+]|\.[a-z])")


@attrs.define(eq=False)
class Block:
    """Rows that belong together.

    Attributes:
        name: What it was assigned to: ``X1 = ...``.
        title: The line of words above it.
        enclosed: Whether brackets mark its ends.
        turned: The transposes that follow it.
    """

    rows: list[Row]
    name: str = ""
    title: str = ""
    enclosed: bool = False
    turned: str = ""


@attrs.define
class _Bracket:
    mark: str
    line: int
    name: str
    # Whether a line end inside it ends a row, as in MATLAB.
    breaks: bool
    computed: bool
    # Whether it touches the end of a list, so that unless it is another list, it is a slice.
    indexes: bool
    pieces: list[tuple[int, list[str]]] = attrs.Factory(list)
    inner: list[list[Block]] = attrs.Factory(list)
    row_open: bool = False

    def add(self, text: str, line: int) -> None:
        for i, piece in enumerate(text.split(";")):
            if self.row_open and not i:
                self.pieces[-1][1].append(piece)
            elif opens := bool(piece.strip(" \t,")):
                self.pieces.append((line, [piece]))
                self.row_open = opens
            else:
                self.row_open = False


def tokenise(text: str, lexicon: Lexicon) -> tuple[list[Block], list[int]]:
    """Return the blocks in ``text``, and the numbers of the lines that were taken for titles."""
    scanner = _Scanner(lexicon)
    for number, line in lines(text):
        scanner.read(number, line)
    if scanner.stack:
        raise ZcaqError(f"line {scanner.stack[0].line}: a bracket opens here and never closes.")
    return scanner.blocks, scanner.skipped


class _Scanner:
    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.blocks: list[Block] = []
        self.skipped: list[int] = []
        self.stack: list[_Bracket] = []
        self.name = self.title = ""
        self.current: Block | None = None
        self.closed: list[Block] = []
        self.line = self.named_on = self.marks = 0

    def read(self, number: int, line: str) -> None:
        self.line = number
        pieces = _MARK.split(line, MAX_LINES + 1)
        self.marks += len(pieces) // 2
        if self.marks > MAX_LINES:
            raise LimitError(f"a text file may have at most {MAX_LINES:,} brackets.")
        before = ""
        for text, mark in zip(pieces[::2], [*pieces[1::2], ""], strict=True):
            if self.stack:
                self.inside(text, mark)
            elif mark == "=" and before not in _CLOSERS.values():
                self.assignment(text)
            elif mark in ("", "=") and before in ("", "="):
                self.plain(text)
            else:
                self.beside(text, before, mark)
            if mark in _CLOSERS:
                self.open(mark, text, attached=not text and before in _CLOSERS.values())
            elif mark in _CLOSERS.values():
                self.close(mark)
            elif mark in (TRANSPOSE, CONJUGATE):
                for block in self.closed:
                    block.turned += mark
            before = mark
        if self.stack and self.stack[-1].breaks and not line.rstrip().endswith(","):
            self.stack[-1].row_open = False

    def plain(self, text: str) -> None:
        """Read text that no bracket touches."""
        if not text.strip(" \t,;|\"'."):
            if "..." in text:
                raise self.elision(self.line)
            return
        last = self.current.rows[-1] if self.current else None
        expected = last is not None and (last.delimited or last.line == self.line - 1)
        row = read_row(decimal_points(text), self.line, self.lexicon, expected=expected)
        if row is None:
            self.skipped.append(self.line)
            self.title, self.current = text, None
            self.name = self.name if text.lstrip().startswith("Column") else ""
            return
        if self.current is None:
            self.current = Block([], self.name, self.title)
            self.blocks.append(self.current)
            row.assigned = bool(self.name) and self.named_on == self.line
            row.whole = bool(self.name) and not (row.delimited or row.annotated)
            self.name = self.title = ""
        self.current.rows.append(row)

    def assignment(self, text: str) -> None:
        """Take the last word before ``=`` as the name of what follows."""
        name = (split(text[-80:].rstrip(": ")) or [""])[-1]
        if name and self.lexicon[name].is_long:
            raise ZcaqError(f"line {self.line}: a name should come before '=', not entries.")
        self.plain(text[: text.rfind(name)])
        self.name, self.named_on, self.title, self.current = name, self.line, "", None

    def beside(self, text: str, before: str, mark: str) -> None:
        """Read text next to a bracket, which may name it but must not hold entries."""
        if before not in ("", "=") and self.closed and _OPERATOR_AFTER.match(text):
            raise self.expression(self.line)
        cells = [self.lexicon[word] for word in split(text.replace(":", " "))]
        entries = [cell for cell in cells if cell.is_entry]
        runs = [cell for cell in entries if cell.is_long]
        alone = len(cells) == len(entries) and (runs or len(entries) > 1)
        if alone or any("+" in cell.text for cell in runs):
            raise ZcaqError(f"line {self.line}: there are entries outside the brackets.")
        if cells and (mark == "=" or text.rstrip().endswith(":")):
            self.name = cells[-1].text
        self.current = None

    def inside(self, text: str, mark: str) -> None:
        if text.rstrip().endswith(":") and mark in _CLOSERS:
            self.name = (split(text.replace(":", " ")) or [""])[-1]
        else:
            self.stack[-1].add(text + ("=" if mark == "=" else " "), self.line)

    def open(self, mark: str, before: str, *, attached: bool) -> None:
        if len(self.stack) >= MAX_NESTING:
            raise LimitError(f"line {self.line}: brackets may nest at most {MAX_NESTING} deep.")
        breaks = mark == "[" and all(outer.mark != "[" for outer in self.stack)
        computed = not self.stack and mark != BEGIN and bool(_OPERATOR_BEFORE.search(before[-80:]))
        indexes = attached and bool(self.closed) and mark in "[("
        self.stack.append(_Bracket(mark, self.line, self.name, breaks, computed, indexes))
        self.name = ""

    def close(self, mark: str) -> None:
        if not self.stack or _CLOSERS[self.stack[-1].mark] != mark:
            shown = r"\end" if mark == END else mark
            raise ZcaqError(f"line {self.line}: '{shown}' closes no bracket.")
        bracket = self.stack.pop()
        self.closed = self.contents(bracket)
        if bracket.computed if self.closed else bracket.indexes:
            raise self.expression(bracket.line)
        for block in self.closed:
            block.name = block.name or bracket.name
        if not self.stack:
            self.blocks += self.closed
        elif self.closed:
            self.stack[-1].inner.append(self.closed)

    def contents(self, bracket: _Bracket) -> list[Block]:
        """Return what a pair of brackets holds: rows, a list of rows, or a list of blocks."""
        if bracket.inner and bracket.pieces:
            line, pieces = bracket.pieces[0]
            raise self.elision(line) if "..." in pieces[0] else self.expression(line)
        if len(bracket.inner) == 1:
            return bracket.inner[0]
        if any(len(blocks) > 1 for blocks in bracket.inner):
            raise ZcaqError(f"line {bracket.line}: these lists nest deeper than a set of arrays.")
        if blocks := [blocks[0] for blocks in bracket.inner]:
            if any(len(block.rows) > 1 or block.name or block.turned for block in blocks):
                return blocks
            return [Block([block.rows[0] for block in blocks], enclosed=True)]
        rows: list[Row] = []
        for line, pieces in bracket.pieces:
            if row := self.enclosed_row("".join(pieces), line, bracket, bool(rows)):
                rows.append(row)
            else:
                self.skipped.append(line)
        return [Block(rows, enclosed=True)] if rows else []

    def enclosed_row(self, text: str, line: int, bracket: _Bracket, below: bool) -> Row | None:
        """Read a row inside brackets, where a word is a variable unless all of it is words."""
        quoted = '"' in text or "'" in text
        expected = below or (bool(bracket.name) and not quoted and not bracket.computed)
        row = read_row(text, line, self.lexicon, expected=expected)
        # Only a LaTeX table has a header, and labels for its rows.
        table = bracket.mark == BEGIN
        if row is not None and (table or not (row.label or row.remark)):
            row.whole = not row.delimited and not quoted
            return row
        cells = [self.lexicon[word] for word in split(text)]
        likely = 2 * sum(cell.kind is not Kind.TEXT for cell in cells) > len(cells)
        if (below if table else expected or likely) and not all(cell.is_entry for cell in cells):
            raise not_an_entry(cells, line)
        return None

    def elision(self, line: int) -> ZcaqError:
        return not_an_entry([self.lexicon["..."]], line)

    def expression(self, line: int) -> ZcaqError:
        return ZcaqError(
            f"line {line}: this is an expression, and zcaq evaluates none; give its entries."
        )
