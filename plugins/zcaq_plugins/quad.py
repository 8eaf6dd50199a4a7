"""The quad of Das, Banerjee and Parampalli, Theorem 1 of arXiv 2308.06690."""

import zcaq_core as zcaq
from zcaq_core import CodeSet, algebra


def quad(zcp: CodeSet, gcp: CodeSet) -> CodeSet:
    """The paper's four arrays a o x, b o y, -a o y~ and b o x~, from any two pairs.

    Their correlation sum is R_ab(t1) * R_xy(t2), so the zone is that of (a, b) by that of (x, y).
    Every column is a unit multiple of a or b, and has its PMEPR.

    Args:
        zcp: The pair (a, b), down the columns.
        gcp: The pair (x, y), along the rows. A Golay pair gives the full width.
    """
    (a, b), (x, y) = split_pair(zcp, "zcp"), split_pair(gcp, "gcp")
    down = algebra.gather(a, b, algebra.negate(a), b)
    across = algebra.gather(x, y, algebra.tilde(y), algebra.tilde(x))
    zone = algebra.zone(zcp) + algebra.zone(gcp)
    return algebra.outer(down, across).claiming(zone=zone, pmepr_bound=algebra.pair_bound(zcp))


def split_pair(pair: CodeSet, name: str) -> list[CodeSet]:
    """Return the two sequences of the argument called ``name``, or refuse it."""
    if pair.count != 2 or len(pair.shape) != 1:
        raise zcaq.ZcaqError(f"{name} must be a pair of sequences, such as golay(8), got {pair}.")
    return algebra.members(pair)


@zcaq.hookimpl
def zcaq_array_constructors() -> list[zcaq.ArrayConstructor]:
    return [zcaq.ArrayConstructor(quad, examples=["quad(liu(24), golay(32))"])]
