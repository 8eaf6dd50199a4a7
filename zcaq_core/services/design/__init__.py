"""Ask for a size, and get the sets that nothing on offer beats."""

import itertools
from collections.abc import Sequence
from numbers import Integral, Real

from zcaq_core import algebra
from zcaq_core.model.alphabet import require_phases
from zcaq_core.model.claims import Size, SizeLike, as_size
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import NotMetError, ZcaqError, size_text
from zcaq_core.registry.verifying import fits
from zcaq_core.services.design.candidates import survey
from zcaq_core.services.design.merit import Wanted
from zcaq_core.services.printing import table
from zcaq_core.services.reports import Report, report

_MOST_MISSES = 5


class NoDesignError(NotMetError):
    """Nothing on offer qualifies. ``nearest`` holds the sets that come closest."""

    nearest: tuple[Report, ...] = ()


def design(
    size: SizeLike,
    *,
    zone: SizeLike | None = None,
    pmepr: float | None = None,
    phases: int | None = None,
    count: int | None = None,
) -> list[Report]:
    """Return the sets that nothing beats on zone, PMEPR, alphabet and number of members together.

    Every installed plugin's offers take part. The widest zone comes first, and then the lowest
    PMEPR. Each figure is measured from the entries, and the same plugins give the same answer.

    Args:
        size: ``(rows, columns)`` or ``"24x32"`` for arrays, or a length for sequences.
        zone: Keep the sets that have at least this zone.
        pmepr: Keep the sets whose column PMEPR is at most this.
        phases: Keep to the roots of unity of this order.
        count: Keep the sets with exactly this many members.

    Raises:
        NotMetError: Nothing qualifies. The message shows the nearest misses.

    >>> first = design((7, 3), phases=2)[0]
    >>> first.codes.count, first.metrics["zone"]
    (4, (7, 3))
    """
    shape = as_size(size)
    wanted = _checked(shape, zone, pmepr, phases, count)
    found = [
        _report(codes)
        for merit, codes in survey(shape, wanted.phases, wanted.members)
        if not wanted.misses(merit)
    ]
    if not found:
        raise _nothing(shape, wanted)
    return found


def _report(codes: CodeSet) -> Report:
    return Report(codes, {**report(codes).metrics, "distinct": algebra.distinct(codes)})


def _checked(
    shape: Size, zone: SizeLike | None, pmepr: float | None, phases: int | None, count: int | None
) -> Wanted:
    sides = None if zone is None else as_size(zone, "a zone")
    if sides and not fits(sides, shape):
        raise ZcaqError(
            f"a zone of {size_text(sides)} does not fit the size {size_text(shape)}; give one from "
            f"{size_text([1] * len(shape))} to {size_text(shape)}."
        )
    if pmepr is not None and not (isinstance(pmepr, Real) and pmepr >= 1):
        raise ZcaqError(f"pmepr must be a ratio from 1 up (not decibels), got {pmepr!r}.")
    if count is not None and not (isinstance(count, Integral) and count >= 1):
        raise ZcaqError(f"count must be a whole number from 1 up, got {count!r}.")
    return Wanted(sides, pmepr, None if phases is None else require_phases(phases), count)


def _nothing(shape: Size, wanted: Wanted) -> NoDesignError:
    found = survey(shape, wanted.phases, wanted.members) + survey(shape, None, None)
    pool = {codes: merit for merit, codes in found}
    closest = sorted(pool, key=lambda codes: wanted.distance(pool[codes]))[:_MOST_MISSES]
    message = f"nothing on offer at size {size_text(shape)} has {wanted}."
    nearest = [_report(codes) for codes in closest]
    if nearest:
        misses = [", ".join(wanted.misses(pool[codes])) for codes in closest]
        message += f" The nearest misses:\n{design_table(nearest, misses)}"
    error = NoDesignError(message)
    error.nearest = tuple(nearest)
    return error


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
