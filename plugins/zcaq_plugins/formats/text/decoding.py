"""From bytes to plain text: one encoding, one kind of line end, one minus sign."""

import codecs
import re
import unicodedata

from zcaq_core.formats import ReadError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN = {
    **dict.fromkeys([*range(0x2010, 0x2016), 0x2212, 0x2796, 0x02D7, 0xFE58, 0xFE63], "-"),
    **dict.fromkeys([0x200B, 0x200C, 0x200D, 0x200E, 0x200F, 0x2060, 0xFEFF], ""),
    **dict.fromkeys([0x2018, 0x2019, 0x2032], "'"),
    **dict.fromkeys([0x201C, 0x201D, 0x201E], '"'),
    **dict.fromkeys([0x85, 0x2028, 0x2029], "\n"),
    **dict.fromkeys([0x22EE, 0x22EF], "..."),
    # The pieces of a tall bracket, as they are copied from a PDF.
    **dict.fromkeys([*range(0x239B, 0x23A7), *range(0xF8EB, 0xF8FC)], " "),
    # Left to normalisation, a power would run into its base and read as one more digit.
    **{ord(c): f"^{k}" for k, c in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# <?xml, or <table>...</table>
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|!--|([a-z][\w:.-]*)[\s>](?s:.*)</\1>)", re.IGNORECASE)


def decode(data: bytes) -> str:
    """Return the text in ``data``. A legacy code page is read as Windows-1252.

    Entries are ASCII apart from their minus signs, so a wrong code page can only garble a title.
    """
    if data[:1] == b"\x80" and data[1:2] in (b"\2", b"\3", b"\4", b"\5"):
        raise ReadError("this is a pickle, which could run code and is never loaded; use np.save.")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    try:
        text = data.decode(encoding or _unmarked(data[:4096]))
    except UnicodeDecodeError:
        if encoding:
            raise ReadError(f"this {encoding.upper()} text is cut short or damaged.") from None
        # The mark may have come from another file, put in front of this one.
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    text = text.removeprefix("\ufeff").rstrip("\x1a")
    if "\x1b" in text:
        # The colours of a program's output.
        text = re.sub(r"\x1b\[[0-9;]{0,20}m", "", text)
    if _CONTROL.search(text):
        raise ReadError(
            "this is a binary file of no known format. zcaq reads text, CSV, JSON, NPY, NPZ and "
            "MAT (from MATLAB or Octave, save -v7)."
        )
    if _MARKUP.match(text):
        raise ReadError("this is XML or HTML markup, which is not read; save it as text or CSV.")
    if text.startswith("# Created by Octave"):
        raise ReadError("this is Octave's own text format; in Octave, write it with save -v7.")
    if text.startswith(("sep=", "```")):
        # Excel's hint of the separator, or the fence round a block of Markdown.
        text = re.sub(r"(?m)\Asep=.(?=\r?$)|^```.*", "", text)
    return text


def _unmarked(start: bytes) -> str:
    """Know UTF-16 without its mark by the zero in every other byte."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 5, 1) and min(even, odd) < len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def plain(text: str) -> str:
    r"""Replace typographic signs, spaces and line ends with those of a keyboard.

    >>> plain("+\u00a0\u2212\r\n")
    '+ -\n'
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
