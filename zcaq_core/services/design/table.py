"""Designs as a table for people."""

import itertools
from collections.abc import Sequence

from zcaq_core.model.errors import size_text
from zcaq_core.services.printing import table
from zcaq_core.services.reports import Report


def design_table(designs: Sequence[Report], misses: Sequence[str] = ()) -> str:
    """Return one line for each set, with the requirements that it ``misses`` if those are given.

    The notes on the sets follow as footnotes.
    """
    remarks = [_remarks(each) for each in designs]
    numbers = {note: n for n, note in enumerate(dict.fromkeys(itertools.chain(*remarks)), 1)}
    columns = {
        "zone": [size_text(each.metrics["zone"]) for each in designs],
        "PMEPR": [f"{each.metrics['pmepr']:.6f}" for each in designs],
        "phases": [str(each.codes.phases or "any") for each in designs],
        "count": [str(each.codes.count) for each in designs],
        "misses": list(misses),
        "notes": [",".join(str(numbers[note]) for note in notes) for notes in remarks],
        "recipe": [str(each.recipe) for each in designs],
    }
    shown = {name: cells for name, cells in columns.items() if any(cells)}
    lines = table(zip(*shown.values(), strict=True), list(shown))
    footnotes = table((f"{number}.", note) for note, number in numbers.items())
    return f"{lines}\n\n{footnotes}" if footnotes else lines


def _remarks(design: Report) -> list[str]:
    others = [size_text(zone) for zone in design.metrics["zones"] if zone != design.metrics["zone"]]
    return [
        *design.codes.notes,
        *([f"also has zone {', '.join(others[:4])}"] if others else []),
        *([] if design.metrics["distinct"] else ["two members of the set are equal"]),
    ]
