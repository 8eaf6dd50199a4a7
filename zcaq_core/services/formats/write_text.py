"""Write text and CSV. A first comment states the size, so each reads back exactly."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

import numpy as np

from zcaq_core.model.alphabet import Array, roots
from zcaq_core.model.claims import as_size
from zcaq_core.model.codeset import CodeSet, spell
from zcaq_core.model.errors import LimitError, ZcaqError, shorten, size_text
from zcaq_core.services.formats.file_limits import MAX_LINES, MAX_TEXT_BYTES, require_bytes
from zcaq_core.services.formats.record import VERSION, require_version

_STAMP = re.compile(r'\s*"?[#%] zcaq format ([0-9]{1,9})\b(.*)', re.IGNORECASE)
_FIELDS = re.compile(
    r": count=([0-9]{1,9}) shape=([0-9x]{1,30}) "
    r"(?:phases=([0-9]{1,9})|tolerance=([0-9](?:\.[0-9]+)?(?:e-[0-9]+)?))",
    re.IGNORECASE,
)
_QUATERNARY = ("+", "-j", "-", "j")


def read_stamp(text: str) -> dict[str, Any] | None:
    """Return the count, shape, phases and tolerance in the comment that zcaq writes first."""
    if not (stamp := _STAMP.match(text[:300])):
        return None
    require_version(int(stamp[1]))
    if not (fields := _FIELDS.match(stamp[2])):
        raise ZcaqError("line 1 is damaged; delete it to read the entries alone.")
    count, shape, phases, tolerance = fields.groups()
    return {
        "count": int(count),
        "shape": as_size(shape, "the shape"),
        "phases": phases and int(phases),
        "tolerance": tolerance and float(tolerance),
    }


def write_txt(codes: CodeSet, file: IO[bytes]) -> None:
    """Write signs for two and four phases, digits for other alphabets, or complex numbers."""

    def row(stored: Array) -> str:
        return spell(stored, 2) if codes.phases == 2 else " ".join(symbols(stored, codes.phases))

    _write(file, codes, comments(codes, "#", digits=True), _blocks(codes, row))


def write_csv(codes: CodeSet, file: IO[bytes]) -> None:
    """Write the entries themselves, which need no convention to be understood."""
    table = None if codes.phases is None else np.array(_numbers(roots(codes.phases)), object)

    def row(stored: Array) -> str:
        return ",".join(_numbers(stored) if table is None else table[stored])

    # A space after each separator keeps a spreadsheet from taking what follows for a formula.
    head = (re.sub(r"([,;])(?! )", r"\1 ", line) for line in comments(codes, "#"))
    _write(file, codes, head, _blocks(codes, row))


def in_digits(codes: CodeSet) -> bool:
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


def comments(codes: CodeSet, mark: str, *, digits: bool = False) -> Iterator[str]:
    """Return the lines that say what the set is and what made it, each after ``mark``."""
    alphabet = f"phases={codes.phases}" if codes.phases else f"tolerance={codes.tolerance!r}"
    lines = [
        f"zcaq format {VERSION}: count={codes.count} shape={size_text(codes.shape)} {alphabet}"
    ]
    lines += [f"recipe: {shorten(str(codes._recipe), 2000)}"] if codes._recipe else []
    lines += [f"plugin: {source}" for source in codes.provenance]
    lines += [f"note: {shorten(note, 2000)}" for note in codes.notes]
    if digits and in_digits(codes):
        lines.append(f"digit k stands for exp(-2 pi i k / {codes.phases})")
    # Only printable ASCII, so that no text can end its comment; TeX reads ^^M as a line end.
    return (f"{mark} {re.sub(r'[^ -~]', '?', line).replace('^^', '^ ^')}" for line in lines)


def _blocks(codes: CodeSet, spell_row: Callable[[Array], str]) -> Iterator[str]:
    for m, member in enumerate(codes._data):
        if m and member.ndim == 2:
            yield ""
        yield from map(spell_row, np.atleast_2d(member))


def _write(file: IO[bytes], codes: CodeSet, head: Iterable[str], body: Iterable[str]) -> None:
    """Write the lines, unless they could not be read back."""
    advice = "so use .json, .npz or .mat; as text it"
    rows = codes.count * (codes.shape[0] + 1 if len(codes.shape) == 2 else 1)
    head = list(head)
    if rows + len(head) > MAX_LINES:
        raise LimitError(f"the set is large, {advice} is past the limit of {MAX_LINES:,} lines.")
    size = file.write("".join(f"{line}\n" for line in head).encode())
    for line in body:
        size += file.write(f"{line}\n".encode())
        require_bytes(max(size, codes._data.size), MAX_TEXT_BYTES, f"the set is large, {advice}")
