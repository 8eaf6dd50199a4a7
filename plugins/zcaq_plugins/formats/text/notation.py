r"""Reduce MATLAB, Python, Mathematica and LaTeX to one notation: entries, brackets and ``;``.

Each rule is a rewrite that keeps the line ends, so that errors still give the file's own lines.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from zcaq_core import LimitError
from zcaq_plugins.formats.limits import MAX_LINES
from zcaq_plugins.formats.text.lexer import REAL, as_one_word

# The brackets of a LaTeX matrix, and the two transposes. No text file holds these characters.
BEGIN, END, TRANSPOSE, CONJUGATE = "\x01", "\x02", "\x03", "\x04"
# The end of a line that goes on in the next. It splits words as a space does.
CONTINUED = "\x1f"

Rewrite: TypeAlias = str | Callable[[re.Match[str]], str]


def _blank(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")


def _one_word(match: re.Match[str]) -> str:
    return as_one_word(match[0])


def _complex(match: re.Match[str]) -> str:
    """Close up NumPy's padded ``0.5  +0.866j``, unless both halves are entries themselves."""
    sizes = [float(match[part].lower().replace("d", "e")) for part in ("real", "imag")]
    return match[0] if min(sizes) > 0.9 else "".join(match[0].split())


def _from_parts(match: re.Match[str]) -> str:
    return f"{match[1]}{'' if match[2][0] in '+-' else '+'}{match[2]}i"


def _sized(match: re.Match[str]) -> str:
    """Rewrite Verilog's ``8'h1D`` or ``8'b11101`` as all its bits."""
    length, digits = match[0].lower().replace("_", "").split("'")
    number = int(digits[1:] or "0", 16 if digits[0] == "h" else 2)
    fits = number.bit_length() <= int(length) <= 4 * len(digits) + 64
    return f"{number:0{length}b}" if fits else match[0]


_MATRIX = r"\{(?:[a-z]{0,6}matrix|array|tabular)\*?\}"
_FONT = r"(?:math(?:bf|rm|it|sf|tt|cal)|text(?:bf|rm|it|tt)?|bm|boldsymbol|mbox|vec)"
_START = r"(?<![\w.])"
_SMALL = r"(?:0|[1-9][0-9]{0,3})"
_TWO_NUMBERS = rf"[(\[]{_SMALL}, ?{_SMALL}[)\]]"
# A spreadsheet's #N/A or #VALUE! starts no comment.
_NO_ERROR = r"(?!N/A|[A-Z/0]+[!?]|(?-i:[#A-Z]{2,})[,;\t][-+0-9])"
_YEAR, _DAY = r"[12][0-9]{3}", r"[0-9]{1,2}"

# Each rule runs only on a text that has one of its clues, which keeps plain files fast.
_RULES: list[tuple[Sequence[str], str, Rewrite]] = [
    # Comments.
    ("%", r"(?s:^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}[ \t]*$|\Z))", _blank),
    ("%", r"(?<!\\)%.*", ""),
    ("#", rf"#(?<!\S#){_NO_ERROR}.*", ""),
    (['"#'], rf'^"#{_NO_ERROR}.*', ""),
    ("/", r"//.*", ""),
    ("*", r"(?s:\(\*.*?(?:\*\)|\Z)|/\*.*?(?:\*/|\Z))", _blank),
    ("(", r"(?<=[-+0-9ij]) +\((?=[^()\n]{0,80}[a-z]{3})[a-z][\w ,.'-]{0,80}\)[.,;]? *$", ""),
    # LaTeX.
    ("\\", r"(?s:\A.*?\\begin\{document\}|\\end\{document\}.*)", _blank),
    ("\\", r"\\scalebox\{[0-9.]*\}\{\$|(?<=\\right\])\$\}|^Digit \$k\$ stands for .*", " "),
    ("\\", r"\\set(?:length|counter)\{\\?\w+\}\{[^{}\n]{0,20}\}", " "),
    ("\\", r"\\\\(?:\[[^\]\n]{0,20}\])?", ";"),
    ("\\", r"\\begin\{(?:array|tabular)\}(?:\{(?:[^{}\n]|\{[^{}\n]{0,40}\}){0,999}\})?", BEGIN),
    ("\\", rf"\\begin{_MATRIX}(?:\[[lcr]\])?", BEGIN),
    ("\\", rf"\\end{_MATRIX}", END),
    ("\\", r"\\(?:begin|end|label|tag|hspace|phantom)\*?\{[^{}\n]{0,80}\}", " "),
    ("\\", r"\\([ij])math\b", r"\1"),
    ("\\", rf"\\{_FONT} ?\{{([^{{}}\n]*+)\}}", r"\1"),
    ("\\", r"\\(?:bar|overline) ?\{([1ij])\}", r" -\1 "),
    ("\\", r"\\[lcvd]?dots\b", " ... "),
    ("\\", r"\\(?:left|right|bigg?[lr]?|q?quad|hline|(?:top|mid|bottom)rule|bf|rm)\b", " "),
    ("\\", r"\\(?:nonumber|noindent|centering|allowbreak|par|newpage)\b|\\[ ,;:!()\[\]]|\\$", " "),
    ("\\", r"\\([{}])", r"\1"),
    ("{", r"([_^])\{([^{}\n]{0,20})\}", r"\1\2"),
    ("{", r"\{([-+]|-?[ij])\}", r" \1 "),
    ("$~", r"[$~]", " "),
    ("&", r"&[ \t]*=[ \t]*&?|=[ \t]*&", "="),
    ("&", r"&", ","),
    # Python, MATLAB, R and Mathematica.
    ("(", r"\b(?:np|numpy)\.(?:int|float|complex)[0-9]*\(([^()\n]{0,80})\)", r"\1"),
    ("(", rf"{_START}(?:\w+\.)?(?:(?:as)?array|matrix|tensor|c)\((?= *[-+0-9\[(\n])", "("),
    ("=", r",\s{0,80}(?:dtype *= *[\w.'\"]+|shape=\([0-9, ]*\))", _blank),
    ("[", r"\b(?:MatrixForm|TableForm)\[", "["),
    ("^", r"(?<=[0-9.])\*\^", "e"),
    ("<", r"(?<=\w) *<-(?= )", " ="),
    ("'^Tt", rf"(?<=[\])}}{END}]) ?(?:\.'|\.T\b|\^(?:T|\\top)\b)", TRANSPOSE),
    ("'^", rf"(?<=[\]{END}])(?:'| ?\^H\b)", CONJUGATE),
    ("(", rf"\bcomplex\(([-+]?{REAL}), ?([-+]?{REAL})\)", _from_parts),
    # C and Verilog.
    (["0x", "0X"], r"\b(0x[0-9a-f]+)u?l{0,2}\b", r"\1"),
    (["'h", "'b"], r"\b[1-9][0-9]{0,5}'(?:h[0-9a-f_]+|b[01_]+)\b", _sized),
    # Markdown, and tables that were drawn for the eye.
    ("`:", r"^[ \t]*[-+] +(?=`|[a-z]\w*:)", ""),
    ("`", "`", '"'),
    ("|", r"^[ \t]*\|(?:[ :]*-{3,}[ :]*\||:?-+:?\|)+[ \t]*$", ""),
    ("|", r"^\+(?:-{3,}\+)+$(?=\n\|)|(?<=\|\n)\+(?:-{3,}\+)+$", ""),
    ("|", r"^[ \t]*\||\|[ \t]*$", ""),
    ("=", r'(?<![^,;\t\n])=(?=")', ""),
    # Complex numbers lose their spaces and their own brackets.
    ("ijIJ", rf"{_START}({REAL}) ([-+]) +(?:({REAL}) ?\*? ?)?(im|[ij])\b", r"\1\2\3\4"),
    ("I", rf"{_START}({REAL}) (?-i:I)(?= *[,}}])", r"\1i"),
    ("jJ", rf"{_START}(?=[0-9]+\.)(?P<real>{REAL}) +[-+](?=[0-9]+\.)(?P<imag>{REAL})j", _complex),
    ("(", rf"\( ?([-+]?(?:{REAL}[-+]{{1,2}})?{REAL}[ij]) ?\)", r" \1 "),
    # A sign that stands alone with a number between commas belongs to it.
    (["+ ", "- "], r"(?<=[,\[({])(\s*+[-+]) +(?=[0-9ij][0-9.ij]*+ *+(?:[,\])}]|$))", r"\1"),
    ("°", r"(?<=[0-9]) ?°", ""),
    # Dates, times, ranges, comparisons, and the brackets of a title or a name become plain words.
    ("=", r"(?<=\w) ?[=<>!~]= ?[-\w.]+", _one_word),
    (["19", "20"], rf"{_START}{_YEAR}([-/.]){_DAY}\1{_DAY}", _one_word),
    (["19", "20"], rf"{_START}{_DAY}([-/.]){_DAY}\1{_YEAR}", _one_word),
    (":", rf"{_START}[0-9.]{{1,12}}(?::[\w.]{{1,12}})+", _one_word),
    ("([", r"(?<=\w)[(\[][\w ,:]{0,40}[)\]]", _one_word),
    ("([", r"(?<=[a-hk-z]) [(\[](?![ij]+\b)[^\W\d]{1,8}[)\]](?=[,;\t]|$)", _one_word),
    ("([", rf"(?<=\w ){_TWO_NUMBERS}|{_TWO_NUMBERS}(?=[ -][a-z]{{3}})", _one_word),
    ("(", rf"(?<=[)\]}}][,.]) +\({_SMALL}[a-h]?\) *$", ""),
    ("(", rf"(?<![\[(,=] )(?<![\[(,=])\((?:{_SMALL}|[a-h])\)", _one_word),
    ("[", rf"(?<=\w )\[{_SMALL}\]|^ *\[{_SMALL}\](?= +[-+\w])", _one_word),
    (")", r"^[ \t]*(\w{1,4})\)(?= )", r"\1:"),
]  # fmt: skip


def lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    r"""Yield each line of plain text in the common notation, with its number.

    >>> list(lines("x = np.array([1, ...\n 0.6 + 0.8i])  % a comment"))
    [(1, 'x = ([1, \x1f 0.6+0.8i])  ')]
    """
    if text.count("\n") > MAX_LINES:
        raise LimitError(f"a text file may have at most {MAX_LINES:,} lines.")
    for clues, pattern, rewrite in _RULES:
        if any(clue in text for clue in clues):
            text = re.sub(pattern, rewrite, text, flags=re.IGNORECASE | re.MULTILINE)
    held: list[str] = []
    number = first
    for line in text.split("\n"):
        start = line.rstrip().removesuffix("...")
        if len(start) < len(line.rstrip()) and start.strip()[-1:] in [*"0123456789,;[=ij+-"]:
            held.append(start)
        else:
            whole = CONTINUED.join([*held, line])
            yield number, whole
            number, held = number + whole.count(CONTINUED) + 1, []
    if held:
        yield number, CONTINUED.join([*held, "..."])
