"""Split MATLAB, C or R into statements, and find what each one assigns. Nothing is run."""

import re
from collections.abc import Iterator
from typing import TypeAlias

import attrs

from zcaq_plugins.formats.text.notation import CONTINUED

# For each enclosing function, if or switch: where it starts, and which of its arms this is.
Branch: TypeAlias = tuple[tuple[int, int], ...]

TOP_LEVEL: Branch = ((0, 0),)

_C = re.compile(
    r"^[ \t]*(?:#[ \t]*include\b|(?:\w+ ){1,5}\w+(?:\[\w*\]){1,4}\s*=\s*\{|(?:[\w:<>,]+[ \t]+){0,5}"
    r"(?:u?int\w*|float|double|char|short|long|auto|std::\w+<.*>)[ \t\[\]*]+\w+[ \t]*[\[=(])",
    re.MULTILINE,
)
# The preprocessor's lines that choose between pieces of C.
CONDITIONAL = re.compile(r"#[ \t]*(if|el|end)(?:se|if|n?def|ifn?def|)\b")
_COMMENTS = r"/\*(?s:.*?)(?:\*/|\Z)|\(\*\s(?s:.*?)\*\)|//.*"
_C_COMMENTS = rf"{_COMMENTS}|(?!{CONDITIONAL.pattern})#.*"
_OTHER_COMMENTS = (
    rf"%\{{[ \t]*\n(?s:.*?)(?:\n[ \t]*%\}}|\Z)|%.*|{_COMMENTS}|#(?![A-Z/0]+[!?]|N/A).*"
)
_TOKENS = r"""
    |(?P<string>"[^"\n]*"|(?<![\w\])}.'])'(?:[^'\n]|'')*')
    |(?P<more>(?:\.\.\.[ \t]*(?:[%a-zA-Z][^\]\n]*)?|\\)\n)
    |(?P<open>[\[({])|(?P<close>[\])}])|(?P<end>\n"""
_ASSIGNMENT = re.compile(
    r"""(?P<target>\[[^=\n]*\]|[A-Za-z_]\w*(?:\.\w+|[ ]?(?:\([^=\n]*\)|\[[^=\n]*\]|\{[^=\n]*\}))*?)
        \s*(?P<operator>\.?[-+*/^|&]?=|:=|<-)\Z""",
    re.VERBOSE,
)
# C++ can leave out the = before a list.
_INITIALISED = re.compile(r"(?:> ?\w+|\]) ?\Z")
_NEW_STATEMENT = re.compile(r"[ \t]*[A-Za-z_]\w*[ \t]*(?:=(?!=)|<-)")
_KEYWORD = re.compile(r"\s*([a-z]+)\b(?!\s*=)")
_OPENERS = {"if", "for", "parfor", "while", "switch", "try"}
_ARMS = {"else", "elseif", "case", "otherwise", "catch"}
_AS_KEYWORD = {"if": "if", "el": "else", "end": "end"}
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
    for number, (line, left, right) in enumerate(_pieces(text, in_c=in_c), start=1):
        # C's own branches have no word at their end, so only the preprocessor's are followed.
        if in_c and (directive := CONDITIONAL.match(left.lstrip())):
            branch = _branch_after(_AS_KEYWORD[directive[1]], branch, number)
            continue
        keyword = found[1] if (found := _KEYWORD.match(left)) else ""
        if not in_c and (has_ends or keyword == "function"):
            branch = _branch_after(keyword, branch, number)
        found = _ASSIGNMENT.search(left[-200:]) if right is not None else None
        if right is None or found is None or keyword == "function":
            changed = _MUTATING_CALL.match(left) or _STEPPED.match(left)
            targets = (changed[1],) if changed else ()
            yield Statement(line, left + (right or ""), targets, None, branch)
            continue
        before, target = left[: -len(found[0])], found["target"].replace(" ", "")
        typed = bool(re.search(r"[\w>*\]]\s*$", before)) and keyword != "else"
        declares = in_c and (typed or right.lstrip().startswith("{"))
        declared = tuple(re.findall(r"\[(.*?)\]", target)) if declares else ()
        targets = tuple(re.findall(r"\w+", target)) if target[0] == "[" else (target,)
        is_plain = found["operator"] in ("=", ":=", "<-") and target[0] != "["
        if before.strip():
            yield Statement(line, before, branch=branch)
        yield Statement(
            line + before.count("\n") + before.count(CONTINUED),
            found[0] + right,
            (target.partition("[")[0],) if declares else targets,
            right if is_plain and keyword != "for" else None,
            branch,
            declared,
            constant=declares and "const" in before,
        )


def _branch_after(keyword: str, branch: Branch, number: int) -> Branch:
    """Return where the code stands after statement ``number``, which starts with ``keyword``."""
    if keyword == "function":
        return ((0, number),)
    if keyword in _OPENERS:
        return (*branch, (number, 0))
    if len(branch) > 1 and keyword in _ARMS:
        return (*branch[:-1], (branch[-1][0], number))
    return branch[:-1] if len(branch) > 1 and keyword.startswith("end") else branch


def _pieces(text: str, *, in_c: bool) -> Iterator[tuple[int, str, str | None]]:
    """Yield each statement's line, its text up to its first ``=``, and the text after that."""
    comments = f"(?P<comment>{_C_COMMENTS if in_c else _OTHER_COMMENTS})".replace("#", r"\#")
    inside = re.compile(f"{comments}{_TOKENS})", re.VERBOSE)
    outside = re.compile(rf"{comments}{_TOKENS}|[;,])|(?P<equals>[=<>~!]=+|=|<-)", re.VERBOSE)
    parts: list[str] = []
    left: str | None = None
    line, depth, position = 1, 0, 0
    text += "\n"
    while token := (inside if depth else outside).search(text, position):
        kind, mark = token.lastgroup, token[0]
        parts.append(text[position : token.start()])
        position, ends = token.end(), False
        if kind == "comment":
            mark = "\n" * mark.count("\n")
        elif kind == "more":
            mark = CONTINUED
        elif kind == "open":
            if (
                in_c
                and mark == "{"
                and left is None
                and not depth
                and _INITIALISED.search("".join(parts[-9:]))
            ):
                left, parts = "".join(parts) + "=", [""]
            # A brace begins a block of code, unless it is a value or MATLAB's C{1}.
            index = re.search(r"\w\Z(?<!else)(?<!do)(?<!try)", parts[-1][-5:])
            ends = mark == "{" and not depth and left is None and not index
            depth += not ends
        elif kind == "close":
            ends, depth = mark == "}" and not depth, max(depth - 1, 0)
        elif kind == "end" and depth:
            # A bracket that was left open must not swallow the rest of the file.
            goes_on = parts[-1].rstrip().endswith((",", "(")) or not parts[-1].strip()
            ends = not goes_on and bool(_NEW_STATEMENT.match(text, position))
        elif kind == "end":
            ends = not (in_c and mark == "\n" and left is not None)
        if not ends or mark == ";":
            parts.append(mark)
        if kind == "equals" and mark in ("=", "<-") and left is None:
            left, parts = "".join(parts), []
        if ends or position == len(text):
            whole = (left or "") + "".join(parts)
            if whole.strip(f" \t\n;{CONTINUED}"):
                yield (line, whole, None) if left is None else (line, left, "".join(parts))
            line += whole.count("\n") + whole.count(CONTINUED) + (ends and mark == "\n")
            parts, left, depth = [], None, 0
