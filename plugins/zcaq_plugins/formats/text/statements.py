"""Split MATLAB, C or R into statements, and find what each one assigns. Nothing is run."""

import re
from collections.abc import Iterator
from typing import TypeAlias

import attrs

from zcaq_plugins.formats.text import comments
from zcaq_plugins.formats.text.notation import CONTINUED

# For each enclosing function, if or switch: where it starts, and which of its arms this is.
Branch: TypeAlias = tuple[tuple[int, int], ...]

TOP_LEVEL: Branch = ((0, 0),)

# #include, or a declaration such as const int a[4] = {
_C = re.compile(
    r"^[ \t]*(?:#[ \t]*include\b|(?:\w+ ){1,5}\w+(?:\[\w*\]){1,4}\s*=\s*\{|(?:[\w:<>,]+[ \t]+){0,5}"
    r"(?:u?int\w*|float|double|char|short|long|auto|std::\w+<.*>)[ \t\[\]*]+\w+[ \t]*[\[=(])",
    re.MULTILINE,
)
CONDITIONAL = re.compile(comments.CONDITIONAL)
# What follows the comments in a pattern of tokens: a string, a continued line, and brackets.
_TOKENS = r"""
    |(?P<string>"[^"\n]*"|(?<![\w\])}.'])'(?:[^'\n]|'')*')
    |(?P<more>(?:\.\.\.[ \t]*(?:[%a-zA-Z][^\]\n]*)?|\\)\n)
    |(?P<open>[\[({])|(?P<close>[\])}])|(?P<end>\n"""
# The end of a left side: x(2) =, [a, b] =, s.a *= or a <-
_ASSIGNMENT = re.compile(
    r"""(?P<target>\[[^=\n]*\]|[A-Za-z_]\w*(?:\.\w+|[ ]?(?:\([^=\n]*\)|\[[^=\n]*\]|\{[^=\n]*\}))*?)
        \s*(?P<operator>\.?[-+*/^|&]?=|:=|<-)\Z""",
    re.VERBOSE,
)
# C++ can leave out the = before a list: std::vector<int> a{1, 1}
_INITIALISED = re.compile(r"(?:> ?\w+|\]) ?\Z")
# b = at the start of a line.
_NEW_STATEMENT = re.compile(r"[ \t]*[A-Za-z_]\w*[ \t]*(?:=(?!=)|<-)")
# The first word of a statement, unless it is assigned to.
_KEYWORD = re.compile(r"\s*([a-z]+)\b(?!\s*=)")
_OPENERS = {"if", "for", "parfor", "while", "switch", "try"}
_ARMS = {"else", "elseif", "case", "otherwise", "catch"}
_AS_KEYWORD = {"if": "if", "el": "else", "end": "end"}
# a[2]++; and memset(a, 0, 4);
_STEPPED = re.compile(r"\s*(?:(?:\+\+|--)(?=\w+\[)|(?=\w+(?:\[[^\]]*\])+(?:\+\+|--);))(\w+)")
_MUTATING_CALL = re.compile(r"\s*(?:std::)?(?:memcpy|memset|reverse|rotate|sort|fill)\(\s*&?(\w+)")


@attrs.frozen
class Statement:
    """One statement, without its comments.

    Attributes:
        targets: The variables, fields or slices that it sets.
        value: The right side, if it is a plain assignment to one target.
        branch: Where it stands. It is empty if the statement could run at any time.
        declared: The sides of an array as C declares them.
        constant: Whether the language forbids a change to its target.
    """

    line: int
    text: str
    targets: tuple[str, ...] = ()
    value: str | None = None
    branch: Branch = TOP_LEVEL
    declared: tuple[str, ...] = ()
    constant: bool = False

    def excludes(self, other: "Statement") -> bool:
        """Tell whether the two stand in different functions, or different arms of one choice."""
        pairs = zip(self.branch, other.branch, strict=False)
        return any(a[0] == b[0] and a[1] != b[1] for a, b in pairs)


def split_statements(text: str) -> Iterator[Statement]:
    r"""Yield the statements of plain text.

    >>> [(s.line, s.targets, s.value) for s in split_statements("if n == 3\n b(2) = 1;\nend")]
    [(1, (), None), (2, ('b(2)',), ' 1;'), (3, (), None)]
    """
    in_c = bool(_C.search(text))
    has_ends = bool(re.search(r"^\s*end\w*\b", text, re.MULTILINE))
    branch = TOP_LEVEL
    for number, (line, left, right) in enumerate(_Splitter(text, in_c).pieces(), start=1):
        # C's own branches have no word at their end, so only the preprocessor's are followed.
        directive = CONDITIONAL.match(left.lstrip()) if in_c else None
        if directive:
            branch = _branch_after(_AS_KEYWORD[directive[1]], branch, number)
            continue
        first_word = _KEYWORD.match(left)
        keyword = first_word[1] if first_word else ""
        if not in_c and (has_ends or keyword == "function"):
            branch = _branch_after(keyword, branch, number)
        yield from _statements(Statement(line, left, branch=branch), right, keyword, in_c=in_c)


def _statements(
    piece: Statement, right: str | None, keyword: str, *, in_c: bool
) -> Iterator[Statement]:
    """Yield the assignment in a piece whose text ends at its ``=``, and what stands before that."""
    line, left, branch = piece.line, piece.text, piece.branch
    found = _ASSIGNMENT.search(left[-200:]) if right is not None else None
    if right is None or found is None or keyword == "function":
        changed = _MUTATING_CALL.match(left) or _STEPPED.match(left)
        yield Statement(line, left + (right or ""), (changed[1],) if changed else (), None, branch)
        return
    before = left[: -len(found[0])]
    if before.strip():
        yield Statement(line, before, branch=branch)
    start = line + before.count("\n") + before.count(CONTINUED)
    target = found["target"].replace(" ", "")
    targets = _targets(target)
    sides: tuple[str, ...] = ()
    declares = in_c and _declares(before, keyword, right)
    if declares:
        # The brackets of int a[2][4] are the array's sides, and no slice.
        targets, sides = (target.partition("[")[0],), tuple(re.findall(r"\[(.*?)\]", target))
    value = right if _is_plain(found, keyword) else None
    constant = declares and "const" in before
    yield Statement(start, found[0] + right, targets, value, branch, sides, constant)


def _targets(target: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\w+", target)) if target[0] == "[" else (target,)


def _is_plain(assignment: re.Match[str], keyword: str) -> bool:
    is_single = assignment["target"][0] != "["
    return assignment["operator"] in ("=", ":=", "<-") and is_single and keyword != "for"


def _declares(before: str, keyword: str, value: str) -> bool:
    typed = bool(re.search(r"[\w>*\]]\s*$", before)) and keyword != "else"
    return typed or value.lstrip().startswith("{")


def _branch_after(keyword: str, branch: Branch, number: int) -> Branch:
    """Return where the code stands after statement ``number``, which starts with ``keyword``."""
    if keyword == "function":
        return ((0, number),)
    if keyword in _OPENERS:
        return (*branch, (number, 0))
    if len(branch) > 1 and keyword in _ARMS:
        return (*branch[:-1], (branch[-1][0], number))
    return branch[:-1] if len(branch) > 1 and keyword.startswith("end") else branch


@attrs.define
class _Splitter:
    """Walks through a text. ``left`` is the statement up to its first ``=``, once that is seen."""

    text: str
    in_c: bool
    parts: list[str] = attrs.Factory(list)
    left: str | None = None
    depth: int = 0

    def pieces(self) -> Iterator[tuple[int, str, str | None]]:
        """Yield each statement's line, its text up to its first ``=``, and the text after that."""
        start = f"(?P<comment>{comments.IN_C if self.in_c else comments.IN_OTHER_CODE}){_TOKENS}"
        inside = re.compile(f"{start})", re.VERBOSE)
        outside = re.compile(f"{start}|[;,])|(?P<equals>[=<>~!]=+|=|<-)", re.VERBOSE)
        text, line, position = f"{self.text}\n", 1, 0
        while token := (inside if self.depth else outside).search(text, position):
            self.parts.append(text[position : token.start()])
            position = token.end()
            ends = self.take(token)
            if ends or position == len(text):
                right = "".join(self.parts)
                whole = (self.left or "") + right
                if whole.strip(f" \t\n;{CONTINUED}"):
                    yield (line, whole, None) if self.left is None else (line, self.left, right)
                line += whole.count("\n") + whole.count(CONTINUED) + (ends and token[0] == "\n")
                self.parts, self.left, self.depth = [], None, 0

    def take(self, token: re.Match[str]) -> bool:
        """Add a token to the statement, and tell whether it ends there."""
        kind, mark, ends = token.lastgroup, token[0], False
        if kind == "comment":
            mark = "\n" * mark.count("\n")
        elif kind == "more":
            mark = CONTINUED
        elif kind == "open":
            ends = mark == "{" and self.begins_code()
            self.depth += not ends
        elif kind == "close":
            ends = mark == "}" and not self.depth
            self.depth = max(self.depth - 1, 0)
        elif kind == "end":
            ends = self.ends_at(token)
        if not ends or mark == ";":
            self.parts.append(mark)
        if kind == "equals" and mark in ("=", "<-") and self.left is None:
            self.left, self.parts = "".join(self.parts), []
        return ends

    def begins_code(self) -> bool:
        """Tell whether a brace begins a block of code, and is no value nor MATLAB's ``C{1}``."""
        if self.depth or self.left is not None:
            return False
        if self.in_c and _INITIALISED.search("".join(self.parts[-9:])):
            self.left, self.parts = "".join(self.parts) + "=", [""]
            return False
        return not re.search(r"\w\Z(?<!else)(?<!do)(?<!try)", self.parts[-1][-5:])

    def ends_at(self, token: re.Match[str]) -> bool:
        """Tell whether a line end, a semicolon or a comma ends the statement."""
        if not self.depth:
            return not (self.in_c and token[0] == "\n" and self.left is not None)
        # A bracket that was left open must not swallow the rest of the file.
        goes_on = self.parts[-1].rstrip().endswith((",", "(")) or not self.parts[-1].strip()
        return not goes_on and bool(_NEW_STATEMENT.match(token.string, token.end()))
