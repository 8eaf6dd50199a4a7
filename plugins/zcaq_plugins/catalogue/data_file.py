"""The catalogue's data file. Entries are only ever added, so a recipe keeps its meaning."""

import json
import math
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from zcaq_core import CodeSet, ZcaqError, algebra
from zcaq_core.commands import atomic_write

FORMAT, VERSION = "zcaq-catalogue", 1
FILE = Path(__file__).with_name("catalogue.json")

Proof = Literal["widest", "lowest", ""]


class Entry(NamedTuple):
    """A pair in the catalogue.

    Attributes:
        length: The length of each sequence.
        number: Its place among the entries of this length, from 1.
        phases: The alphabet that was searched, 2 or 4.
        zone: Its zone.
        pmepr: Its true PMEPR, rounded up to six decimals.
        proved: ``"lowest"`` if exhaustive search found no lower PMEPR with this zone, and
            ``"widest"`` if it found no wider zone either. Otherwise empty.
        digits: The phases of one sequence and then the other, as one hexadecimal number.
    """

    length: int
    number: int
    phases: int
    zone: int
    pmepr: float
    proved: Proof
    digits: str

    @classmethod
    def of(cls, pair: CodeSet, phases: int, proved: Proof = "") -> "Entry":
        """Measure a pair. It gets its number when it is added."""
        digits = pair.digits.ravel() * phases // (pair.phases or phases)
        packed = int("".join(map(str, digits)), phases)
        pmepr = math.ceil(round(algebra.pmepr(pair) * 1e6, 4)) / 1e6
        return cls(pair.shape[0], 0, phases, algebra.zone(pair)[0], pmepr, proved, f"{packed:x}")

    def pair(self) -> CodeSet:
        """Return the two sequences."""
        text = np.base_repr(int(self.digits, 16), self.phases).zfill(2 * self.length)
        return CodeSet.from_digits(np.reshape(list(map(int, text)), (2, -1)), self.phases)

    def serves_for(self, other: "Entry") -> bool:
        """Tell whether this is at least as good as ``other`` in zone, PMEPR and alphabet."""
        return self.zone >= other.zone and self.pmepr <= other.pmepr and self.phases <= other.phases


def unbeaten(entries: Iterable[Entry]) -> list[Entry]:
    """Return the entries that no other serves for, widest zone first and then lowest PMEPR."""
    kept: list[Entry] = []
    for entry in sorted(entries, key=lambda e: (-e.zone, e.pmepr, e.phases, not e.proved)):
        if not any(other.serves_for(entry) for other in kept):
            kept.append(entry)
    return kept


def read(path: Path) -> dict[int, list[Entry]]:
    """Return the entries of each length, in the order of their numbers."""
    table: dict[int, list[Entry]] = {}
    try:
        record = json.loads(path.read_bytes())
        if record["format"] != FORMAT:
            raise ValueError
        if record["version"] > VERSION:
            raise ZcaqError(
                f"{path} is a catalogue of version {record['version']}, and this zcaq reads "
                f"version {VERSION}; it needs a newer zcaq."
            )
        for entry in map(Entry._make, record["entries"]):
            table.setdefault(entry.length, []).append(entry)
    except OSError as error:
        raise ZcaqError(f"cannot read {path}: {error.strerror}.") from None
    except (ValueError, LookupError, TypeError):
        raise ZcaqError(f"{path} is not a catalogue file.") from None
    return table


def write(table: Mapping[int, list[Entry]], path: Path) -> None:
    """Write one entry to a line, so that a change shows as the lines that it adds."""
    head = json.dumps({"format": FORMAT, "version": VERSION, "columns": Entry._fields})
    rows = ",\n".join(json.dumps(entry) for length in sorted(table) for entry in table[length])
    with atomic_write(path) as file:
        file.write(f'{head[:-1]}, "entries": [\n{rows}\n]}}\n'.encode())


@cache
def bundled() -> Mapping[int, list[Entry]]:
    """Return the entries that ship with zcaq."""
    return read(FILE)
