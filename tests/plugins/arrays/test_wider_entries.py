"""The constructions that take a Golay pair, given unrestricted phases or other moduli."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import zcaq_core as zcaq
from definitions import common_zones, direct_pmepr, direct_zones
from zcaq_plugins.arrays import golay_pair


def full(size, name, **request):
    """Return a family's first offer with a full zone and a PMEPR of at most 2."""
    offers = zcaq.offers(size, "any", name=name, limit=8, **request)
    return next(o for o in offers if o.zone == size and o.pmepr_bound <= 2 + 1e-9)


def column_pmepr(codes):
    columns = np.swapaxes(np.asarray(codes), -1, -2).reshape(-1, codes.shape[0])
    return max(
        direct_pmepr(each) * len(each) / np.vdot(each, each).real for each in columns if each.any()
    )


@pytest.mark.parametrize(
    ("size", "name", "users"),
    [
        ((7, 3), "quad", None),
        ((1, 7), "quad_mates", 4),
        ((7, 2), "golay_pair", None),
        ((6, 7), "golay_pair", None),
    ],
)
def test_any_phases_give_a_full_zone_and_a_pmepr_of_2(size, name, users):
    codes = zcaq.build(full(size, name, users=users))
    assert common_zones(np.asarray(codes if users else [codes])) == [size]
    assert column_pmepr(codes[0] if users else codes) <= 2 + 1e-9


def test_a_pair_of_arrays_is_offered_at_sizes_with_an_even_side():
    for side in range(1, 1025, 3):
        even = 1024 - side // 2 * 2 or 2
        for size in [(side, even), (even, side)]:
            offers = golay_pair.offers(*size, "any")
            assert any(offer.zone == size and offer.pmepr_bound == 2 for offer in offers)
    # The quaternary pair of length 30 is not sign-related, so it cannot be the even side.
    assert zcaq.measure(zcaq.build(full((30, 7), "golay_pair")), "zone") == (30, 7)
    with pytest.raises(zcaq.UnavailableError, match="one side must be even"):
        zcaq.build('golay_pair(7, 7, phases="any")')


def cross_zone(codes):
    return common_zones([codes], "czcp")[0][0]


def test_cross_pairs_are_perfect_with_any_phases():
    for length in [*range(2, 32, 2), 254, 2046, 2048]:
        first = zcaq.offers(length, "any", name="czcp", zone_kind="czcp")[0]
        assert first.zone == (length // 2,)
    assert cross_zone(zcaq.build('czcp(14, phases="any")')) == 7


@pytest.mark.parametrize(("length", "count"), [(14, 4), (6, 8)])
def test_design_finds_cross_sets_of_more_than_two(length, count):
    codes = zcaq.design(length, zone_kind="czcp", count=count, phases=2)[0].codes
    assert codes.count == count
    assert cross_zone(codes) >= length // 2
    assert cross_zone(zcaq.build("czcs(liu(6))")) >= 3


def test_other_families_take_the_unrestricted_pairs():
    assert direct_zones(zcaq.build('odd(15, phases="any")')) == [(8,)]
    assert common_zones(np.asarray(zcaq.build('golay_zcz(28, phases="any")')), "periodic") == [(8,)]
    # The table ends at 1,023, and a binary pair of length 3 has zone 2.
    assert zcaq.build(zcaq.offers(3069, "any", name="turyn")[0]).claim.zone == (2046,)


entries = st.sampled_from([0, 0, 1, -1, 1j, 3, 1 - 2j])
pairs = st.integers(1, 3).flatmap(lambda n: arrays(complex, (2, n), elements=entries))


@settings(max_examples=6)
@given(pairs, pairs)
def test_the_quad_and_the_mates_claim_only_what_holds_for_any_modulus(first, second):
    assume(first.any() and second.any())
    down, across = (zcaq.CodeSet.from_values(x, any_modulus=True) for x in (first, second))
    for name, inputs in [("quad", (down, across)), ("quad_mates", (down, across))]:
        codes = zcaq.construct(name, *inputs)
        book = np.asarray([codes] if name == "quad" else codes)
        zone = direct_zones(first)[0] + direct_zones(second)[0]
        assert (codes.claim.zone, common_zones(book)) == (zone, [zone])
    assert column_pmepr(codes[0]) <= codes.claim.pmepr_bound + 1e-9
    assert common_zones(np.asarray(zcaq.construct("mates", down, users=4))) == direct_zones(first)
