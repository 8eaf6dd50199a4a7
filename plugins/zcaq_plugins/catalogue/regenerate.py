"""Run the searches behind the catalogue, and add to its file whatever improves on it."""

import logging
from collections.abc import Iterator
from pathlib import Path

import attrs

from zcaq_plugins.catalogue.entries import Entry, read, unbeaten, write
from zcaq_plugins.search.exhaustive import search

log = logging.getLogger("zcaq")


@attrs.define
class _Book:
    """A catalogue file, which is saved each time that it grows."""

    path: Path
    table: dict[int, list[Entry]]

    def at(self, length: int, phases: int) -> list[Entry]:
        return [entry for entry in self.table.get(length, []) if entry.phases == phases]

    def add(self, found: Entry) -> None:
        """Append an entry, unless one of its alphabet is as good and as well proved."""
        rivals = self.at(found.length, found.phases)
        if any(e.serves_for(found) and (e.proved or not found.proved) for e in rivals):
            return
        entries = self.table.setdefault(found.length, [])
        entries.append(found._replace(number=len(entries) + 1))
        write(self.table, self.path)
        log.info("added length %d, %d phases: zone %d, PMEPR %.6f", found.length, *found[2:5])


def regenerate(path: Path, *, binary: int, trade_off: int, quaternary: int, sampled: int) -> None:
    """Extend the catalogue in ``path``, or start one. Each number is the longest length to try.

    A widest zone that the file already proves is not searched for again.
    """
    book = _Book(path, read(path) if path.exists() else {})
    for phases, longest in (2, binary), (4, quaternary):
        for length in range(1, longest + 1):
            if not any(entry.proved == "widest" for entry in book.at(length, phases)):
                book.add(Entry.of(search(length, phases).best, phases, "widest"))
            if phases == 2 and length <= trade_off:
                widest = max(entry.zone for entry in book.at(length, phases))
                for entry in unbeaten(_narrower(length, widest)):
                    book.add(entry)


def _narrower(length: int, widest: int) -> Iterator[Entry]:
    """Yield the binary pair of lowest PMEPR for each zone below the widest.

    Zone 1 is never worth having: any sequence has zone 2 with its own alternating-sign copy, whose
    PMEPR is the same.
    """
    zone = 2
    while zone < widest:
        yield (entry := Entry.of(search(length, 2, zone).best, 2, "lowest"))
        zone = entry.zone + 1
