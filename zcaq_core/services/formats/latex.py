"""Write a LaTeX document that compiles alone, and whose body can be pasted into a paper."""

from collections.abc import Iterator
from typing import IO

from zcaq_core.model.alphabet import Array
from zcaq_core.model.codeset import CodeSet, describe
from zcaq_core.model.errors import LimitError
from zcaq_core.services.formats.write_text import comments, in_digits, symbols

# What TeX's default memory and its widest box can hold. A complex number takes forty characters.
_MOST_ENTRIES, _MOST_COMPLEX_ENTRIES = 2**16, 2**12
_MOST_ROWS = 128
_MOST_COLUMNS, _MOST_COMPLEX_COLUMNS = 128, 48
_MOST_TO_SHARE_A_PAGE = 2048

# The text of a page, in points.
_PAGE_WIDTH, _PAGE_HEIGHT = 340, 520


def write_tex(codes: CodeSet, file: IO[bytes]) -> None:
    """Write each sequence as a list that breaks across lines, and each array as a matrix."""
    arrays = len(codes.shape) == 2
    entries = _MOST_ENTRIES if codes.phases else _MOST_COMPLEX_ENTRIES
    columns = _MOST_COLUMNS if codes.phases else _MOST_COMPLEX_COLUMNS
    too_large = arrays and (codes.shape[0] > _MOST_ROWS or codes.shape[1] > columns)
    if too_large or codes._data.size > entries:
        raise LimitError(
            f"LaTeX takes at most {entries:,} such entries, in arrays of at most "
            f"{_MOST_ROWS}x{columns}, and this is {describe(codes)}. Use another format."
        )
    lines = [*comments(codes, "%", digits=True), r"\documentclass{article}"]
    lines += [r"\usepackage{graphicx}", r"\begin{document}"]
    for number, member in enumerate(codes._data, start=1):
        lines += (_matrix if arrays else _sequence)(number, member, codes.phases)
        # TeX holds a whole page in memory, and several scaled matrices would fit on one.
        lines += [r"\newpage"] * (arrays and member.size > _MOST_TO_SHARE_A_PAGE)
    if in_digits(codes):
        lines.append(rf"Digit $k$ stands for $e^{{-2\pi jk/{codes.phases}}}$.")
    file.write("\n".join([*lines, r"\end{document}", ""]).encode())


def _sequence(number: int, stored: Array, phases: int | None) -> Iterator[str]:
    # Braces keep a sign from being spaced as an operator.
    items = [f"{{{each}}}" if each in ("+", "-") else each for each in symbols(stored, phases)]
    yield rf"\begin{{flushleft}}$\mathbf{{x}}_{{{number}}} = ("
    for start in range(0, len(items), 6):
        more = start + 6 < len(items)
        yield r",\allowbreak ".join(items[start : start + 6]) + r",\allowbreak" * more
    yield r")$\end{flushleft}"


def _matrix(number: int, stored: Array, phases: int | None) -> Iterator[str]:
    rows = [symbols(row, phases) for row in stored]
    width = 50 + sum(9 + 5.5 * max(map(len, column)) for column in zip(*rows, strict=True))
    scale = min(_PAGE_WIDTH / width, _PAGE_HEIGHT / (12 * len(rows) + 10))
    before, after = (rf"\scalebox{{{scale:.3f}}}{{$", "$}") if scale < 1 else ("", "")
    yield rf"\[{before}\setlength{{\arraycolsep}}{{3pt}}"
    yield rf"\mathbf{{X}}_{{{number}}} = \left[\begin{{array}}{{*{{{len(rows[0])}}}{{r}}}}"
    yield " \\\\\n".join(" & ".join(row) for row in rows)
    yield rf"\end{{array}}\right]{after}\]"
    yield ""
