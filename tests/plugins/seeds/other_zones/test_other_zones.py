import cmath
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import direct_pmepr, direct_sum, pairs

BINARY_GOLAY = [1, 2, 4, 8, 10, 16, 20, 26, 32, 40, 52, 64, 80, 100, 104, 128]


def vanishing(pair):
    """Tell for each shift from 0 whether the sum is zero."""
    return np.abs(direct_sum(pair))[pair.shape[0] - 1 :] < 1e-7


def slow_type2(pair):
    return 1 + int(np.argmin(vanishing(pair)[::-1]))


def slow_czcp(pair):
    (a, b), zero, length = pair, vanishing(pair), pair.shape[0]
    for z in range(1, length // 2 + 1):
        cross = np.vdot(b[-z:], a[:z]) + np.vdot(a[-z:], b[:z])
        if not (zero[z] and zero[length - z] and abs(cross) < 1e-7):
            return z - 1
    return length // 2


def test_type2_reaches_its_zone_at_every_length_with_a_low_pmepr():
    for length in range(1, 66):
        n = length // max(g for g in BINARY_GOLAY if length % g == 0)
        pair = zcaq.seed("type2", length)
        (offer,) = zcaq.offers(length, 2, name="type2", zone_kind="type2")
        assert (pair.phases, slow_type2(pair)) == (2, length - (n - 1) // 2)
        assert offer.zone == (slow_type2(pair),)
        assert zcaq.algebra.pmepr(pair) < 3.5


@pytest.mark.parametrize(("length", "zone"), [(21, 18), (30, 30), (63, 53), (49, 25)])
def test_type2_takes_a_quaternary_golay_factor(length, zone):
    assert slow_type2(zcaq.seed("type2", length, phases=4)) == zone


@given(pairs(), st.integers(1, 12), st.sampled_from([1, 2, 3]))
def test_any_pair_gives_a_type2_zone(pair, n, g):
    built = zcaq.seed("type2", n * g, pair=pair, golay_pair=zcaq.seed("golay", g))
    assert slow_type2(built) >= n * g - (n - 1) // 2


def test_czcp_reaches_every_even_length_and_the_known_widths():
    known = {2 * g: g for g in BINARY_GOLAY}
    for g in BINARY_GOLAY:
        products = [(n * g, (n // 2 - 1) * g) for n in (6, 10, 12, 14, 24, 26, 28)]
        products += [((4 * s + 2) * g, (s + 1) * g) for s in {*range(1, 30), *BINARY_GOLAY}]
        known |= {n: max(width, known.get(n, 0)) for n, width in products}
    known |= {48: 23, 56: 27}
    for length in range(2, 132, 2):
        pair = zcaq.seed("czcp", length)
        assert pair.phases == 2
        assert slow_czcp(pair) >= known.get(length, length // 7), length


@pytest.mark.parametrize("phases", [2, 4])
@pytest.mark.parametrize("length", [2, 6, 66, 126, 678, 1026])
def test_every_czcp_offer_against_the_slow_loop(length, phases):
    offers = zcaq.offers(length, phases, name="czcp", zone_kind="czcp", limit=9)
    assert all(slow_czcp(zcaq.build(offer)) >= offer.zone[0] for offer in offers)
    assert offers[0].zone == max(offer.zone for offer in offers)


def test_czcp_offers_a_lower_pmepr_for_one_shift_less():
    wide, *_, narrow = map(zcaq.build, zcaq.offers(66, 2, name="czcp", zone_kind="czcp", limit=9))
    assert (slow_czcp(wide), slow_czcp(narrow)) == (17, 16)
    assert max(map(direct_pmepr, narrow)) < 3 < max(map(direct_pmepr, wide))


def chu_entry(length, root, n):
    turns = Fraction(root * n * (n + length % 2), 2 * length) % 1
    return cmath.exp(-2j * math.pi * turns)


@given(st.integers(1, 40), st.integers(-99, 99))
def test_zadoff_chu_follows_its_formula_and_is_perfect(length, root):
    if math.gcd(length, root) > 1:
        with pytest.raises(zcaq.ZcaqError, match="no factor in common"):
            zcaq.seed("zadoff_chu", length, root)
        return
    (x,) = zcaq.seed("zadoff_chu", length, root)
    assert np.allclose(x, [chu_entry(length, root, n) for n in range(length)], rtol=0, atol=1e-12)
    assert all(abs(np.vdot(np.roll(x, t), x)) < 1e-9 for t in range(1, length))


@pytest.mark.parametrize(
    ("length", "phases"), [(512, 1024), (514, None), (1023, 1023), (1025, None), (200_003, None)]
)
def test_a_long_zadoff_chu_sequence_keeps_to_its_tolerance(length, phases):
    root = 10**30 * length - 1
    sequence = zcaq.seed("zadoff_chu", length, root)
    assert (sequence.phases, sequence.tolerance) == (phases, 0 if phases else 1e-14)
    assert zcaq.measure(sequence, "zone", kind="periodic") == (length,)
    for n in range(length - 1, 0, -(length // 50)):
        assert abs(sequence[0, n] - chu_entry(length, root, n)) < 1e-14


def test_zadoff_chu_offers_each_root_in_an_alphabet_that_holds_it():
    offers = zcaq.offers(10, 40, name="zadoff_chu", zone_kind="periodic", limit=9)
    assert [str(o.recipe) for o in offers] == ["zadoff_chu(10, root=1)", "zadoff_chu(10, root=3)"]
    assert not zcaq.offers(10, 10, name="zadoff_chu", zone_kind="periodic")


@pytest.mark.parametrize("size", [7, 18, (7, 6)])
def test_no_pair_is_used_for_a_zone_that_it_lacks(size):
    recipes = [o.recipe for o in zcaq.offers(size, limit=4)]
    recipes += [report.codes.recipe for report in zcaq.design(size)]
    assert not [r for r in recipes for name in ("type2", "czcp", "zadoff_chu") if name in str(r)]


@pytest.mark.parametrize(
    ("kind", "slow", "zone"), [("type2", slow_type2, 45), ("czcp", slow_czcp, 25)]
)
def test_best_takes_them_for_their_own_kind(kind, slow, zone):
    assert slow(zcaq.seed("best", 60, phases=2, zone_kind=kind)) >= zone


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("czcp(15)", "The nearest are 14 and 16."),
        ("czcp(18, parts=[golay(8)])", "must leave nothing"),
        ("czcp(4094, most_parts=1)", "allow more parts"),
        ("czcp(16, phases=3)", "phases must be even"),
        ("type2(9, phases=3)", "phases must be even"),
        ("type2(12, golay_pair=golay(4))", "needs pair too"),
        ("type2(12, pair=golay(2), golay_pair=golay(8))", "must divide 12"),
        ("type2(12, pair=golay(2), golay_pair=liu(6))", "must have a full zone"),
        ("type2(7, phases=2, pair=golay(3))", "keep to 2 phases"),
        ("zadoff_chu(63, 21)", "21 and 63 share 21. Roots 1 and 22 would work."),
        ("zadoff_chu(7, phases=4)", "does not allow"),
    ],
)
def test_a_refusal_says_what_would_work(cli, recipe, words):
    outcome = cli("build", recipe)
    assert outcome.status == 2
    assert words in outcome.err
