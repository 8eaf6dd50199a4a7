"""Give the true cause where a text holds no list of entries, whatever word reading stopped at."""

import re

from zcaq_core.formats import ReadError
from zcaq_plugins.formats.refusals import ComputedError

# [1,2] = as Octave shows a cell, and {2x8 double} as MATLAB does.
_SHOWN_CELL = re.compile(r"^ *\[[0-9]+,[0-9]+\] =|\{[0-9]+[x\u00d7][0-9]+ double\}", re.MULTILINE)
# = {1: "EDE2"
_NUMBERED_DICT = re.compile(r"=\s*\{\s*[0-9]+\s*:")
# def grow(n): or function a = grow(n), or the head of a loop.
_PROGRAM = re.compile(
    r"^[ \t]*(?:def \w+\(|function\b.*\(|for\b ?(?:\(|\w+ ?=|[\w, ]+ in .*:$)"
    r"|import \w+(?:$|\.| as ))",
    re.MULTILINE,
)
# A sign of each language, and how it saves the entries of x. The first that fits is taken.
_LANGUAGES = [
    (r"#include|\b(?:int|float|double)\w* \w+\[", 'fprintf(file, "%d ", x[k])'),
    (r"<- ", 'write.csv(x, "codes.csv")'),
    (r"\bnp\.|^\s*(?:import|from|def) |\]\s*\[-?\d*:", 'np.save("codes.npy", x)'),
    (r";\s*(?:%.*)?$|^\s*(?:end|function)\b", "save -v7 codes.mat x"),
    ("", 'save -v7 codes.mat x in MATLAB or np.save("codes.npy", x) in Python'),
]


def is_balanced(text: str) -> bool:
    """Tell whether a text closes as many brackets of each kind as it opens."""
    return all(text.count(pair[0]) == text.count(pair[1]) for pair in ("()", "[]", "{}"))


def true_cause(error: ReadError, text: str, *, has_lists: bool) -> ReadError:
    """Return the refusal of a text. ``has_lists`` tells whether it assigns a list of entries."""
    if error.doubt:
        return error
    if _SHOWN_CELL.search(text):
        return ReadError(
            "this is a cell as MATLAB or Octave displays it, which is not read. Save the cell with "
            "save -v7 codes.mat x, and read that file."
        )
    if not has_lists and _NUMBERED_DICT.search(text):
        return ReadError("a dict with numbers for keys is not read; list its values instead.")
    program = not has_lists and _PROGRAM.search(text) and is_balanced(text)
    if program and not isinstance(error, ComputedError):
        error = ComputedError("this script computes its entries.")
    if not isinstance(error, ComputedError):
        return error
    saving = next(line for sign, line in _LANGUAGES if re.search(sign, text, re.MULTILINE))
    advice = f"zcaq runs no code. Run it, save the entries with {saving}, and read that file."
    return ReadError(f"{error.problem} {advice}", error.place, error.ways)
