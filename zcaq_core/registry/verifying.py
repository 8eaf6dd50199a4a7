"""Check what a provider promised against the entries that it gave."""

from zcaq_core.algebra.envelope import pair_bound, pmepr
from zcaq_core.algebra.kinds import Kind
from zcaq_core.algebra.zero_zones import violation
from zcaq_core.model.claims import Claim, Offer, fits
from zcaq_core.model.codebook import Codebook, users_of
from zcaq_core.model.codes import describe, keeps_to
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import counted, size_text

_SLACK = 1e-9


def broken_claim(codes: CodeSet | Codebook, claim: Claim | Offer | None) -> str | None:
    """Return what is false in a claim or an offer, if anything is."""
    if claim is None:
        return None
    if isinstance(claim, Offer):
        if codes.count != claim.count:
            return f"offers a set of {claim.count}, but gave {describe(codes)}"
        if users_of(codes) != claim.users:
            return f"offers {counted(claim.users, 'user')}, but gave {describe(codes)}"
        if not keeps_to(codes, claim.phases):
            return f"offers {claim.phases} phases, but gave {describe(codes)}"
    for name, zone in [(claim.zone_kind, claim.zone)] if isinstance(claim, Offer) else claim.zones:
        kind = Kind.of(name)
        claimed = f"claims {kind.naming(size_text(zone))}"
        defined = kind.applies(codes.shape, codes.count, users_of(codes))
        if not defined or not fits(zone, kind.widest(codes.shape, codes.count)):
            return f"{claimed}, which does not fit {describe(codes)}"
        found = violation(codes, zone, name) if all(zone) else None
        if found:
            return f"{claimed}, but {found}"
    if (bound := claim.pmepr_bound) is not None:
        # An entry that is off by d moves the PMEPR by at most about 2 * d * sqrt(PMEPR * L).
        error = codes.tolerance / codes._peak
        allowed = bound + _SLACK + 2 * error * (abs(bound) * codes.shape[0]) ** 0.5
        # For a pair the correlation sum, already known, usually proves the bound.
        pair = isinstance(codes, CodeSet) and codes.count == 2 and len(codes.shape) == 1
        proved = pair and codes.unimodular and pair_bound(codes) <= allowed
        if not proved and pmepr(codes) > allowed:
            return f"claims a PMEPR of at most {bound:.10g}, but it is {pmepr(codes):.10g}"
    return None
