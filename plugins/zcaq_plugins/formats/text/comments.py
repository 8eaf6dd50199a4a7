"""The comments of each language, as patterns. Prose, scripts and JSON all take them from here."""

# %{ and %} on lines of their own, in MATLAB.
PERCENT_BLOCK = r"(?ms:^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}|\Z))"
# % in MATLAB and LaTeX, but not LaTeX's \%.
PERCENT = r"(?<!\\)%.*"
# # in Python and R, but not a spreadsheet's #N/A, #VALUE! or #### before a number.
HASH = r"\#(?!N/A|[A-Z/0]+[!?]|(?-i:[\#A-Z]{2,})[,;\t][-+0-9]).*"
# // and /* */ in C and Verilog.
SLASHES = r"//.*"
SLASH_BLOCK = r"(?s:/\*.*?(?:\*/|\Z))"
# (* *) in Mathematica. In code it needs a space and an end, to tell it from C's (*pointer).
STAR_BLOCK = r"(?s:\(\*.*?(?:\*\)|\Z))"
_STAR_BLOCK_IN_CODE = r"(?s:\(\*\s.*?\*\))"

# #ifdef, #else and #endif, which choose between pieces of C and are no comments.
CONDITIONAL = r"\#[ \t]*(if|el|end)(?:se|if|n?def|ifn?def|)\b"

IN_C = "|".join([SLASH_BLOCK, _STAR_BLOCK_IN_CODE, SLASHES, rf"(?!{CONDITIONAL})\#.*"])
IN_OTHER_CODE = "|".join([PERCENT_BLOCK, PERCENT, SLASH_BLOCK, _STAR_BLOCK_IN_CODE, SLASHES, HASH])
IN_JSON = f"{SLASHES}|{HASH}"
