r"""Reduce MATLAB, Python, Mathematica and LaTeX to one notation: entries, brackets and ``;``.

Each rule is a rewrite that keeps the line ends, so that errors still give the file's own lines.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from zcaq_core import LimitError
from zcaq_plugins.formats.limits import MAX_LINES
from zcaq_plugins.formats.text import comments, hexadecimal
from zcaq_plugins.formats.text.lexer import REAL, as_one_word

# The brackets of a LaTeX matrix, and the two transposes. No text file holds these characters.
BEGIN, END, TRANSPOSE, CONJUGATE = "\x01", "\x02", "\x03", "\x04"
# The end of a line that goes on in the next. It splits words as a space does.
CONTINUED = "\x1f"

Rewrite: TypeAlias = str | Callable[[re.Match[str]], str]

# The calls and marks that can stand round a list and leave its entries as they are.
WRAPPER_CALL = (
    r"(?:\w+\.)?(?:(?:as)?array|matrix|tensor|v?stack|c|double|single|int(?:8|16|32|64)|list|"
    r"tuple|dict|struct)(?=\()"
)
WRAPPER = rf"{WRAPPER_CALL}|new \w+(?:\[\])+|vec!|&"


class Rule(NamedTuple):
    """A rewrite. It runs only on a text with one of its ``clues``, which keeps plain files fast."""

    name: str
    example: str
    clues: Sequence[str]
    pattern: str
    rewrite: Rewrite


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


_MATRIX = r"\{(?:[a-z]{0,6}matrix|array|tabular)\*?\}"
_FONT = r"(?:math(?:bf|rm|it|sf|tt|cal)|text(?:bf|rm|it|tt)?|bm|boldsymbol|mbox|vec)"
_START = r"(?<![\w.])"
_SMALL = r"(?:0|[1-9][0-9]{0,3})"
_TWO_NUMBERS = rf"[(\[]{_SMALL}, ?{_SMALL}[)\]]"
_YEAR, _DAY = r"[12][0-9]{3}", r"[0-9]{1,2}"

# Each rule has its name, an example and its clues on one line, and its rewrite on the next.
RULES = [
    # Comments. The // of a web address would hide the bracket that closes it.
    Rule("link", "[page](https://example.org)", ["://"],
         r"(?:\[[^\[\]\n]{0,200}\])?[(\[{][a-z ,.:]{1,80}://[^()\[\]{}\n]{0,999}[)\]}]", " "),
    Rule("block of comments", "%{\nx\n%}", "%", comments.PERCENT_BLOCK, _blank),
    Rule("comment after %", "1 % x", "%", comments.PERCENT, ""),
    Rule("comment after #", "1 # x", "#", rf"(?<!\S){comments.HASH}", ""),
    Rule("comment in a quoted field", '"# x"', ['"#'], f'^"{comments.HASH}', ""),
    Rule("comment after //", "1 // x", "/", comments.SLASHES, ""),
    Rule("enclosed comment", "/* x */", "*",
         f"{comments.STAR_BLOCK}|{comments.SLASH_BLOCK}", _blank),
    Rule("remark after entries", "++- (the first)", "(",
         r"(?<=[-+0-9ij]) +\((?=[^()\n]{0,80}[a-z]{3})[a-z][\w ,.'-]{0,80}\)[.,;]? *$", ""),
    # LaTeX.
    Rule("preamble and end", r"\begin{document}", "\\",
         r"(?s:\A.*?\\begin\{document\}|\\end\{document\}.*)", _blank),
    Rule("zcaq's own scaling and key", r"\scalebox{0.5}{$", "\\",
         r"\\scalebox\{[0-9.]*\}\{\$|(?<=\\right\])\$\}|^Digit \$k\$ stands for .*", " "),
    Rule("setting", r"\setlength{\tabcolsep}{3pt}", "\\",
         r"\\set(?:length|counter)\{\\?\w+\}\{[^{}\n]{0,20}\}", " "),
    Rule("end of a row", r"\\[2pt]", "\\", r"\\\\(?:\[[^\]\n]{0,20}\])?", ";"),
    Rule("start of a table", r"\begin{array}{rr}", "\\",
         r"\\begin\{(?:array|tabular)\}(?:\{(?:[^{}\n]|\{[^{}\n]{0,40}\}){0,999}\})?", BEGIN),
    Rule("start of a matrix", r"\begin{bmatrix}", "\\", rf"\\begin{_MATRIX}(?:\[[lcr]\])?", BEGIN),
    Rule("end of a matrix", r"\end{bmatrix}", "\\", rf"\\end{_MATRIX}", END),
    Rule("environment or label", r"\label{eq:1}", "\\",
         r"\\(?:begin|end|label|tag|hspace|phantom)\*?\{[^{}\n]{0,80}\}", " "),
    Rule("dotless letter", r"\jmath", "\\", r"\\([ij])math\b", r"\1"),
    Rule("font", r"\mathbf{a}", "\\", rf"\\{_FONT} ?\{{([^{{}}\n]*+)\}}", r"\1"),
    Rule("bar for minus", r"\bar{1}", "\\", r"\\(?:bar|overline) ?\{([1ij])\}", r" -\1 "),
    Rule("dots", r"\cdots", "\\", r"\\[lcvd]?dots\b", " ... "),
    Rule("size or line", r"\hline", "\\",
         r"\\(?:left|right|bigg?[lr]?|q?quad|hline|(?:top|mid|bottom)rule|bf|rm)\b", " "),
    Rule("spacing", r"\allowbreak", "\\",
         r"\\(?:nonumber|noindent|centering|allowbreak|par|newpage)\b|\\[ ,;:!()\[\]]|\\$", " "),
    Rule("printed brace", r"\{", "\\", r"\\([{}])", r"\1"),
    Rule("subscript", "x_{1}", "{", r"([_^])\{([^{}\n]{0,20})\}", r"\1\2"),
    Rule("sign in braces", "{+}", "{", r"\{([-+]|-?[ij])\}", r" \1 "),
    Rule("dollar or tie", "$1~1$", "$~", r"[$~]", " "),
    Rule("aligned equation", "a &=& 1", "&", r"&[ \t]*=[ \t]*&?|=[ \t]*&", "="),
    Rule("end of a cell", "1 & 1", "&", r"&", ","),
    # Python, MATLAB, R and Mathematica.
    Rule("NumPy's scalar", "np.int64(1)", "(",
         r"\b(?:np|numpy)\.(?:int|float|complex)[0-9]*\(([^()\n]{0,80})\)", r"\1"),
    Rule("wrapper", "np.vstack([1])", "(", rf"{_START}{WRAPPER_CALL}(?=\( *[-+0-9\[(\n])", ""),
    Rule("type or shape", "1, dtype=int", "=",
         r",\s{0,80}(?:dtype *= *[\w.'\"]+|shape=\([0-9, ]*\))", _blank),
    Rule("Mathematica's form", "MatrixForm[", "[", r"\b(?:MatrixForm|TableForm)\[", "["),
    Rule("Mathematica's exponent", "1.*^-16", "^", r"(?<=[0-9.])\*\^", "e"),
    Rule("R's assignment", "a <- 1", "<", r"(?<=\w) *<-(?= )", " ="),
    Rule("transpose", "[1 1].'", "'^Tt",
         rf"(?<=[\])}}{END}]) ?(?:\.'|\.T\b|\^(?:T|\\top)\b)", TRANSPOSE),
    Rule("conjugate transpose", "[1 1]'", "'^", rf"(?<=[\]{END}])(?:'| ?\^H\b)", CONJUGATE),
    Rule("number from its parts", "complex(0, 1)", "(",
         rf"\bcomplex\(([-+]?{REAL}), ?([-+]?{REAL})\)", _from_parts),
    # C and Verilog.
    Rule("hex with a type", "0x1Dul", ["0x", "0X"], hexadecimal.WITH_TYPE, r"\1"),
    Rule("bits with a length", "8'h1D", ["'h", "'b"], hexadecimal.WITH_LENGTH, hexadecimal.as_bits),
    # Markdown, and tables that were drawn for the eye.
    Rule("bullet", "- a: ++", "`:", r"^[ \t]*[-+] +(?=`|[a-z]\w*:)", ""),
    Rule("code span", "`++`", "`", "`", '"'),
    Rule("line under a header", "|---|---|", "|",
         r"^[ \t]*\|(?:[ :]*-{3,}[ :]*\||:?-+:?\|)+[ \t]*$", ""),
    Rule("line of a box", "+---+\n|", "|",
         r"^\+(?:-{3,}\+)+$(?=\n\|)|(?<=\|\n)\+(?:-{3,}\+)+$", ""),
    Rule("side of a box", "| 1 |", "|", r"^[ \t]*\||\|[ \t]*$", ""),
    Rule("Excel's text cell", '="0010"', "=", r'(?<![^,;\t\n])=(?=")', ""),
    # Complex numbers lose their spaces and their own brackets.
    Rule("spaced number", "0.6 + 0.8i", "ijIJ",
         rf"{_START}({REAL}) ([-+]) +(?:({REAL}) ?\*? ?)?(im|[ij])\b", r"\1\2\3\4"),
    Rule("Mathematica's number", "{1. I}", "I", rf"{_START}({REAL}) (?-i:I)(?= *[,}}])", r"\1i"),
    Rule("NumPy's padded number", "0.5  +0.866j", "jJ",
         rf"{_START}(?=[0-9]+\.)(?P<real>{REAL}) +[-+](?=[0-9]+\.)(?P<imag>{REAL})j", _complex),
    Rule("Python's number", "(1+0j)", "(",
         rf"\( ?([-+]?(?:{REAL}[-+]{{1,2}})?{REAL}[ij]) ?\)", r" \1 "),
    Rule("sign apart from its number", "[- 1, 1]", ["+ ", "- "],
         r"(?<=[,\[({])(\s*+[-+]) +(?=[0-9ij][0-9.ij]*+ *+(?:[,\])}]|$))", r"\1"),
    Rule("degree sign", "90°", "°", r"(?<=[0-9]) ?°", ""),
    # The numbers and brackets of a title or a name become plain words.
    Rule("comparison", "n == 3", "=", r"(?<=\w) ?[=<>!~]= ?[-\w.]+", _one_word),
    Rule("date", "2024-1-31", ["19", "20"], rf"{_START}{_YEAR}([-/.]){_DAY}\1{_DAY}", _one_word),
    Rule("date", "31.1.2024", ["19", "20"], rf"{_START}{_DAY}([-/.]){_DAY}\1{_YEAR}", _one_word),
    Rule("time or range", "12:30", ":", rf"{_START}[0-9.]{{1,12}}(?::[\w.]{{1,12}})+", _one_word),
    Rule("index of a name", "X(1, :)", "([", r"(?<=\w)[(\[][\w ,:]{0,40}[)\]]", _one_word),
    Rule("unit of a column", "phase (deg)", "([",
         r"(?<=[a-hk-z]) [(\[](?![ij]+\b)[^\W\d]{1,8}[)\]](?=[,;\t]|$)", _one_word),
    Rule("parameters", "a (7, 4)-ZCP", "([",
         rf"(?<=\w ){_TWO_NUMBERS}|{_TWO_NUMBERS}(?=[ -][a-z]{{3}})", _one_word),
    Rule("number of an equation", "[1 1]. (3)", "(",
         rf"(?<=[)\]}}][,.]) +\({_SMALL}[a-h]?\) *$", ""),
    Rule("number of an item", "(a) ++-", "(",
         rf"(?<![\[(,=] )(?<![\[(,=])\((?:{_SMALL}|[a-h])\)", _one_word),
    Rule("citation, or R's index", "Fan [3]", "[",
         rf"(?<=\w )\[{_SMALL}\]|^ *\[{_SMALL}\](?= +[-+\w])", _one_word),
    Rule("item of a list", "a) ++-", ")", r"^[ \t]*(\w{1,4})\)(?= )", r"\1:"),
]  # fmt: skip


def rewritten(text: str, rules: Sequence[Rule] = RULES) -> str:
    """Return plain text in the common notation."""
    for rule in rules:
        if any(clue in text for clue in rule.clues):
            text = re.sub(rule.pattern, rule.rewrite, text, flags=re.IGNORECASE | re.MULTILINE)
    return text


def lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    r"""Yield each line of plain text in the common notation, with its number.

    >>> list(lines("x = np.array([1, ...\n 0.6 + 0.8i])  % a comment"))
    [(1, 'x = ([1, \x1f 0.6+0.8i])  ')]
    """
    if text.count("\n") > MAX_LINES:
        raise LimitError(f"a text file may have at most {MAX_LINES:,} lines.")
    held: list[str] = []
    number = first
    for line in rewritten(text).split("\n"):
        start = line.rstrip().removesuffix("...")
        if len(start) < len(line.rstrip()) and start.strip()[-1:] in [*"0123456789,;[=ij+-"]:
            held.append(start)
        else:
            whole = CONTINUED.join([*held, line])
            yield number, whole
            number, held = number + whole.count(CONTINUED) + 1, []
    if held:
        yield number, CONTINUED.join([*held, "..."])
