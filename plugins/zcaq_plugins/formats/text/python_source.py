"""Split Python into statements, with Python's own parser. Nothing is run."""

import ast
import re
import warnings
from collections.abc import Iterator

import attrs

from zcaq_plugins.formats.text import comments
from zcaq_plugins.formats.text.notation import CONTINUED
from zcaq_plugins.formats.text.statements import TOP_LEVEL, Branch, Statement

# The parser takes about 500 bytes for each character.
_MOST_CHARACTERS = 2**19
_CHANGE_THEIR_OBJECT = {"append", "extend", "insert", "pop", "remove", "reverse", "sort", "fill"}
_CHANGE_THEIR_OBJECT |= {"resize", "put", "clear", "update"}
_CHANGE_THEIR_ARGUMENT = {"shuffle", "copyto", "put", "putmask", "place"}


def python_statements(text: str) -> list[Statement] | None:
    """Return the statements of ``text`` if it is Python."""
    # To Python, R's assignment is a comparison.
    if len(text) > _MOST_CHARACTERS or re.search(r"<- ?c\(", text):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_Python(text).body(ast.parse(text).body, TOP_LEVEL, None))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


class _Python:
    def __init__(self, text: str) -> None:
        self.lines = text.encode().split(b"\n")
        self.aliases: dict[str, str] = {}

    def source(self, node: ast.expr | ast.stmt, *, rest: bool = False) -> str:
        """Return the text of a node, with a ``;`` that follows it if the ``rest`` is asked for."""
        lines = self.lines[node.lineno - 1 : node.end_lineno]
        end = node.end_col_offset or 0
        tail = ";" if rest and lines[-1][end:].lstrip().startswith(b";") else ""
        lines[-1] = lines[-1][:end]
        lines[0] = lines[0][node.col_offset :]
        text = b"\n".join(lines).decode().replace("\\\n", CONTINUED)
        return re.sub(rf"{comments.HASH}(?=\n)", "", text) + tail

    def body(
        self, nodes: list[ast.stmt], branch: Branch, local: set[str] | None
    ) -> Iterator[Statement]:
        for node in nodes:
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
                yield Statement(node.lineno, f"def {node.name}", branch=branch)
                yield from self.body(node.body, ((0, node.lineno),), _local_names(node))
                continue
            arms = [getattr(node, field, []) for field in ("body", "orelse", "finalbody")]
            arms += [each.body for f in ("handlers", "cases") for each in getattr(node, f, [])]
            if not any(arms):
                yield from self.simple(node, branch, local)
                continue
            targets = _targets(node.target) if isinstance(node, ast.For) else ()
            yield Statement(node.lineno, "if ()", targets, branch=branch)
            for number, arm in enumerate(arms):
                chosen = isinstance(node, ast.If | ast.Match)
                yield from self.body(arm, (*branch, (node.lineno, number if chosen else 0)), local)

    def simple(self, node: ast.stmt, branch: Branch, local: set[str] | None) -> Iterator[Statement]:
        if _is_docstring(node):
            return
        pairs = _assignments(node)
        made = [
            Statement(
                value.lineno,
                f"{self.source(target)} = {self.source(value)}",
                _targets(target),
                None if isinstance(target, ast.Tuple | ast.List) else self.value(value),
                branch,
            )
            for target, value in pairs
        ]
        in_place = _changed_in_place(node)
        if in_place or not made:
            made.append(Statement(node.lineno, self.source(node), in_place, None, branch))
        for each in made:
            yield from self.with_effects(each, local, in_place=bool(in_place))
        for target, value in pairs:
            if isinstance(target, ast.Name):
                self.aliases.pop(target.id, None)
                if isinstance(value, ast.Name):
                    self.aliases[target.id] = value.id

    def with_effects(
        self, statement: Statement, local: set[str] | None, *, in_place: bool
    ) -> Iterator[Statement]:
        """Yield a statement, after what it does to its targets under their other names."""
        targets = statement.targets
        bases = [re.split(r"[.\[]", target)[0] for target in targets]
        changed = [base for base, t in zip(bases, targets, strict=True) if base != t or in_place]
        others = tuple(self.aliases[base] for base in changed if base in self.aliases)
        if others:
            yield attrs.evolve(statement, targets=others, value=None)
        is_global = local is not None and not local.issuperset(bases) and "self" not in bases
        yield attrs.evolve(statement, branch=()) if is_global else statement

    def value(self, node: ast.expr) -> str:
        text = self.source(node, rest=True)
        first = node.elts[0] if isinstance(node, ast.Tuple) and node.elts else None
        bare = first and (first.lineno, first.col_offset) == (node.lineno, node.col_offset)
        return f"({text.removesuffix(';')})" if bare else text


def _is_docstring(node: ast.stmt) -> bool:
    text = getattr(node.value, "value", None) if isinstance(node, ast.Expr) else None
    return isinstance(text, str) and bool(re.search("[a-z]{3}|=", text))


def _assignments(node: ast.stmt) -> list[tuple[ast.expr, ast.expr]]:
    """Return each target of an assignment with its value. ``a, b = x, y`` has two."""
    if isinstance(node, ast.AnnAssign) and node.value:
        return [(node.target, node.value)]
    if not isinstance(node, ast.Assign):
        return []
    target, value = node.targets[0], node.value
    if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple | ast.List):  # noqa: SIM102
        if len(target.elts) == len(value.elts):
            return list(zip(target.elts, value.elts, strict=True))
    return [(target, value), *((other, target) for other in node.targets[1:])]


def _targets(node: ast.expr) -> tuple[str, ...]:
    if isinstance(node, ast.Tuple | ast.List):
        return tuple(name for each in node.elts for name in _targets(each))
    return (re.sub(r"\['(\w+)'\]", r".\1", ast.unparse(node)).replace(" ", ""),)


def _changed_in_place(node: ast.stmt) -> tuple[str, ...]:
    """Return what a statement changes without assigning it: ``a *= -1``, ``a.reverse()``."""
    changed = [node.target] if isinstance(node, ast.AugAssign) else []
    if isinstance(node, ast.Delete):
        changed += [each for each in node.targets if isinstance(each, ast.Subscript)]
    arguments: list[ast.expr] = []
    for call in ast.walk(node):
        if not isinstance(call, ast.Call):
            continue
        arguments += [keyword.value for keyword in call.keywords if keyword.arg == "out"]
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        if name in _CHANGE_THEIR_ARGUMENT:
            arguments += call.args[:1]
        if name in _CHANGE_THEIR_OBJECT and isinstance(call.func, ast.Attribute):
            arguments.append(call.func.value)
    return tuple(name for each in [*changed, *arguments] for name in _targets(each))


def _local_names(function: ast.AST) -> set[str]:
    nodes = list(ast.walk(function))
    names = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    shared = {name for n in nodes if isinstance(n, ast.Global) for name in n.names}
    return (names | {n.arg for n in nodes if isinstance(n, ast.arg)}) - shared
