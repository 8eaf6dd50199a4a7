"""Alphabets in which an entry need not have modulus 1: zeros, QAM, or any complex numbers.

Such entries are stored as complex numbers. Two kinds of alphabet still have exact zones: roots of
unity with zero, and Gaussian integers times a common step. The rest have a tolerance.
"""

import math
from typing import NamedTuple

import numpy as np

from zcaq_core.model.alphabet import Array, alphabet_name
from zcaq_core.model.errors import ZcaqError

# A metric may take the fourth power of a product of entries, which must not overflow.
_SMALLEST_PEAK, _LARGEST_PEAK = 1e-30, 1e30
# The most steps from zero to the edge of a grid, unless the entries are whole numbers.
_MOST_STEPS = 4096
# A sum's rounding error is under 1e-14 of the energy, and must stay well under one step squared.
_MOST_EXACT_ENERGY = 2**43
# So many different parts are enough to rule out nearly every wrong step.
_SAMPLE = 64


class Moduli(NamedTuple):
    """The alphabet of a set that has an entry whose modulus is not 1.

    Attributes:
        name: The field's adjective for it.
        peak: The largest modulus.
        roots: If every entry is zero or a root of unity, their order.
        step: If every entry is a Gaussian integer times one step, that step.
        says_zeros: Whether a description must add that there are zeros.
    """

    name: str
    peak: float
    roots: int | None = None
    step: float | None = None
    says_zeros: bool = False


def peak_of(values: Array) -> float:
    """Return the largest modulus, if the sums of such entries can be computed."""
    peak = float(np.abs(values).max())
    if not math.isfinite(peak):
        raise ZcaqError("every entry must be a finite number.")
    if peak and not _SMALLEST_PEAK <= peak <= _LARGEST_PEAK:
        raise ZcaqError(
            f"the largest modulus must be from 1e-30 to 1e30, got {peak:.3g}; scale the entries."
        )
    return peak


def units_with_zeros(phases: int | None) -> Moduli:
    """Return the alphabet of entries of modulus 1 with zero beside them."""
    step = 1.0 if phases in (2, 4) else None
    if phases == 2:
        return Moduli("ternary", 1.0, phases, step)
    return Moduli(alphabet_name(phases), 1.0, phases, step, says_zeros=True)


def on_a_grid(values: Array, tolerance: float) -> tuple[Array, Moduli] | None:
    """Return the entries as Gaussian integers times the largest step that fits, if one does."""
    parts = values.view(float)
    step = _step_of(np.abs(parts).reshape(-1), tolerance)
    if step is None:
        return None
    levels = np.rint(parts / step) + 0.0
    points = levels.view(complex)
    if points.size * np.abs(points).max() ** 2 > _MOST_EXACT_ENERGY:
        return None
    # Entries that are on the grid already stay as they are, so that a saved set reads back equal.
    exact = levels * step
    snapped = np.where(np.abs(parts - exact) <= 1e-15 * np.abs(exact), parts + 0.0, exact)
    entries = snapped.view(complex)
    name, says_zeros = _grid_name(points, step)
    return entries, Moduli(name, float(np.abs(entries).max()), None, step, says_zeros)


def _step_of(sizes: Array, tolerance: float) -> float | None:
    largest = float(sizes.max())
    if largest < 2**53 and tolerance < 0.01 and not (sizes % 1).any():
        return float(np.gcd.reduce(sizes.astype(np.int64)))
    # A loose tolerance would find a fine grid through any numbers at all. This bound keeps that
    # chance under 10% for a single number, and far lower for several.
    most = min(_MOST_STEPS, max(1, int(0.2 * math.sqrt(largest / tolerance))))
    steps = largest / np.arange(1, most + 1)
    sample = np.unique(sizes[: _SAMPLE**2])[-_SAMPLE:]
    for step in steps[_fit(sample, steps[:, None], tolerance).all(axis=1)]:
        if _fit(sizes, step, tolerance).all():
            return float(step)
    return None


def _fit(sizes: Array, step: Array, tolerance: float) -> Array:
    # The step comes from the largest part, which may be off by the tolerance too.
    return np.asarray(np.abs(sizes - np.rint(sizes / step) * step) <= 2 * tolerance)


def _grid_name(points: Array, step: float) -> tuple[str, bool]:
    """Name an alphabet of Gaussian integers, and tell whether the name leaves its zeros unsaid."""
    nonzero = points[points != 0]
    has_zeros = nonzero.size < points.size
    levels = np.abs(nonzero.view(float))
    if (levels % 2 == 1).all():
        return f"{4 ** int(levels.max()).bit_length()}-QAM", has_zeros
    scaled = "" if step % 1 == 0 and np.abs(points).max() > 1 else "scaled "
    if nonzero.imag.any():
        name = "quaternary" if np.abs(points).max() == 1 else "Gaussian-integer"
        return scaled + name, has_zeros and name == "quaternary"
    if levels.max() > 1:
        return f"{scaled}integer", False
    return scaled + ("ternary" if has_zeros else "binary"), False


def anywhere(values: Array) -> Moduli:
    """Return the alphabet of entries that fit no other."""
    return Moduli("complex" if values.imag.any() else "real", float(np.abs(values).max()))


def spell_numbers(values: Array) -> str:
    """Write entries in full, each as briefly as Python reads it back.

    >>> spell_numbers(np.array([1, 0, -0.5, 3 - 1j]))
    '1 0 -0.5 3-1j'
    """
    words = []
    for value in values.reshape(-1).tolist():
        real = repr(value.real + 0.0).removesuffix(".0")
        imaginary = f"{value.imag:+}".removesuffix(".0")
        words.append(f"{real}{imaginary}j" if value.imag else real)
    return " ".join(words)
