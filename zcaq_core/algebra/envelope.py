"""The envelope power of each column, when its entries ride on the subcarriers of an OFDM symbol.

A ratio is over the column's own mean power, so a column of zeros has none.
"""

import numpy as np
from numpy import fft

from zcaq_core.algebra.blocks import in_blocks
from zcaq_core.algebra.columns import columns
from zcaq_core.algebra.correlation import sidelobes
from zcaq_core.algebra.peaks import grid_size, peak_powers
from zcaq_core.algebra.transforms import decoder, squared
from zcaq_core.model.alphabet import Array
from zcaq_core.model.codebook import Codebook, CodesLike, all_members, as_codes
from zcaq_core.model.codes import describe, remembered, require_energy
from zcaq_core.model.codeset import CodeSet, SetLike, as_codeset
from zcaq_core.model.errors import ZcaqError
from zcaq_core.model.limits import require_entries


def pmepr(codes: CodesLike) -> float:
    """Find the PMEPR of the worst column: the supremum over continuous time.

    Args:
        codes: A set, a codebook or bare entries.

    Returns:
        The power ratio, with a relative error below 1e-12.

    Examples:
        >>> round(pmepr([[1, 1, 1, -1]]) - 4 / 27**0.5, 11)
        1.0
    """
    every = all_members(as_codes(codes))
    require_energy(every)
    return float(np.nanmax(_suprema(every)))


def column_pmepr(codes: CodesLike, samples: int | None = None) -> Array:
    """Find the PMEPR of each column. A sequence is one column.

    Args:
        codes: A set, a codebook or bare entries.
        samples: Take the largest value at ``t = k / samples``, and not the supremum.

    Returns:
        Power ratios, shaped ``(M,)`` or ``(M, N)``, after an axis for a codebook's users.
            A column of zeros gives nan.

    Examples:
        >>> column_pmepr([[1, 1, 1], [1, 1, -1]]).round(3).tolist()
        [3.0, 1.667]
    """
    codes = as_codes(codes)
    if isinstance(codes, Codebook):
        every = column_pmepr(all_members(codes), samples)
        return every.reshape(codes.users, codes.count, *codes.shape[1:])
    if samples is None:
        return _per_column(codes, _suprema(codes))
    shapes = columns(codes).shapes
    _require_samples(1, samples)
    peaks = in_blocks(
        lambda part: _sampled(codes, shapes[part], samples).max(axis=1),
        len(shapes),
        max(samples, codes.shape[0]),
    )
    return _per_column(codes, np.concatenate(peaks))


def iepr(codes: SetLike, samples: int) -> Array:
    """Sample the envelope power ratio ``|sum_k x_k exp(2 pi i k t)|**2 / sum_k |x_k|**2``.

    Args:
        codes: A set, or bare entries.
        samples: How many points to take, at ``t = k / samples``.

    Returns:
        Power ratios, shaped ``(M, samples)`` or ``(M, N, samples)``: a curve for each column.

    Examples:
        >>> iepr([[1, 1]], 4).round(9).tolist()
        [[2.0, 1.0, 0.0, 1.0]]
    """
    codes = as_codeset(codes)
    shapes, which = columns(codes)
    _require_samples(which.size, samples)
    return _per_column(codes, _sampled(codes, shapes, samples))


def pair_bound(pair: SetLike) -> float:
    """Bound the PMEPR of either sequence of a pair by its correlation sum.

    The two envelope powers add up to the transform of R, and neither is negative.

    Args:
        pair: Two sequences.

    Returns:
        ``2 + (2/L) * sum(abs(R(t)) for t > 0)``.

    Examples:
        >>> round(pair_bound(zcaq.build("liu(24)")), 6)
        3.333333
    """
    pair = as_codeset(pair)
    if pair.count != 2 or len(pair.shape) != 1 or not pair.unimodular:
        raise ZcaqError(f"this bound needs two sequences of modulus 1, got {describe(pair)}.")
    # Sums within the tolerance count as zero elsewhere, but they do raise the PMEPR.
    exact = CodeSet(pair._data, None) if pair.phases is None else pair
    return 2 + sidelobes(exact).total / pair.shape[0]


@remembered
def _suprema(codes: CodeSet) -> Array:
    shapes, decode, length = columns(codes).shapes, decoder(codes), codes.shape[0]
    # Blocks of half the usual cost: the refinement has many short steps, and likes long arrays.
    cost = grid_size(length) // 4
    peaks = in_blocks(lambda part: peak_powers(decode(shapes[part])), len(shapes), cost)
    # Digits past the stated error are noise, and would put an exact 2 above a bound of 2.
    return np.asarray(np.round(np.concatenate(peaks) / _energies(codes, shapes), 12))


def _energies(codes: CodeSet, shapes: Array) -> Array:
    if codes.unimodular:
        return np.full(len(shapes), shapes.shape[1])
    energies = squared(shapes).sum(axis=1)
    return np.where(energies > 0, energies, np.nan)


def _sampled(codes: CodeSet, shapes: Array, samples: int) -> Array:
    count, length = shapes.shape
    # On a grid of fewer points than subcarriers, those that are `samples` apart coincide.
    values = np.pad(decoder(codes)(shapes), [(0, 0), (0, -length % samples)])
    folded = values.reshape(count, -1, samples).sum(axis=1)
    return np.asarray(squared(fft.ifft(folded, norm="forward")) / _energies(codes, shapes)[:, None])


def _per_column(codes: CodeSet, per_class: Array) -> Array:
    which = columns(codes).which
    return np.asarray(per_class[which if len(codes.shape) == 2 else which[:, 0]])


def _require_samples(curves: int, samples: int) -> None:
    if samples < 1:
        raise ZcaqError(f"samples must be at least 1, got {samples}.")
    require_entries(curves, samples, what="an envelope")
