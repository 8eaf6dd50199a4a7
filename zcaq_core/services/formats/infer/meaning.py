"""Decide whether a file's numbers are phase digits or entries, and how exactly they are known."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from zcaq_core.model.alphabet import Array, alphabet_name, roots
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import ZcaqError
from zcaq_core.model.limits import MAX_PHASES
from zcaq_core.services.formats.infer.tables import Table
from zcaq_core.services.formats.options import Options

# Four decimals, cut short and not rounded, leave an entry this far out.
NOISE = 2e-4
# Double precision, after a long calculation.
_EXACT = 1e-10
_BLOCK = 2**18
_STATED = re.compile(
    r'\b(?:q|phases|alphabet)"? ?[=:,] ?([1-9][0-9]{0,2})\b(?![ ,]+[0-9])'
    r"|\b([1-9][0-9]{0,2})-?(?:ary|phase|psk)\b",
    re.IGNORECASE,
)
_PARTS = re.compile(r"(?<![a-z])re(?:al)?(?![a-z]).*(?<![a-z])im(?:ag\w*)?(?![a-z])", re.I | re.S)


def interpret(tables: list[Table], options: Options) -> Callable[[Array], CodeSet]:
    """Check every number, and return the function that makes a set of some of them."""
    _require(tables, np.isfinite, "is not a finite number.")
    if _are_digits(tables, options):
        phases = _phases(tables, options)
        return lambda digits: CodeSet.from_digits(digits, phases)
    tolerance = options.tolerance or _tolerance(tables, options)
    allowed = tolerance or 1e-9
    _require(tables, lambda block: np.abs(np.abs(block) - 1) <= allowed, _not_unimodular)
    if q := options.phases:
        _require(tables, lambda b: _distance(b, q) <= allowed, f"is not one of the {q} phases.")

    def make(values: Array) -> CodeSet:
        codes = CodeSet.from_values(values, phases=options.phases, tolerance=tolerance)
        _explain(codes, values, options)
        return codes

    return make


def is_unimodular(table: Table, options: Options) -> bool:
    """Tell whether all of a table's numbers could be entries."""
    return _drift([table]) <= (options.tolerance or 1e-3)


def _blocks(values: Array) -> Iterator[Array]:
    """Yield the numbers in pieces, in double precision."""
    flat = values.reshape(-1)
    for start in range(0, flat.size, _BLOCK):
        yield flat[start : start + _BLOCK].astype(complex if flat.dtype.kind == "c" else float)


def _not_unimodular(value: complex) -> str:
    if value == 0:
        return "among + and - is a zero entry; only unimodular sets are supported."
    near = abs(abs(value) - 1) <= 0.1
    return "does not have modulus 1." + " If it was rounded, give --tolerance." * near


def _require(
    tables: list[Table], holds: Callable[[Array], Array], reason: str | Callable[[complex], str]
) -> None:
    for table in tables:
        for number, block in enumerate(_blocks(table.values)):
            if not (good := holds(block)).all():
                value = complex(block[np.argmin(good)])
                index = np.unravel_index(number * _BLOCK + np.argmin(good), table.values.shape)
                shown = f"{value:.10g}" if value.imag else f"{value.real:.10g}"
                where = table.place(tuple(map(int, index)))
                why = reason if isinstance(reason, str) else reason(value)
                raise ZcaqError(f"{where}: {shown} {why}")


def _are_digits(tables: list[Table], options: Options) -> bool:
    if tables[0].digits is not None:
        return tables[0].digits
    for table in tables:
        if table.values.dtype.kind == "c" or table.values.min() < 0:
            return False
        if table.values.dtype.kind == "f" and any((b % 1).any() for b in _blocks(table.values)):
            return False
    return (options.phases or 2) > 2 or not all((table.values == 1).all() for table in tables)


def _phases(tables: list[Table], options: Options) -> int:
    if phases := options.phases or len(options.symbols or ""):
        reason = f"is not a digit of {phases} phases, which go from 0 to {phases - 1}."
        _require(tables, lambda block: block < phases, reason)
        return phases
    _require(tables, lambda b: b < MAX_PHASES, "is neither an entry of modulus 1 nor a digit.")
    top = max(int(table.values.max()) for table in tables)
    phases = max(2, 2 ** top.bit_length())
    if top > 0 and phases != top + 1:
        choices = f"{top + 1} {'or' if phases == top + 2 else 'to'} {phases}"
        raise ZcaqError(f"digits up to {top} could be {choices} phases; give --phases.")
    _require_no_contradiction(phases, options.remarks)
    meaning = "0 is +1 and 1 is -1" if phases == 2 else f"k is exp(-2 pi i k / {phases})"
    options.note(f"read the numbers as phase digits, where {meaning}; --phases changes that.")
    return phases


def _require_no_contradiction(phases: int, remarks: str) -> None:
    """Refuse to guess an alphabet of digits where the file's own words say something else."""
    if _PARTS.search(remarks):
        raise ZcaqError(
            "these look like real and imaginary parts; give each entry as one complex number, or "
            "if they are phase digits, give --phases."
        )
    stated = [int(named or adjective) for named, adjective in _STATED.findall(remarks)]
    if stated and phases not in stated:
        raise ZcaqError(
            f"it speaks of {stated[0]} phases, but its digits suggest {phases}; give --phases."
        )


def _drift(tables: list[Table]) -> float:
    blocks = (block for table in tables for block in _blocks(table.values))
    return float(np.max([np.abs(np.abs(block) - 1).max() for block in blocks]))


def _tolerance(tables: list[Table], options: Options) -> float | None:
    """Return how far the entries may be from their true values, or `None` if they are exact."""
    drift = _drift(tables)
    least = NOISE if options.phases else 0.0
    if any(table.values.dtype in (np.float32, np.complex64) for table in tables):
        least = max(least, 1e-6)
    if drift <= _EXACT / 100:
        return least or None
    # With fewer than three decimals, rounding cannot be told from a wrong entry.
    for decimals in range(3, 13):
        # Rounding both parts moves an entry by at most 0.71 of the last place.
        if drift <= 0.75 * 10.0**-decimals and _rounded(tables, decimals):
            return max(least, float(f"1e-{decimals}"))
    if drift <= _EXACT:
        return least or None
    return max(least, float(f"{min(4 * drift, NOISE):.1g}"))


def _rounded(tables: list[Table], decimals: int) -> bool:
    """Tell whether the numbers end at this place. Small parts may go on, as with ``%g``."""
    for table in tables:
        for block in _blocks(table.values):
            parts = block.view(float)
            parts = parts[np.abs(parts) >= 0.1]
            slack = 6e-8 if table.values.dtype in (np.float32, np.complex64) else 1e-15
            if (np.abs(parts - parts.round(decimals)) > slack).any():
                return False
    return True


def _distance(block: Array, phases: int) -> Array:
    nearest = np.rint(np.angle(block) * (-phases / (2 * np.pi))).astype(np.intp) % phases
    return np.asarray(np.abs(block - roots(phases)[nearest]))


def _explain(codes: CodeSet, values: Array, options: Options) -> None:
    """Say if entries were moved, or were left unrestricted although an alphabet is near."""
    if codes.phases is None and not options.tolerance and codes.tolerance < NOISE / 2:
        with suppress(ZcaqError):
            near = CodeSet.from_values(values, tolerance=NOISE).phases
            if near is not None and near <= 16:
                options.note(
                    f"the entries are close to {near} phases, but were measured as they are; "
                    f"--phases {near} snaps them."
                )
    elif codes.phases is not None and values.dtype.kind in "fc":
        moved = max(_distance(block, codes.phases).max() for block in _blocks(values))
        if moved > _EXACT:
            name = alphabet_name(codes.phases)
            options.note(f"snapped the entries to the {name} alphabet, by at most {moved:.1e}.")
