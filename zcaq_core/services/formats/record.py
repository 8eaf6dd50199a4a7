"""zcaq's own JSON format: the entries, and a header that says where they came from.

NPZ and MAT files carry the same header. It holds no measurement, so none can be out of date.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import IO, Any

import attrs
import numpy as np

from zcaq_core.model.alphabet import Array, digit_type, require_phases
from zcaq_core.model.claims import Source, as_size
from zcaq_core.model.codeset import CodeSet, spell
from zcaq_core.model.errors import ZcaqError, cause, shorten, size_text
from zcaq_core.model.limits import require_entries
from zcaq_core.model.recipe import Recipe
from zcaq_core.services.formats.options import Options

VERSION = 1


def header(codes: CodeSet) -> dict[str, Any]:
    """Return everything that is saved about a set but its entries."""
    record = {
        "format": "zcaq",
        "version": VERSION,
        "recipe": codes._recipe and str(codes._recipe),
        "count": codes.count,
        "shape": list(codes.shape),
        "phases": codes.phases,
        **({"tolerance": codes.tolerance} if codes.phases is None else {}),
        "notes": list(codes.notes),
        "provenance": [attrs.asdict(source) for source in codes.provenance],
    }
    return record | {"sha256": _digest(codes, record)}


def write_json(codes: CodeSet, file: IO[bytes]) -> None:
    """Write the header, and then a line for each sequence or each row of an array."""

    def lines() -> Iterator[str]:
        yield "{\n"
        yield from (f' "{key}": {json.dumps(value)},\n' for key, value in header(codes).items())
        yield ' "entries": ['
        for m, member in enumerate(codes._data):
            yield ",\n  " if m else "\n  "
            for i, row in enumerate(np.atleast_2d(member)):
                lead = "" if member.ndim == 1 else ",\n   " if i else "["
                yield f'{lead}"{spell(row, codes.phases)}"'
            yield "]" * (member.ndim - 1)
        yield "\n ]\n}\n"

    file.writelines(line.encode() for line in lines())


def require_version(version: object) -> None:
    """Refuse a file that a later release wrote."""
    if type(version) is not int or version < 1:
        raise ZcaqError(f"the format version must be a whole number, got {shorten(repr(version))}.")
    if version > VERSION:
        raise ZcaqError(
            f"this is version {version} of zcaq's format, and this release reads up to version "
            f"{VERSION}. Upgrade zcaq."
        )


def read_record(record: Mapping[str, Any], options: Options) -> CodeSet:
    """Return the set in a parsed JSON file. No plugin is needed, and no recipe is built."""
    require_version(record.get("version"))
    try:
        sides = as_size(record["shape"], "shape")
        members, phases = record["entries"], record["phases"]
        require_entries(len(members), *sides)
        phases = None if phases is None else require_phases(phases)
        rows = members if len(sides) == 1 else [row for member in members for row in member]
        stored = [_unspell(row, phases) for row in rows]
        if (
            len(members) != record["count"]
            or any(len(row) != sides[-1] for row in stored)
            or (len(sides) == 2 and any(len(member) != sides[0] for member in members))
        ):
            raise ZcaqError(
                f"the entries do not have the stated count, {shorten(repr(record['count']))}, "
                f"and shape, {size_text(sides)}."
            )
        data = np.array(stored).reshape(len(members), *sides)
        if phases is None:
            return labelled(
                CodeSet.from_values(data, tolerance=float(record["tolerance"])), record, options
            )
        return labelled(CodeSet.from_digits(data, phases), record, options)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise ZcaqError(f"this zcaq file is damaged ({cause(error)}).") from None


def labelled(codes: CodeSet, record: Mapping[str, Any], options: Options) -> CodeSet:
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
        raise ZcaqError(f"zcaq's header is damaged ({cause(error)}).") from None
    return attrs.evolve(codes, recipe=recipe, provenance=sources, notes=notes)


def _digest(codes: CodeSet, record: Mapping[str, Any]) -> str:
    """Tie the entries to what the header says of them, so that an edit to either shows."""
    labels = [record.get(key) for key in ("recipe", "notes", "provenance")]
    start = json.dumps([codes.count, codes.shape, codes.phases, *labels], sort_keys=True)
    digest = hashlib.sha256(start.encode())
    digest.update(codes._data.astype(codes._data.dtype.newbyteorder("<"), copy=False).data)
    return digest.hexdigest()


def _unspell(row: str, phases: int | None) -> Array:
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
        raise ZcaqError(f"{shorten(row)!r} is not a row of a set with {phases} phases.")
    return digits.astype(digit_type(phases), copy=False)
