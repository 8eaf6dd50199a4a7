"""Text as zcaq itself spells it: written, and read back without any guessing.

A first comment, the stamp, states the size and the alphabet.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import IO, Any

import numpy as np

from zcaq_core.model.alphabet import Array, digit_type, require_phases, roots
from zcaq_core.model.codebook import Codebook
from zcaq_core.model.codes import Codes
from zcaq_core.model.codeset import CodeSet, spell
from zcaq_core.model.errors import LimitError, ZcaqError, shorten, size_text
from zcaq_core.services.formats.file_limits import MAX_LINES, MAX_TEXT_BYTES, require_bytes
from zcaq_core.services.formats.options import Options
from zcaq_core.services.formats.record import (
    CODEBOOK_VERSION,
    SET_VERSION,
    from_stored,
    require_version,
    stated_shape,
    unspell,
)
from zcaq_core.services.formats.refusals import ReadError

_STAMP = re.compile(r'\s*"?[#%] zcaq format ([0-9]{1,9})\b(.*)', re.IGNORECASE)
_FIELDS = re.compile(
    r":(?: users=([0-9]{1,9}))? count=([0-9]{1,9}) shape=([0-9x]{1,30}) "
    r"(?:phases=([0-9]{1,9})|tolerance=([0-9](?:\.[0-9]+)?(?:e-[0-9]+)?))",
    re.IGNORECASE,
)
_QUATERNARY = ("+", "-j", "-", "j")
_FLOAT = r"[0-9]++(?:\.[0-9]++)?+(?:e[-+][0-9]++)?+"
_COMPLEX = rf"-?{_FLOAT}[-+]{_FLOAT}j"


def read_stamp(text: str) -> dict[str, Any] | None:
    """Return what the comment that zcaq writes first states, with the keys of a header."""
    if not (stamp := _STAMP.match(text[:300])):
        return None
    require_version(version := int(stamp[1]))
    if not (fields := _FIELDS.match(stamp[2])):
        raise ReadError("line 1 is damaged; delete it to read the entries alone.")
    users, count, shape, phases, tolerance = fields.groups()
    return {
        "version": version,
        "users": users and int(users),
        "count": int(count),
        "shape": shape,
        "phases": phases and require_phases(int(phases)),
        "tolerance": tolerance and float(tolerance),
    }


def saved_rows(text: str) -> list[str]:
    """Return the rows of saved text or CSV, with spaces between their entries."""
    return [line.replace(",", " ") for line in text.splitlines() if line[:1] not in ("", "#")]


def read_saved(rows: list[str], stamp: Mapping[str, Any]) -> CodeSet | Codebook | None:
    """Return what these rows hold, or `None` unless they are just as zcaq wrote them."""
    shape, phases = stated_shape(stamp), stamp["phases"]
    with suppress(ZcaqError, ValueError, KeyError):
        if phases is None:
            data = np.array([unspell(row, None) for row in rows])
        else:
            every = np.arange(phases)
            digit = {word: k for k, word in enumerate(symbols(every, phases))}
            digit |= {word: k for k, word in enumerate(_numbers(roots(phases)))}
            data = np.array([_digits(row, digit, phases) for row in rows])
        if data.shape == (np.prod(shape[:-1]), shape[-1]):
            return from_stored(data.reshape(shape), stamp)
    return None


def _digits(row: str, digit: Mapping[str, int], phases: int) -> Array:
    if phases == 2 and not row.strip("+-"):
        return unspell(row, 2)
    return np.array([digit[word] for word in row.split()], digit_type(phases))


def read_recorded(members: Sequence[str], options: Options) -> CodeSet | None:
    """Return the set of ``pair(...)`` or ``entries(...)``, if it is spelt as zcaq spells one.

    >>> read_recorded(["++-", "+ j +"], Options()), read_recorded(["1, 1", "1, -1"], Options())
    (<CodeSet: 2 quaternary sequences of length 3>, None)
    """
    q, tolerance = options.phases, options.tolerance

    def all_are(pattern: str) -> bool:
        return all(re.fullmatch(pattern, member) for member in members)

    if options.symbols or options.numbers or options.bits:
        return None
    with suppress(ZcaqError, ValueError, OverflowError):
        if all_are(r"[-+]+|(?:-j|[-+j])(?: (?:-j|[-+j]))*+"):
            digit = {word: k for k, word in enumerate(_QUATERNARY)}
            rows = [_digits(m, digit, 4) if m.strip("+-") else 2 * unspell(m, 2) for m in members]
            codes = CodeSet.from_digits(np.array(rows), 4)
            return codes if (q or 4) % (codes.phases or 1) == 0 else None
        if q and q > 2 and all_are("[0-9]+" if q <= 10 else "[0-9]{1,4}(?: [0-9]{1,4})*+"):
            return CodeSet.from_digits(np.array([unspell(member, q) for member in members]), q)
        if tolerance and not q and all_are(f"{_COMPLEX}(?: {_COMPLEX})*+"):
            values = np.array([unspell(member, None) for member in members])
            return CodeSet.from_values(values, tolerance=tolerance)
    return None


def write_txt(codes: Codes, file: IO[bytes]) -> None:
    """Write signs for two and four phases, digits for other alphabets, or complex numbers."""

    def row(stored: Array) -> str:
        return spell(stored, 2) if codes.phases == 2 else " ".join(symbols(stored, codes.phases))

    _write(file, codes, comments(codes, "#", digits=True), _blocks(codes, row))


def write_csv(codes: Codes, file: IO[bytes]) -> None:
    """Write the entries themselves, which need no convention to be understood."""
    table = None if codes.phases is None else np.array(_numbers(roots(codes.phases)), object)

    def row(stored: Array) -> str:
        return ",".join(_numbers(stored) if table is None else table[stored])

    # A space after each separator keeps a spreadsheet from taking what follows for a formula.
    head = (re.sub(r"([,;])(?! )", r"\1 ", line) for line in comments(codes, "#"))
    _write(file, codes, head, _blocks(codes, row))


def in_digits(codes: Codes) -> bool:
    """Tell whether people write this set's alphabet in phase digits."""
    return codes.phases not in (None, 2, 4)


def symbols(stored: Array, phases: int | None) -> list[str]:
    """Return each stored entry as a paper would print it."""
    if phases in (2, 4):
        return [_QUATERNARY[k * 4 // phases] for k in stored.tolist()]
    return _numbers(stored) if phases is None else [*map(str, stored.tolist())]


def _numbers(values: Array) -> list[str]:
    if values.dtype.kind != "c":
        return [f"{value:g}" for value in values.tolist()]
    return spell(values, None).split()


def comments(codes: Codes, mark: str, *, digits: bool = False) -> Iterator[str]:
    """Return the lines that say what the set is and what made it, each after ``mark``."""
    alphabet = f"phases={codes.phases}" if codes.phases else f"tolerance={codes.tolerance!r}"
    start = f"{SET_VERSION}:"
    if isinstance(codes, Codebook):
        start = f"{CODEBOOK_VERSION}: users={codes.users}"
    lines = [f"zcaq format {start} count={codes.count} shape={size_text(codes.shape)} {alphabet}"]
    lines += [f"recipe: {shorten(str(codes._recipe), 2000)}"] if codes._recipe else []
    lines += [f"plugin: {source}" for source in codes.provenance]
    lines += [f"note: {shorten(note, 2000)}" for note in codes.notes]
    if digits and in_digits(codes):
        lines.append(f"digit k stands for exp(-2 pi i k / {codes.phases})")
    # Only printable ASCII, so that no text can end its comment; TeX reads ^^M as a line end.
    return (f"{mark} {re.sub(r'[^ -~]', '?', line).replace('^^', '^ ^')}" for line in lines)


def _blocks(codes: Codes, spell_row: Callable[[Array], str]) -> Iterator[str]:
    for k, members in enumerate(codes._data.reshape(-1, codes.count, *codes.shape)):
        if isinstance(codes, Codebook):
            yield from ("", f"# user {k}")
        for m, member in enumerate(members):
            if m and member.ndim == 2:
                yield ""
            yield from map(spell_row, np.atleast_2d(member))


def _write(file: IO[bytes], codes: Codes, head: Iterable[str], body: Iterable[str]) -> None:
    """Write the lines, unless they could not be read back."""
    advice = "so use .json, .npz or .mat; as text it"
    rows = codes.count * (codes.shape[0] + 1 if len(codes.shape) == 2 else 1)
    rows = codes.users * (rows + 2) if isinstance(codes, Codebook) else rows
    head = list(head)
    if rows + len(head) > MAX_LINES:
        raise LimitError(f"the set is large, {advice} is past the limit of {MAX_LINES:,} lines.")
    size = file.write("".join(f"{line}\n" for line in head).encode())
    for line in body:
        size += file.write(f"{line}\n".encode())
        require_bytes(max(size, codes._data.size), MAX_TEXT_BYTES, f"the set is large, {advice}")
