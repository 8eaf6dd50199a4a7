"""Sets that are typed in."""

import numpy as np

import zcaq_core as zcaq
from zcaq_core import CodeSet


def pair(a: str, b: str, *, phases: int | None = None, tolerance: float | None = None) -> CodeSet:
    """Two sequences typed in, over any alphabet."""
    return entries(a, b, phases=phases, tolerance=tolerance)


def entries(
    *members: str,
    columns: int | None = None,
    phases: int | None = None,
    tolerance: float | None = None,
) -> CodeSet:
    """Any number of sequences or arrays typed in."""
    if all(set(m) <= set("+- ") for m in members):
        codes = CodeSet.from_values(
            [[1 if c == "+" else -1 for c in m if c != " "] for m in members]
        )
    elif phases:
        codes = CodeSet.from_digits(
            [[int(k) for k in (m.split() if phases > 10 else m)] for m in members], phases
        )
    else:
        codes = CodeSet.from_values(
            np.array([[complex(z) for z in m.split()] for m in members]), tolerance=tolerance
        )
    return (
        codes
        if columns is None
        else zcaq.algebra.reshape(codes, codes.shape[0] // columns, columns)
    )


@zcaq.hookimpl
def zcaq_seed_providers() -> list[zcaq.SeedProvider]:
    return [zcaq.SeedProvider(pair, examples=['pair("++-", "+-+")']), zcaq.SeedProvider(entries)]
