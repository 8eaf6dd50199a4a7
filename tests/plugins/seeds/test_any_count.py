"""Concatenations, unions and one user's set, against sums that are taken shift by shift."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import code_sets, direct_pmepr, direct_sum, has_zone
from zcaq_plugins.seeds.any_count import planning

NAMES = ("concatenate", "union", "user_set")


def is_complementary(codes):
    x = np.asarray(codes)
    sums = sum(np.correlate(each, each, "full") for each in x)
    return np.count_nonzero(np.abs(sums) > 1e-6) == 1


def is_distinct(codes):
    return len(np.unique(np.asarray(codes).round(9) + 0, axis=0)) == codes.count


def own_offers(length, phases, count):
    return [
        offer for name in NAMES for offer in zcaq.offers(length, phases, name=name, count=count)
    ]


def test_two_pairs_end_to_end():
    (a, b), (c, d) = zcaq.build("golay(4)"), zcaq.build("golay(3)")
    expected = [[*a, *c], [*b, *d], [*a, *-c], [*b, *-d]]
    assert np.allclose(zcaq.build("concatenate(golay(4), golay(3))"), expected)


@settings(max_examples=15)
@given(st.lists(code_sets(count=2, dimensions=1, phases=[2, 3, 4]), min_size=2, max_size=6))
def test_the_sum_of_a_concatenation_is_h_times_those_of_its_sets(sets):
    joined = zcaq.seed("concatenate", *sets)
    expected = sum(np.pad(direct_sum(each), joined.shape[0] - each.shape[0]) for each in sets)
    assert joined.count == 2 * len(sets)
    assert np.allclose(direct_sum(joined), len(sets) * expected)


@settings(max_examples=15)
@given(code_sets(dimensions=1), st.integers(2, 3))
def test_a_union_adds_the_sums_and_keeps_the_pmepr_and_the_alphabet(codes, copies):
    together = zcaq.seed("union", *[codes] * copies)
    assert np.allclose(direct_sum(together), copies * direct_sum(codes))
    assert together.phases == codes.phases
    assert direct_pmepr(together[-1]) == pytest.approx(direct_pmepr(codes[-1]))


def test_a_union_leaves_distinct_members_as_they_are():
    expected = [*zcaq.build("golay(6)"), *zcaq.build("liu(6)")]
    assert np.allclose(zcaq.build("union(golay(6), liu(6))"), expected)


def test_binary_sets_of_eight_are_on_offer_at_every_length_to_4096():
    assert zcaq.offers(1, 2, name="user_set", count=8)
    quads = planning._lengths(4, 2, bits=12)
    assert all(next(planning._splits(length, 2, quads), None) for length in range(2, 4097))


@pytest.mark.parametrize("length", [*range(3, 13), 61, 127, 199, 799, 1009, 4093])
def test_binary_sets_of_eight_are_complementary_and_distinct(length):
    codes = zcaq.build(zcaq.offers(length, 2, name="concatenate", count=8)[0])
    assert (codes.count, codes.phases) == (8, 2)
    assert is_complementary(codes)
    assert is_distinct(codes)


@pytest.mark.parametrize(
    ("length", "count", "phases"),
    [(27, 3, 3), (10, 6, 2), (14, 6, 6), (12, 6, 6), (3, 5, 12), (9, 7, 6), (13, 9, 3), (7, 12, 2)],
)
def test_other_counts_have_a_full_zone(length, count, phases):
    offer = max(own_offers(length, phases, count), key=lambda offer: offer.zone)
    codes = zcaq.build(offer)
    assert (codes.count, phases % codes.phases) == (count, 0)
    assert is_complementary(codes)


@settings(max_examples=10)
@given(st.integers(1, 30), st.integers(3, 12), st.sampled_from([None, 2, 3, 4, 6]))
def test_every_offer_keeps_its_promise(length, count, phases):
    for offer in own_offers(length, phases, count):
        codes = zcaq.build(offer)
        assert (codes.count, codes.shape) == (count, (length,))
        assert has_zone(codes, offer.zone)


def test_a_request_with_no_count_gets_none_of_these():
    assert not own_offers(14, None, None)


def test_one_sequence_of_a_square_length_is_perfect_with_few_phases():
    (offer,) = zcaq.offers(64, 8, name="user_set", count=1, zone_kind="periodic")
    assert np.allclose(np.abs(np.fft.fft(zcaq.build(offer)[0])), 8)


def test_one_user_of_a_codebook():
    assert zcaq.build("user_set(zccs(4, 2, 8), user=3)") == zcaq.build("zccs(4, 2, 8)")[3]


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("concatenate(golay(2))", "two or more sets"),
        ("concatenate(golay(2), user_set(ccc(3, 3)))", "one count"),
        ("concatenate(golay(2), golay(2), golay(2), phases=2)", "Butson matrix of order 3"),
        ("concatenate(golay(2), golay(3), phases=2)", "keep to 2 phases"),
        ("union(golay(2), golay(4))", "one length"),
        ("union(golay_pair(2, 2), golay_pair(2, 2))", "sets of sequences"),
        ("user_set(ccc(2, 2), 2)", "from 0 to 1, got 2"),
    ],
)
def test_a_refusal_names_its_cause(recipe, words):
    with pytest.raises(zcaq.ZcaqError, match=words):
        zcaq.build(recipe)
