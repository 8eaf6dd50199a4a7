"""table.tex: every set that was measured, in plain ``tabular`` blocks that need no package."""

import math
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from zcaq_core.model.errors import shorten
from zcaq_core.services.files import atomic_write
from zcaq_core.services.studies.run.ledger import Row
from zcaq_core.services.studies.run.measuring import OK
from zcaq_core.services.studies.spec.grid import spelt
from zcaq_core.services.studies.spec.plan import Plan
from zcaq_core.services.studies.values import brief_text, is_number, is_size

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
    **{"\u00d7": r"$\times$", "\u00b1": r"$\pm$", "\u2264": r"$\leq$", "\u2265": r"$\geq$"},
    **{"\u2013": "{--}", "\u2014": "{---}", "\u2212": "$-$"},
    **{"\u2018": "{`}", "\u2019": "{'}", "\u201c": "{``}", "\u201d": "{''}"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}"},
    # Unicode's names for the small Greek letters are TeX's, but for the spelling of one.
    **{c: f"$\\{unicodedata.name(c).split()[-1].lower()}$" for c in "αβγδεζηθικμνξπρστυφχψω"},
    "λ": r"$\lambda$",
}
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvc", strict=True))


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


def _cell(value: object, *, exact: bool = False) -> str:
    text = str(value) if exact else brief_text(value)
    if is_size(value):
        return "$" + text.replace("x", r" \times ") + "$"
    if not is_number(value) or text == "nan":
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
        values = row.point.place.values()
        place = [_cell(each if is_number(each) else spelt(each), exact=True) for each in values]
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
