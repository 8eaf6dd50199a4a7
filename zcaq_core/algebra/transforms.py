"""The correlation sum in floating point, by the cheapest route that the entries allow.

Since ``R(-t1, -t2) = conj R(t1, t2)``, only the shifts with ``t1 >= 0`` are computed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import fft

from zcaq_core.algebra.blocks import fast_length, in_blocks, slices
from zcaq_core.algebra.columns import as_arrays, columns
from zcaq_core.model.alphabet import Array, nearest_digits, roots
from zcaq_core.model.codes import Codes
from zcaq_core.model.codeset import CodeSet

# Rounding error, as a share of R(0, 0). It is under 3e-6 for the largest set allowed.
NOISE = 1e-14

Decode = Callable[[Array], Array]


class HalfSum(NamedTuple):
    """``rows(part)[i, j]`` is ``R(part.start + i, shifts[j])``. At any other t2, R is zero."""

    shifts: Array
    rows: Callable[[slice], Array]


def decoder(codes: Codes, power: int = 1) -> Decode:
    """Return the map from stored entries to numbers, with the root raised to ``power``."""
    phases = codes._roots
    if phases is None or (power == 1 and not codes.unimodular):
        return lambda stored: stored
    if phases == 2:
        return lambda stored: (1 - 2 * stored.view(np.int8)).astype(float)
    table = roots(phases)[np.arange(phases) * power % phases]
    if codes.unimodular:
        return lambda stored: table[stored]
    return lambda stored: table[nearest_digits(stored, phases)] * (stored != 0)


def squared(values: Array) -> Array:
    """Return ``abs(values)**2``."""
    power: Array = np.square(values.real)
    power += np.square(values.imag)
    return power


def half_sum(codes: CodeSet, power: int = 1) -> HalfSum:
    """Return the correlation sum of ``codes``, with the root of unity raised to ``power``."""
    data, decode, real = as_arrays(codes), decoder(codes, power), codes.phases == 2
    if data.shape[2] == 1:
        return _of_sequences(data[:, :, 0], decode, real)
    if has_few_columns(codes):
        return of_few_columns(codes, power, slice(None), slice(None))
    return _of_any_arrays(data, decode, real)


def has_few_columns(codes: CodeSet) -> bool:
    """Tell whether `of_few_columns` pays: D distinct columns make D*D terms to transform."""
    if len(codes.shape) == 1 or not codes.unimodular:
        return False
    return len(columns(codes).shapes) ** 2 <= min(*codes.shape, 256)


def _of_sequences(data: Array, decode: Decode, real: bool) -> HalfSum:
    count, length = data.shape
    size = fast_length(2 * length - 1)
    total = np.zeros(size // 2 + 1 if real else size)
    for part in slices(count, size):
        spectra = (fft.rfft if real else fft.fft)(decode(data[part]), size)
        total += squared(spectra).sum(axis=0)
    sums = fft.irfft(total, size) if real else fft.rfft(total, norm="forward")
    return HalfSum(np.zeros(1, int), lambda part: sums[part, None])


def of_few_columns(codes: CodeSet, power: int, left: slice, right: slice) -> HalfSum:
    """Return the sum of the members ``left`` against the members ``right``.

    Write each array as ``sum_d u_d o w_d``: then ``R = sum_de R(u_d, u_e) o R(w_d, w_e)``.
    """
    (shapes, which), (rows, width) = columns(codes), codes.shape
    decode, real = decoder(codes, power), codes.phases == 2
    classes = np.arange(len(shapes))[:, None]
    shifts = np.arange(1 - width, width)
    u = decode(shapes)[None]
    down = _cross_correlations(u, u, real)[:, :rows]
    scales = as_arrays(codes)[:, 0]
    weights = [decode(scales[m])[:, None] * (which[m][:, None] == classes) for m in (left, right)]
    across = _cross_correlations(weights[0], weights[1], real)[:, shifts]
    # A Golay pair along the rows leaves a single t2 at which anything can happen.
    alive = np.abs(across).sum(axis=0) > NOISE * len(weights[0]) * width
    across = np.ascontiguousarray(across[:, alive])
    return HalfSum(shifts[alive], lambda part: down[:, part].T @ across)


def _cross_correlations(left: Array, right: Array, real: bool) -> Array:
    """Correlate ``left[m, d]`` with ``right[m, e]``, and add over m. Negative shifts wrap round."""
    size, forward = fast_length(2 * left.shape[2] - 1), fft.rfft if real else fft.fft
    pairs = zip(left, right, strict=True)
    cross = np.asarray(sum(forward(x, size)[:, None].conj() * forward(y, size) for x, y in pairs))
    sums = fft.irfft(cross, size) if real else fft.ifft(cross).conj()
    return sums.reshape(-1, size)


def _of_any_arrays(data: Array, decode: Decode, real: bool) -> HalfSum:
    """Add the power spectra and invert once, never transforming a row that is only padding."""
    _, rows, width = data.shape
    tall, wide = fast_length(2 * rows - 1), fast_length(2 * width - 1)
    bins = wide // 2 + 1 if real else wide
    work = np.empty((bins, rows), complex)
    power = np.zeros((bins, tall))

    def along_rows(part: slice) -> None:
        work[:, part] = (fft.rfft if real else fft.fft)(decode(member[part]), wide).T

    def down_columns(part: slice) -> None:
        padded = np.zeros((part.stop - part.start, tall), complex)
        padded[:, :rows] = work[part]
        power[part] += squared(fft.fft(padded, out=padded))

    def back_up_columns(part: slice) -> None:
        work[part] = fft.rfft(power[part], norm="forward")[:, :rows]

    def back_along_rows(part: slice) -> Array:
        block = np.ascontiguousarray(work[:, part].T)
        sums = fft.irfft(block.conj(), wide) if real else fft.fft(block, norm="forward")
        return np.concatenate([sums[:, wide - width + 1 :], sums[:, :width]], axis=1)

    for member in data:  # noqa: B007
        in_blocks(along_rows, rows, wide)
        in_blocks(down_columns, bins, 2 * tall)
    in_blocks(back_up_columns, bins, tall)
    # The closure would otherwise keep the largest array alive while the caller reads the sums.
    power = np.empty((0, 0))
    return HalfSum(np.arange(1 - width, width), back_along_rows)
