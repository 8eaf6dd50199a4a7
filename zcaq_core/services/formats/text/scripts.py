"""Take the lists that a script assigns, and pass over the statements that cannot change them."""

import itertools
import re

import attrs
import numpy as np

from zcaq_core.model.alphabet import Array
from zcaq_core.model.errors import shorten, size_text
from zcaq_core.services.formats.infer.tables import Table, are_siblings, could_be_missing
from zcaq_core.services.formats.infer.variables import (
    is_one_sequence,
    likely,
    no_such_variable,
    taking,
)
from zcaq_core.services.formats.options import Options, lies_in
from zcaq_core.services.formats.refusals import Place, ReadError, some
from zcaq_core.services.formats.text.lexer import Kind, Lexicon, Word, as_written
from zcaq_core.services.formats.text.notation import CONTINUED
from zcaq_core.services.formats.text.paragraphs import Block, expression, scan
from zcaq_core.services.formats.text.python_source import python_statements
from zcaq_core.services.formats.text.statements import Statement, split_statements

_MOST_STATEMENTS = 100_000
# What can stand round a list and leave its entries as they are.
_WRAPPER = (
    r"(?:\w+\.)?(?:(?:as)?array|matrix|tensor|c|double|single|int(?:8|16|32|64)|list|tuple)(?=\()"
    r"|new \w+(?:\[\])+|vec!|&"
)
_BEFORE_LIST = re.compile(rf"\s*(?:(?:{_WRAPPER})\s*)?(?=[\[({{\"'])")
_AFTER_LIST = re.compile(r"(?:\.?'|\.T|\.astype\([\w.]*\))*\s*[.;]?\s*")
_EMPTY = re.compile(r"\s*(?:\[\s*\]|\{\s*\}|None)\s*;?\s*")
_CALL = re.compile(r"\w\(")
_QUOTED = re.compile(r"\s*[\"']")
_IMAGINARY_UNIT = re.compile(r"\s*(?:sqrt\(-1\)|1[ij]|complex\(0, ?1\))\s*;?\s*")
_CODE = re.compile(
    r"\s*(?:(?:function|def|import|switch|assert|static|const|from \S+ import)\b|end\w*;?\s*$"
    r"|(?:if|for|while)\b.*[=<>(]|(?:\S+ *= *)?[\w.]+\(.*\)\s*;?\s*$)|.*;\s*$",
    re.DOTALL,
)
# The functions with which a script makes one member out of another.
_MAKES_ENTRIES = {"fliplr", "flipud", "flip", "conj", "conjugate", "circshift", "roll", "kron"}
_MAKES_ENTRIES |= {"ones", "repmat", "tile", "concatenate", "hstack", "horzcat", "reversed", "rev"}


@attrs.frozen
class _Literal:
    """A list that a statement assigns, with its numbers as far as it shows them by itself."""

    statement: Statement
    block: Block
    table: Table


class Script:
    """The statements of a text, which may turn out to be prose or a table and no script."""

    def __init__(self, text: str, lexicon: Lexicon, options: Options) -> None:
        self.lexicon, self.options = lexicon, options
        self.statements: list[Statement] = []
        if re.search(r"[\w)\]}]\s*(?::?=|<-)", text):
            found = python_statements(text) or split_statements(text)
            self.statements = list(itertools.islice(found, _MOST_STATEMENTS + 1))
        if len(self.statements) > _MOST_STATEMENTS:
            self.statements = []
        self.is_code = any(_CODE.match(s.text[:200]) for s in self.statements)
        self.errors: dict[Statement, ReadError] = {}

    def blocks(self) -> list[Block] | None:
        """Return the members, or `None` if there are entries elsewhere than in assignments."""
        literals = self._literals()
        plain = {each.statement for each in literals}
        others = [statement for statement in self.statements if statement not in plain]
        if self.options.variables:
            taken = self._named(literals, others)
        else:
            kept = set(likely([each.table for each in literals], self.options))
            taken = [each for each in literals if each.table in kept]
        unchosen = [] if self.options.variables else others
        suspect = next((each for each in unchosen if self._could_be_member(each, taken)), None)
        if suspect and not (self._is_code(suspect) and (taken or suspect.value)):
            return None
        for each in taken:
            self._require_declared_size(each)
            self._require_unchanged(each.block.name, each.statement)
        if suspect:
            raise self._unreadable(suspect, [each.table for each in taken])
        if not taken:
            return None
        if len(self.statements) > len(taken):
            names = some(each.block.name for each in taken)
            self.options.note(f"took {names}, and no other statement; --variable chooses.")
        return [each.block for each in taken]

    def require_unchanged(self, blocks: list[Block]) -> None:
        """Refuse prose that goes on to change one of these blocks, as a script would."""
        last = {block.name: block.rows[-1].line for block in blocks if block.assigned}
        for statement in self.statements:
            words = re.findall(r"[^\W\d]\w*", statement.value or "")
            for name in map(_base, statement.targets):
                computed = statement.value is None or not last.keys().isdisjoint(words)
                if statement.line > last.get(name, np.inf) and (
                    computed or name not in statement.targets
                ):
                    raise _changes(statement, name)

    def _literals(self) -> list[_Literal]:
        literals: list[_Literal] = []
        # After "for j = 1:4", j is not the imaginary unit.
        counters: set[str] = set()
        for statement in self.statements:
            blocks = self._scan(statement)
            cells = {cell for block in blocks for row in block.rows for cell in row.cells}
            if used := {c.text[-1] for c in cells if c.kind is Kind.UNIT} & counters:
                problem = f"{some(sorted(used))} was assigned above, so write 1i for the entry."
                self.errors[statement] = ReadError(problem, statement.line)
            else:
                literals += [_Literal(statement, block, _rough(block)) for block in blocks]
            if not _IMAGINARY_UNIT.fullmatch(statement.value or ""):
                counters |= {"i", "j"}.intersection(statement.targets)
        return literals

    def _scan(self, statement: Statement) -> list[Block]:
        """Return the blocks of a statement that assigns a list and nothing more."""
        text = _bare_list(statement.value or "")
        # x(1:4) = [...] sets only a part of a sequence.
        if text is None or re.search(r"\w:|:[-\w]", statement.targets[0]):
            return []
        try:
            first, users = statement.line, self.options.users
            blocks, skipped = scan(f"_ ={text}", self.lexicon, first=first, users=users)
        except ReadError as error:
            self.errors[statement] = error
            return []
        if self.is_code and text.lstrip()[0] == "(" and not re.search(r"[,\[]|[-+] [-+]", text):
            return []
        for block in blocks:
            if block.name == "_":
                block.name = statement.targets[0]
        return [] if skipped and len(blocks) == 1 and not blocks[0].enclosed else blocks

    def _named(self, literals: list[_Literal], others: list[Statement]) -> list[_Literal]:
        """Return the lists that the user chose: in that order, and set by set if names repeat."""
        chosen = []
        for position, name in enumerate(self.options.variables):
            found = [
                each
                for each in literals
                if lies_in(each.block.name, name) or each.statement.targets[0] == name
            ]
            setting = [each for each in others if any(lies_in(t, name) for t in each.targets)]
            damaged = [each for each in setting if self._is_damaged_list(each)]
            if damaged or (setting and not found and (self.is_code and literals)):
                raise self._unreadable((damaged or setting)[0], [])
            if not found:
                if self.is_code and literals:
                    raise no_such_variable(name, [each.block.name for each in literals])
                return []
            for k, each in enumerate(found):
                earlier = {o.statement for o in found[:k] if o.block.name == each.block.name}
                chosen.append((len(earlier - {each.statement}), position, each))
        return [each for *_, each in sorted(chosen, key=lambda item: item[:2])]

    def _is_code(self, statement: Statement) -> bool:
        """Tell whether a statement is a script's, and is no row that prose could have."""
        source = statement.text if statement.value is None else statement.value
        words = self._words(source)
        if not self.is_code or re.search(r"[$\\]", statement.text):
            return False
        if statement.value is None:
            return bool(_CALL.search(source))
        listed = len(words) > 1 and all(word.is_entry for word in words)
        return not (listed or (words and words[0].is_long)) or bool(re.search(r"[\[({\"']", source))

    def _words(self, source: str) -> list[Word]:
        return [self.lexicon[word] for word in re.findall(r"=|[^\s,;()\[\]{}\"'=&$\\]+", source)]

    def _is_damaged_list(self, statement: Statement) -> bool:
        """Tell whether a statement assigns a list of entries that could not be read."""
        words = self._words(statement.value or "") if statement in self.errors else []
        return bool(words) and 2 * sum(word.is_entry for word in words) >= len(words)

    def _could_be_member(self, statement: Statement, taken: list[_Literal]) -> bool:
        """Tell whether a statement that gave no list holds entries, or computes a lone partner."""
        tables = [each.table for each in taken]
        names = {table.variable for table in tables}
        source = statement.text if statement.value is None else statement.value
        words = self._words(source)
        if _holds_entries(words, tables):
            return True
        if statement.value is None or not self.is_code:
            starts_as_a_row = len(words) != 1 and all(word.is_entry for word in words[:2])
            if starts_as_a_row or (words and words[0].is_long and words[0].text.strip("-")):
                return bool(words) or statement.value is not None
        if statement.value is None:
            return False
        target = statement.targets[0]
        if self._is_damaged_list(statement):
            sizes = {table.values.size + k for table in tables for k in (-1, 0, 1)}
            if len(words) in sizes or any(are_siblings(target, name) for name in names):
                return True
        if _EMPTY.fullmatch(source) or _QUOTED.match(source):
            return could_be_missing(target, names)
        calls = set(re.findall(r"(\w+)\s*\(", source)) - names
        derived = bool(calls) or not names.isdisjoint(re.findall(r"\w+", source))
        return is_one_sequence(tables) and derived and calls <= _MAKES_ENTRIES

    def _unreadable(self, statement: Statement, others: list[Table]) -> ReadError:
        """Return the error for a statement that may be meant to give a member."""
        source = statement.value or ""
        ways = [taking(others, "it is no member")] if others else []
        if statement in self.errors and not _CALL.search(source):
            error = self.errors[statement]
            error.ways += [] if is_one_sequence(others) else ways
        elif _EMPTY.fullmatch(source) or _QUOTED.match(source):
            problem = f"{some(statement.targets)} is not a list of entries."
            error = ReadError(problem, statement.line, [] if is_one_sequence(others) else ways)
        else:
            text = " ".join(as_written(statement.text).split())
            error = expression(statement.line, repr(shorten(text, 70)))
            error.ways = ways
        return error

    def _require_unchanged(self, name: str, source: Statement) -> None:
        after = itertools.dropwhile(lambda each: each is not source, self.statements)
        anywhere = [each for each in self.statements if not each.branch]
        own = source.targets[0]
        for statement in [] if source.constant else [*after, *anywhere]:
            value = statement.value or ""
            if statement is source or statement.excludes(source) or _EMPTY.fullmatch(value):
                continue
            for target in statement.targets:
                if _base(target) != _base(own):
                    continue
                related = lies_in(target, own) or lies_in(own, target)
                sliced = own.startswith((f"{_base(own)}(", f"{_base(own)}[", f"{_base(own)}{{"))
                again = bool(self._scan(statement)) and (target == own or not related)
                same = re.fullmatch(rf"\s*(?:{_WRAPPER})\({re.escape(own)}\)\s*;?\s*", value)
                if (related or (sliced and "." not in own)) and not (again or same):
                    raise _changes(statement, name)

    def _require_declared_size(self, literal: _Literal) -> None:
        """Refuse an array of C that has fewer entries than it declares, since the rest are 0."""
        statement, rows = literal.statement, literal.block.rows
        if not statement.declared or '"' in (statement.value or ""):
            return
        sides = statement.declared[-2:]
        if len(sides) == 2 and len(rows) == 1 and sides[0].isdigit() and int(sides[0]) > 1:
            width, rest = divmod(len(rows[0].cells), int(sides[0]))
            cells = [rows[0].cells[k * width : (k + 1) * width] for k in range(int(sides[0]))]
            rows[:] = rows if rest else [attrs.evolve(rows[0], cells=c, text="") for c in cells]
        for row in rows:
            shape = (len(rows), len(row.cells))[-len(sides) :]
            if any(s.isdigit() and int(s) != n for s, n in zip(sides, shape, strict=True)) or (
                len(sides) == 2 and len(rows) == 1 and sides[0] != "1"
            ):
                raise ReadError(
                    f"{literal.block.name} is declared as [{']['.join(sides)}], but its entries "
                    f"are {size_text(shape)}.",
                    row.line,
                )


def _holds_entries(words: list[Word], members: list[Table]) -> bool:
    """Tell whether words have a stretch of entries, or a run, that compares with a member."""
    length = min((max(table.sides) for table in members), default=2)
    highest = max((np.abs(table.values).max() for table in members), default=np.inf)
    real = all(table.values.dtype.kind != "c" for table in members)

    def fits(word: Word) -> bool:
        counter = word.kind is Kind.UNIT and real
        return word.is_entry and not counter and abs(word.value) <= 1.01 * highest

    stretches = (len(list(stretch)) for fit, stretch in itertools.groupby(map(fits, words)) if fit)
    if max(stretches, default=0) >= max(3, length / 2):
        return True
    for word in words:
        run = word.is_long or (word.kind is Kind.TYPO and not re.search(r"[.*/:]", word.text))
        if run and len(word.text) > 3 and abs(len(word.text) - length) <= 1:
            return True
        if word.kind is Kind.HEX and abs(word.size - length) < 4:
            return True
    return False


def _base(target: str) -> str:
    return re.split(r"[.({\[]", target)[0]


def _changes(statement: Statement, name: str) -> ReadError:
    problem = f"this changes {some([name])}, and zcaq runs no statement; give its final entries."
    return ReadError(problem, statement.line)


def _bare_list(value: str) -> str | None:
    """Return a right side without its wrappers, if it is one list or one string."""
    if not (start := _BEFORE_LIST.match(value)):
        return None
    end, depth = 0, 0
    if value[start.end()] in "\"'":
        end = value.find(value[start.end()], start.end() + 1) + 1
    else:
        for mark in re.finditer(r"[\[({]|([\])}])", value[start.end() :]):
            depth += -1 if mark[1] else 1
            if not depth:
                end = start.end() + mark.end()
                break
    if not end and depth:
        return value
    if not _AFTER_LIST.fullmatch(value, end):
        return None
    lines = re.sub(f"[^\n{CONTINUED}]", "", start[0]).replace("\n", CONTINUED)
    text = re.sub(r"\.astype\([\w.]*\)", "", value[start.end() :])
    # C writes 1.0f for single precision.
    return lines + re.sub(r"(\.[0-9]*+)f\b", r"\1", text)


def _rough(block: Block) -> Table:
    """Return a block's numbers, so that it can be weighed against the script's other lists."""

    def numbers(cell: Word) -> Array:
        if cell.kind is Kind.HEX or (cell.kind is Kind.RUN and cell.text.strip("+-0ijIJ")):
            return np.ones(cell.size)
        quoted = cell.kind is Kind.DIGITS and not block.enclosed
        return cell.unpack(None) if cell.size > 1 or quoted else np.array([cell.value])

    known = {cell: numbers(cell) for row in block.rows for cell in set(row.cells)}
    rows = [np.concatenate([known[cell] for cell in row.cells]) for row in block.rows]
    values = np.array(rows) if len(set(map(len, rows))) == 1 else np.concatenate(rows)[None]
    values = values.T if len(block.turned) % 2 else values
    line = block.rows[0].line
    return Table(block.name, values, lambda _: Place(line), line=line, variable=block.name)
