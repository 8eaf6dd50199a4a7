"""Text as zcaq itself spells it: written, and read back without any guessing.

A first comment, the stamp, states the size and the alphabet.
"""

import io
import itertools
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from zcaq_core import Codebook, CodeSet, LimitError, ZcaqError
from zcaq_core.formats import ReadError, header, stated_shape
from zcaq_plugins.common.wording import shorten, size_text
from zcaq_plugins.formats.limits import MAX_LINES, MAX_PHASES, MAX_TEXT_BYTES, require_bytes
from zcaq_plugins.formats.tables import Array, Codes, roots

# "# zcaq format 2: users=4 count=2 shape=24x32 phases=2", or with tolerance=1e-12 for phases.
_STAMP = re.compile(r'\s*"?[#%] zcaq format ([0-9]{1,9})\b(.*)', re.IGNORECASE)
_FIELDS = re.compile(
    r":(?: users=([0-9]{1,9}))? count=([0-9]{1,9}) shape=([0-9x]{1,30}) "
    r"(?:phases=([0-9]{1,9})|tolerance=([0-9]+(?:\.[0-9]+)?(?:e[-+][0-9]+)?))",
    re.IGNORECASE,
)
_QUATERNARY = ("+", "-j", "-", "j")
_SIGNS = np.frombuffer(b"+-", np.uint8)


def read_stamp(text: str) -> dict[str, Any] | None:
    """Return what the comment that zcaq writes first states, with the keys of a header."""
    stamp = _STAMP.match(text[:300])
    if not stamp:
        return None
    version = int(stamp[1])
    # The version is checked first, since a later one may have other fields.
    stated_shape({"version": version, "users": 1, "count": 1, "shape": 1})
    fields = _FIELDS.match(stamp[2])
    if not fields or not 2 <= int(fields[4] or 2) <= MAX_PHASES:
        raise ReadError("line 1 is damaged; delete it to read the entries alone.")
    users, count, shape, phases, tolerance = fields.groups()
    return {
        "version": version,
        "users": int(users) if users and version > 1 else None,
        "count": int(count),
        "shape": shape,
        "phases": phases and int(phases),
        "tolerance": tolerance and float(tolerance),
    }


def has_any_modulus(header: Mapping[str, Any]) -> bool:
    """Tell whether a header or a stamp is that of entries whose modulus need not be 1."""
    return bool(header["version"] >= 3)


def saved_rows(text: str) -> list[str]:
    """Return the rows of saved text or CSV, with spaces between their entries."""
    return [line.replace(",", " ") for line in text.splitlines() if line[:1] not in ("", "#")]


def read_saved(rows: list[str], stamp: Mapping[str, Any]) -> Codes | None:
    """Return what these rows hold, or `None` unless they are just as zcaq wrote them."""
    shape, phases = stated_shape(stamp), stamp["phases"]
    kind = Codebook if stamp["users"] else CodeSet
    with suppress(ZcaqError, ValueError, KeyError):
        if phases is None:
            data = np.array([[complex(word) for word in row.split()] for row in rows])
        else:
            digit = {word: k for k, word in enumerate(_symbols(np.arange(phases), phases))}
            digit |= {word: k for k, word in enumerate(_numbers(roots(phases)))}
            data = np.array([_digits(row, digit, phases) for row in rows])
        if data.shape != (np.prod(shape[:-1]), shape[-1]):
            return None
        if phases is not None:
            return kind.from_digits(data.reshape(shape), phases)
        tolerance, any_modulus = stamp["tolerance"] or None, has_any_modulus(stamp)
        return kind.from_values(data.reshape(shape), tolerance=tolerance, any_modulus=any_modulus)
    return None


def _digits(row: str, digit: Mapping[str, int], phases: int) -> Array:
    if phases == 2 and not row.strip("+-"):
        return np.asarray(np.frombuffer(row.encode(), np.uint8) == ord("-"), np.uint8)
    return np.array([digit[word] for word in row.split()], np.uint16)


def write_txt(codes: Codes) -> bytes:
    """Write signs for two and four phases, digits for other alphabets, or complex numbers."""

    def spell(row: Array) -> str:
        if codes.phases == 2:
            return _SIGNS[row].tobytes().decode()
        return " ".join(symbols(row, codes))

    return _joined(codes, comments(codes, "#", digits=True), spell)


def write_csv(codes: Codes) -> bytes:
    """Write the entries themselves, which need no convention to be understood."""
    table = None if codes.phases is None else np.array(_numbers(roots(codes.phases)), object)

    def spell(row: Array) -> str:
        return ",".join(symbols(row, codes) if table is None else table[row])

    # A space after each separator keeps a spreadsheet from taking what follows for a formula.
    head = [re.sub(r"([,;])(?! )", r"\1 ", line) for line in comments(codes, "#")]
    return _joined(codes, head, spell)


def stored(codes: Codes) -> Array:
    """Return the phase digits, or the entries if there are no digits."""
    return np.asarray(codes) if codes.phases is None else codes.digits


def in_digits(codes: Codes) -> bool:
    """Tell whether people write this set's alphabet in phase digits."""
    return codes.phases not in (None, 2, 4)


def symbols(row: Array, codes: Codes) -> list[str]:
    """Return some stored entries of a set as a paper would print them."""
    if codes.phases:
        return _symbols(row, codes.phases)
    if codes.unimodular:
        return _numbers(row)
    # 1.0+0.0j becomes 1, and 3.0-1.0j becomes 3-1j.
    return [re.sub(r"[-+]0\.0j$|\.0(?![0-9])", "", word) for word in _numbers(row)]


def _symbols(digits: Array, phases: int) -> list[str]:
    if phases in (2, 4):
        return [_QUATERNARY[k * 4 // phases] for k in digits.tolist()]
    return [str(k) for k in digits.tolist()]


def _numbers(values: Array) -> list[str]:
    if values.dtype.kind != "c":
        return [f"{value:g}" for value in values.tolist()]
    return [f"{z.real!r}{z.imag:+}j" for z in values.tolist()]


def comments(codes: Codes, mark: str, *, digits: bool = False) -> list[str]:
    """Return the lines that say what the set is and what made it, each after ``mark``."""
    labels = header(codes)
    users = f" users={labels['users']}" if "users" in labels else ""
    size = f"count={codes.count} shape={size_text(codes.shape)}"
    alphabet = f"phases={codes.phases}" if codes.phases else f"tolerance={codes.tolerance!r}"
    lines = [f"zcaq format {labels['version']}:{users} {size} {alphabet}"]
    if labels["recipe"]:
        lines.append(f"recipe: {shorten(labels['recipe'], 2000)}")
    lines += [f"plugin: {source}" for source in codes.provenance]
    lines += [f"note: {shorten(note, 2000)}" for note in codes.notes]
    if digits and in_digits(codes):
        lines.append(f"digit k stands for exp(-2 pi i k / {codes.phases})")
    # Only printable ASCII, so that no text can end its comment; TeX reads ^^M as a line end.
    return [f"{mark} {re.sub(r'[^ -~]', '?', line).replace('^^', '^ ^')}" for line in lines]


def _lines(codes: Codes, spell: Callable[[Array], str]) -> Iterator[str]:
    for k, members in enumerate(stored(codes).reshape(-1, codes.count, *codes.shape)):
        if isinstance(codes, Codebook):
            yield from ("", f"# user {k}")
        for m, member in enumerate(members):
            if m and member.ndim == 2:
                yield ""
            yield from map(spell, np.atleast_2d(member))


def _joined(codes: Codes, head: list[str], spell: Callable[[Array], str]) -> bytes:
    """Return the whole file, unless it could not be read back."""
    advice = "the set is large, so use .json, .npz or .mat; as text it"
    rows = codes.count * (codes.shape[0] + 1 if len(codes.shape) == 2 else 1)
    if isinstance(codes, Codebook):
        rows = codes.users * (rows + 2)
    if rows + len(head) > MAX_LINES:
        raise LimitError(f"{advice} is past the limit of {MAX_LINES:,} lines.")
    file = io.BytesIO()
    for line in itertools.chain(head, _lines(codes, spell)):
        file.write(f"{line}\n".encode())
        require_bytes(file.tell(), MAX_TEXT_BYTES, advice)
    return file.getvalue()
