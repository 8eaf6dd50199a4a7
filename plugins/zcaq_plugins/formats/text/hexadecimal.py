"""Bits that are packed in hex. The highest bit comes first."""

import re

# 0x1D, or 1D.
_WORD = re.compile(r"(0x)?[0-9a-f]+", re.IGNORECASE)
# 121D: a numeral with letters, or with digits that bits do not have.
_WITHOUT_PREFIX = re.compile(r"(?=.*[2-9]|.*[a-f].*[a-f])(?=.*[0-9])[0-9a-f]{3,}", re.IGNORECASE)
# 0x1D or A21D, but not a word such as "face".
_IN_A_TITLE = re.compile(r"0x[0-9a-f]+|[a-f]*[0-9][0-9a-f]+", re.IGNORECASE)
# C's 0x1Dul, and Verilog's 8'h1D or 8'b11101.
WITH_TYPE = r"\b(0x[0-9a-f]+)u?l{0,2}\b"
WITH_LENGTH = r"\b[1-9][0-9]{0,5}'(?:h[0-9a-f_]+|b[01_]+)\b"


def is_packed(text: str, bits: int | None = None) -> bool:
    """Tell whether a word is hex: it has the prefix, or is wide enough for the stated ``bits``."""
    found = _WORD.fullmatch(text)
    return bool(found and (found[1] or (bits and width(text) >= max(bits, 8))))


def lacks_prefix(text: str) -> bool:
    """Tell whether a word that is no entry would be sound with ``0x`` in front."""
    return bool(_WITHOUT_PREFIX.fullmatch(text))


def width(text: str) -> int:
    """Return how many bits a word has room for."""
    return 4 * len(text.lower().removeprefix("0x"))


def used_bits(text: str) -> int:
    """Return how many bits a word has without its leading zeros."""
    return int(text, 16).bit_length()


def could_be_run(text: str, length: int) -> bool:
    """Tell whether a word could be this many entries: as packed bits, or one in each character."""
    fits = length in (len(text), width(text) // 4) or abs(width(text) - length) < 4
    return fits and bool(_IN_A_TITLE.fullmatch(text))


def joined(words: list[str]) -> str:
    """Return a list of bytes as one word."""
    return "0x" + "".join(f"{int(word, 16):02x}" for word in words)


def as_signs(text: str, length: int) -> str:
    """Return the last ``length`` bits of a word, with + for 0 and - for 1."""
    return f"{int(text, 16):0{length}b}".replace("0", "+").replace("1", "-")


def as_bits(match: re.Match[str]) -> str:
    """Rewrite a Verilog number as all its bits, if they fit its stated length."""
    length, digits = match[0].lower().replace("_", "").split("'")
    number = int(digits[1:] or "0", 16 if digits[0] == "h" else 2)
    fits = number.bit_length() <= int(length) <= 4 * len(digits) + 64
    return f"{number:0{length}b}" if fits else match[0]
