"""Exact measurements, and the products that plugin authors reuse. These names are public.

The products act on every member of a set, keep integer phases, and choose the alphabet.
"""

from zcaq_core.algebra.columns import distinct_columns
from zcaq_core.algebra.correlation import correlation_sum, sidelobes
from zcaq_core.algebra.envelope import column_pmepr, iepr, pair_bound, pmepr
from zcaq_core.algebra.equivalence import canonical
from zcaq_core.algebra.kinds import Kind
from zcaq_core.algebra.products import (
    concatenate,
    distinct,
    gather,
    join_pairs,
    kron,
    members,
    negate,
    outer,
    reshape,
    sign_related,
    tilde,
    transpose,
    turyn_product,
)
from zcaq_core.algebra.zero_zones import cross_peak, first_violation, largest_sidelobes, zone, zones

__all__ = [
    "Kind",
    "canonical",
    "column_pmepr",
    "concatenate",
    "correlation_sum",
    "cross_peak",
    "distinct",
    "distinct_columns",
    "first_violation",
    "gather",
    "iepr",
    "join_pairs",
    "kron",
    "largest_sidelobes",
    "members",
    "negate",
    "outer",
    "pair_bound",
    "pmepr",
    "reshape",
    "sidelobes",
    "sign_related",
    "tilde",
    "transpose",
    "turyn_product",
    "zone",
    "zones",
]
