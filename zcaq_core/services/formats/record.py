"""zcaq's own JSON format: the entries, and a header that says where they came from.

NPZ and MAT files carry the same header. It holds no measurement, so none can be out of date.
"""

import hashlib
import itertools
import json
from collections.abc import Iterator, Mapping
from typing import IO, Any, TypeVar, cast

import attrs
import numpy as np

from zcaq_core.model.alphabet import Array, digit_type, require_phases
from zcaq_core.model.claims import Source, as_size
from zcaq_core.model.codebook import Codebook
from zcaq_core.model.codes import Codes
from zcaq_core.model.codeset import CodeSet, spell
from zcaq_core.model.errors import cause, shorten, size_text
from zcaq_core.model.limits import require_entries
from zcaq_core.model.recipe import Recipe
from zcaq_core.services.formats.options import Options
from zcaq_core.services.formats.refusals import ReadError

# Version 2 adds the users of a codebook. A set is still version 1, which every release reads.
SET_VERSION, CODEBOOK_VERSION = 1, 2

C = TypeVar("C", bound=Codes)


def header(codes: Codes) -> dict[str, Any]:
    """Return everything that is saved about a set or codebook but its entries."""
    record = {
        "format": "zcaq",
        "version": CODEBOOK_VERSION if isinstance(codes, Codebook) else SET_VERSION,
        "recipe": codes._recipe and str(codes._recipe),
        **({"users": codes.users} if isinstance(codes, Codebook) else {}),
        "count": codes.count,
        "shape": list(codes.shape),
        "phases": codes.phases,
        **({"tolerance": codes.tolerance} if codes.phases is None else {}),
        "notes": list(codes.notes),
        "provenance": [attrs.asdict(source) for source in codes.provenance],
    }
    return record | {"sha256": _digest(codes, record)}


def write_json(codes: Codes, file: IO[bytes]) -> None:
    """Write the header, and then a line for each sequence or each row of an array."""

    def nested(stored: Array, indent: int) -> Iterator[str]:
        for number, part in enumerate(stored):
            yield f",\n{' ' * indent}" if number else ""
            if part.ndim == 1:
                yield f'"{spell(part, codes.phases)}"'
            else:
                yield from itertools.chain("[", nested(part, indent + 1), "]")

    labels = (f' "{key}": {json.dumps(value)},\n' for key, value in header(codes).items())
    pieces = ["{\n"], labels, [' "entries": [\n  '], nested(codes._data, 2), ["\n ]\n}\n"]
    file.writelines(piece.encode() for piece in itertools.chain(*pieces))


def require_version(version: object) -> None:
    """Refuse a file that a later release wrote."""
    if type(version) is not int or version < 1:
        raise ReadError(f"the format version must be a whole number, got {shorten(repr(version))}.")
    if version > CODEBOOK_VERSION:
        raise ReadError(
            f"this is version {version} of zcaq's format, and this release reads up to version "
            f"{CODEBOOK_VERSION}. Upgrade zcaq."
        )


def stated_shape(record: Mapping[str, Any]) -> tuple[int, ...]:
    """Return the shape of the entries that a header states: the users, if any, come first."""
    if record["version"] == CODEBOOK_VERSION and record.get("users") is None:
        raise ReadError(
            "this is version 2 of zcaq's format, but states no users. Upgrade zcaq, if the file "
            "is not damaged."
        )
    counts = [record.get(key) for key in ("users", "count")][record["version"] == SET_VERSION :]
    if not all(type(count) is int and count > 0 for count in counts):
        raise ReadError("zcaq's header is damaged: it does not count the members.")
    shape = (*cast("list[int]", counts), *as_size(record.get("shape", ()), "the shape"))
    require_entries(*shape)
    return shape


def from_stored(data: Array, record: Mapping[str, Any]) -> CodeSet | Codebook:
    """Make the set or codebook that a header states, from its digits or its unrestricted values."""
    kind = CodeSet if record["version"] == SET_VERSION else Codebook
    if record["phases"] is None:
        return kind.from_values(data, tolerance=float(record["tolerance"]))
    return kind.from_digits(data, record["phases"])


def read_record(record: Mapping[str, Any], options: Options) -> CodeSet | Codebook:
    """Return what a parsed JSON file holds. No plugin is needed, and no recipe is built."""
    require_version(record.get("version"))
    shape = stated_shape(record)
    wrong = ReadError(f"the entries do not have the stated count and shape, {size_text(shape)}.")
    try:
        phases = None if record["phases"] is None else require_phases(record["phases"])
        rows = [record["entries"]]
        for side in shape[:-1]:
            if any(not isinstance(each, list) or len(each) != side for each in rows):
                raise wrong
            rows = [inner for each in rows for inner in each]
        stored = [unspell(row, phases) for row in rows]
        if any(len(row) != shape[-1] for row in stored):
            raise wrong
        return labelled(from_stored(np.array(stored).reshape(shape), record), record, options)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise ReadError(f"this zcaq file is damaged ({cause(error)}).") from None


def labelled(codes: C, record: Mapping[str, Any], options: Options) -> C:
    """Give ``codes`` the recipe, provenance and notes in a header, if that was written for it."""
    if record.get("sha256") != _digest(codes, record):
        options.note("it has changed since zcaq saved it, so its recipe and notes were left out.")
        return codes
    try:
        recipe = None if record["recipe"] is None else Recipe.parse(record["recipe"])
        names = attrs.fields_dict(Source)
        sources = tuple(Source(*(str(each[n]) for n in names)) for each in record["provenance"])
        notes = tuple(map(str, record["notes"]))
    except (KeyError, TypeError) as error:
        raise ReadError(f"zcaq's header is damaged ({cause(error)}).") from None
    return attrs.evolve(codes, recipe=recipe, provenance=sources, notes=notes)


def _digest(codes: Codes, record: Mapping[str, Any]) -> str:
    """Tie the entries to what the header says of them, so that an edit to either shows."""
    labels = [record.get(key) for key in ("recipe", "notes", "provenance")]
    users = [codes.users] if isinstance(codes, Codebook) else []
    start = json.dumps([*users, codes.count, codes.shape, codes.phases, *labels], sort_keys=True)
    digest = hashlib.sha256(start.encode())
    digest.update(codes._data.astype(codes._data.dtype.newbyteorder("<"), copy=False).data)
    return digest.hexdigest()


def unspell(row: str, phases: int | None) -> Array:
    """Undo `spell`."""
    if phases is None:
        return np.array([complex(word) for word in row.split()])
    digits: Array
    if phases > 10:
        digits = np.array(row.split(), np.uint16)
    else:
        symbols = np.frombuffer(row.encode(), np.uint8)
        # The codes of + and - are 43 and 45. Anything else wraps round, and is caught below.
        digits = (
            np.where(symbols == 45, 1, (symbols != 43) * np.uint8(2))
            if phases == 2
            else symbols - 48
        )
    if digits.size and digits.max() >= phases:
        raise ReadError(f"{shorten(row)!r} is not a row of a set with {phases} phases.")
    return digits.astype(digit_type(phases), copy=False)
