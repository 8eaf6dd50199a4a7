"""table.tex: every set that was measured, in plain ``tabular`` blocks that need no package."""

import math
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from zcaq_core.model.errors import shorten
from zcaq_core.services.files import atomic_write
from zcaq_core.services.studies.cells import brief_text, is_number, is_size
from zcaq_core.services.studies.grid import spelt
from zcaq_core.services.studies.measuring import OK
from zcaq_core.services.studies.plan import Plan
from zcaq_core.services.studies.rows import Row

_ROWS_ON_A_PAGE = 45
_WIDEST_CELL = 60

_OPENING = r"""% Compile this file on its own, or \input it into a paper. Numbers are rounded.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\zcaqfinish{}
\else
  \documentclass{article}
  \usepackage[paperwidth=WIDTHcm, paperheight=29.7cm, margin=2cm]{geometry}
  \def\zcaqfinish{\end{document}}
  \begin{document}
\fi
"""
_SPECIAL = {
    **{mark: "\\" + mark for mark in "#$%&_{}"},
    # Braces stop ligatures such as --, and keep a row's first [ or * from the \\ before it.
    **{mark: f"{{{mark}}}" for mark in "-[*'`"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    **{chr(code): rf"${name}$" for code, name in [(0xD7, r"\times"), (0xB1, r"\pm")]},
    **{chr(code): rf"${name}$" for code, name in [(0x2264, r"\leq"), (0x2265, r"\geq")]},
    **{chr(0x2013): "{--}", chr(0x2014): "{---}", chr(0x2212): "$-$"},
    **{chr(0x2018): "{`}", chr(0x2019): "{'}", chr(0x201C): "{``}", chr(0x201D): "{''}"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}"},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True))  # fmt: skip  # noqa: E501
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi _ pi rho varsigma sigma tau upsilon phi chi psi omega".split()  # noqa: E501, SIM905
_SPECIAL |= {chr(0x3B1 + k): rf"$\{name}$" for k, name in enumerate(_GREEK) if name != "_"}


def latex_text(text: str) -> str:
    r"""Write any text so that pdflatex prints it. A character that it lacks is named by number.

    >>> print(latex_text("_&% <b> é 中"))
    \_\&\% \textless{}b\textgreater{} \'{e} {[}U+4E2D]
    """
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(c: str) -> str:
    if c in _SPECIAL:
        return _SPECIAL[c]
    if c.isspace() or c.isascii():
        return c if c.isprintable() else " "
    letter, *marks = list(unicodedata.normalize("NFD", c))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(c):04X}]"


def _cell(value: object) -> str:
    text = brief_text(value)
    if is_size(value):
        return "$" + text.replace("x", r" \times ") + "$"
    if not is_number(value) or math.isnan(value):
        return latex_text(shorten(text, _WIDEST_CELL)) or "--"
    digits, _, exponent = text.replace("inf", r"\infty").partition("e")
    return rf"${digits} \cdot 10^{{{int(exponent)}}}$" if exponent else f"${digits}$"


@contextmanager
def latex_writer(path: Path, plan: Plan) -> Iterator[Callable[[Row], None]]:
    """Give a function that takes each row. The file appears when the block ends."""
    headings = [
        shorten(name, _WIDEST_CELL)
        for name in (*plan.grid, "family", "size", "phases", *plan.metrics)
    ]
    alignment = "r" * len(plan.grid) + "lrr" + "r" * len(plan.metrics)
    head = " & ".join(map(latex_text, headings))
    opening = (
        f"\\begin{{center}}\n\\begin{{tabular}}{{{alignment}}}\n\\hline\n{head} \\\\\n\\hline\n"
    )
    closing = "\\hline\n\\end{tabular}\n\\end{center}\n"
    written = 0

    def write(row: Row) -> None:
        nonlocal written
        if row.status != OK:
            return
        if written and written % _ROWS_ON_A_PAGE == 0:
            file.write((closing + opening).encode())
        written += 1
        place = [
            f"${value}$" if is_number(value) else _cell(spelt(value))
            for value in row.point.place.values()
        ]
        facts = (row.point.family.label, row.facts["shape"], row.facts["phases"] or "any")
        file.write(f"{' & '.join([*place, *map(_cell, (*facts, *row.values))])} \\\\\n".encode())

    with atomic_write(path) as file:
        title = (
            f"\\begin{{center}}\\textbf{{{latex_text(shorten(plan.title, 400))}}}\\end{{center}}\n"
        )
        width = _page_width(plan, headings)
        file.write((_OPENING.replace("WIDTH", str(width)) + title + opening).encode())
        yield write
        file.write(f"{closing}\\zcaqfinish\n".encode())


def _page_width(plan: Plan, headings: list[str]) -> int:
    """Guess, in centimetres, a width that holds the table: A4's, or more."""
    texts = [
        [v for v in values if not is_number(v)] if isinstance(values, tuple) else []
        for values in plan.grid.values()
    ]
    texts += [[family.label for family in plan.families]]
    longest = [max((len(spelt(each)) for each in column), default=0) for column in texts]
    characters = sum(max(len(h), 10) for h in headings) + sum(min(n, _WIDEST_CELL) for n in longest)
    return min(500, max(21, math.ceil(4 + 0.17 * characters + 0.42 * len(headings))))
