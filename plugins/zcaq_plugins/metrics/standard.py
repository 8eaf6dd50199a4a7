"""The standard measurements of a set. Each is found from the entries alone."""

import math
from typing import Any

from numpy.typing import NDArray

import zcaq_core as zcaq
from zcaq_core import CodeSet, algebra


def zone(codes: CodeSet) -> tuple[int, ...]:
    """The zero-correlation zone of largest area; of two as large, the taller."""
    return algebra.zone(codes)


def zones(codes: CodeSet) -> list[tuple[int, ...]]:
    """Every maximal zero-correlation zone, the flattest first."""
    return algebra.zones(codes)


def zone_ratio(codes: CodeSet) -> float:
    """The area of the zone over the area of a member: Z/L for sequences."""
    return math.prod(algebra.zone(codes)) / math.prod(codes.shape)


def pmepr(codes: CodeSet, *, oversample: int | None = None, samples: int | None = None) -> float:
    """The PMEPR of the worst column: the supremum over continuous time.

    Args:
        oversample: Take the largest of oversample * L samples instead, as an FFT would.
        samples: Take the largest of the samples at t = k / samples instead.
    """
    return float(column_pmepr(codes, oversample=oversample, samples=samples).max())


def column_pmepr(
    codes: CodeSet, *, oversample: int | None = None, samples: int | None = None
) -> NDArray[Any]:
    """The PMEPR of each column, shaped (M,) or (M, N).

    Args:
        oversample: As for pmepr.
        samples: As for pmepr.
    """
    return algebra.column_pmepr(codes, _grid(codes, oversample, samples))


def row_pmepr(
    codes: CodeSet, *, oversample: int | None = None, samples: int | None = None
) -> NDArray[Any]:
    """The PMEPR of each row, shaped (M, L). A sequence is a column, so its rows give 1.

    Args:
        oversample: As for pmepr.
        samples: As for pmepr.
    """
    return column_pmepr(algebra.transpose(codes), oversample=oversample, samples=samples)


def iepr(
    codes: CodeSet, *, oversample: int | None = None, samples: int | None = None
) -> NDArray[Any]:
    """The instantaneous envelope power ratio of each column over one symbol.

    Args:
        oversample: Samples for each subcarrier; 16 by default.
        samples: Samples in all, at t = k / samples.
    """
    grid = _grid(codes, oversample, samples)
    return algebra.iepr(codes, 16 * codes.shape[0] if grid is None else grid)


def pmepr_bound(codes: CodeSet) -> float | None:
    """Theorem 2's bound, 2 + (2/L) * sum of |R_ab(t)| over t > 0; absent where it does not apply.

    It applies to a pair of sequences (a, b), and to two or more arrays in which every column is a
    unit multiple of a or of b.
    """
    if len(codes.shape) == 1:
        return algebra.pair_bound(codes) if codes.count == 2 else None
    columns = algebra.distinct_columns(codes)
    if codes.count < 2 or columns.count > 2:
        return None
    return algebra.pair_bound(columns if columns.count == 2 else algebra.gather(columns, columns))


def peak_sidelobe(codes: CodeSet) -> float:
    """The largest modulus of the correlation sum away from the origin."""
    return algebra.sidelobes(codes).peak


def merit_factor(codes: CodeSet) -> float:
    """R(0) squared over the energy at all other shifts; infinite for a full zone."""
    energy = algebra.sidelobes(codes).energy
    return (codes.count * math.prod(codes.shape)) ** 2 / energy if energy else math.inf


def distinct(codes: CodeSet) -> bool:
    """Whether no two members are equal, as the paper's definition of a quad asks."""
    return algebra.distinct(codes)


def _grid(codes: CodeSet, oversample: int | None, samples: int | None) -> int | None:
    if oversample is None:
        return samples
    if samples is not None:
        raise zcaq.ZcaqError("give oversample or samples, not both.")
    if oversample < 1:
        raise zcaq.ZcaqError(f"oversample must be at least 1, got {oversample}.")
    return oversample * codes.shape[0]


@zcaq.hookimpl
def zcaq_metrics() -> list[zcaq.Metric]:
    correlation = (zone, zones, zone_ratio, peak_sidelobe, merit_factor, distinct)
    envelope = (pmepr, column_pmepr, row_pmepr, iepr, pmepr_bound)
    return [zcaq.Metric(function) for function in (*correlation, *envelope)]
