"""Check what a provider promised against the entries that it gave."""

from zcaq_core.algebra.envelope import pair_bound, pmepr
from zcaq_core.algebra.zero_zones import first_violation, violation_text
from zcaq_core.model.claims import Claim, Offer, Size
from zcaq_core.model.codeset import CodeSet, describe, keeps_to
from zcaq_core.model.errors import size_text

_SLACK = 1e-9


def broken_claim(codes: CodeSet, claim: Claim | Offer | None) -> str | None:
    """Return what is false in a claim or an offer, if anything is."""
    if claim is None:
        return None
    if isinstance(claim, Offer):
        if codes.count != claim.count:
            return f"offers a set of {claim.count}, but gave {describe(codes)}"
        if not keeps_to(codes, claim.phases):
            return f"offers {claim.phases} phases, but gave {describe(codes)}"
    for zone in [claim.zone] if isinstance(claim, Offer) else claim.zones:
        if not fits(zone, codes.shape):
            return f"claims zone {size_text(zone)}, which does not fit {describe(codes)}"
        if violation := first_violation(codes, zone):
            return f"claims zone {size_text(zone)}, but {violation_text(*violation)}"
    if (bound := claim.pmepr_bound) is not None:
        # An entry that is off by d moves the PMEPR by at most about 2 * d * sqrt(PMEPR * L).
        allowed = bound + _SLACK + 2 * codes.tolerance * (abs(bound) * codes.shape[0]) ** 0.5
        # For a pair the correlation sum, already known, usually proves the bound.
        proved = codes.count == 2 and len(codes.shape) == 1 and pair_bound(codes) <= allowed
        if not proved and pmepr(codes) > allowed:
            return f"claims a PMEPR of at most {bound:.10g}, but it is {pmepr(codes):.10g}"
    return None


def fits(zone: Size, size: Size) -> bool:
    """Tell whether a set of this size could have this zone."""
    return len(zone) == len(size) and all(z <= n for z, n in zip(zone, size, strict=True))
