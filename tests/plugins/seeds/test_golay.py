import itertools
import math

import numpy as np
import pytest

import zcaq_core as zcaq
from definitions import case_set, direct_sum
from zcaq_core import algebra

LIMIT = 10_000


def products(*bases):
    """Yield every choice of exponents whose product of powers is within the limit."""
    ranges = (range(int(math.log(LIMIT, base)) + 2) for base in bases)
    for powers in itertools.product(*ranges):
        if (length := math.prod(map(pow, bases, powers))) <= LIMIT:
            yield length, powers


BINARY = {length for length, _ in products(2, 10, 26)}
KNOWN = {
    length
    for length, (twos, b, c, d, e) in products(2, 3, 5, 11, 13)
    for u in range(min(twos, c + e) + 1)
    if b + c + d + e <= (twos - u) + 2 * u + 1
}


def test_every_known_length_verifies_and_is_binary_where_it_can_be():
    assert (len(BINARY), len(KNOWN)) == (58, 270)
    for length in KNOWN:
        pair = zcaq.seed("golay", length)
        assert pair.phases == (2 if length in BINARY else 4)
        # A flat spectrum on 2L points is the definition, transformed.
        power = (np.abs(np.fft.fft(np.asarray(pair), 2 * length)) ** 2).sum(axis=0)
        assert np.abs(power - 2 * length).max() < 1e-6


def test_exactly_the_known_lengths_are_on_offer():
    for phases, lengths in [(2, BINARY), (4, KNOWN), (3, set())]:
        offered = {n for n in range(1, 1500) if zcaq.offers(n, phases, name="golay")}
        assert offered == {n for n in lengths if n < 1500}


@pytest.mark.parametrize("length", [10, 11])
def test_every_variant_is_another_golay_pair(length):
    variants = [zcaq.seed("golay", length, variant=k) for k in range(64)]
    assert len(set(variants)) == 64
    assert all(np.count_nonzero(direct_sum(pair).round(9)) == 1 for pair in variants)


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("golay(7, phases=2)", "no binary pair of length 7 exists"),
        ("golay(34, phases=2)", "no binary pair of length 34 exists"),
        ("golay(106, phases=2)", "no binary pair of length 106 is known"),
        ("golay(108, phases=2)", "no binary pair of length 108 exists"),
        ("golay(7)", "no binary or quaternary pair of length 7 exists"),
        ("golay(29)", "no binary or quaternary pair of length 29 is known"),
        ("golay(29)", "with unrestricted phases. The nearest are 26 and 30."),
        ("golay(6, phases=2)", "golay(6) is quaternary"),
        ("golay(4, phases=3)", "phases must be even"),
        ("golay(4, variant=64)", "variant must be from 0 to 63"),
    ],
)
def test_a_refusal_tells_impossible_from_unknown(cli, recipe, words):
    outcome = cli("build", recipe)
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.parametrize(
    ("recipe", "case"),
    [
        ("golay(3)", "Example 1 Golay pair"),
        ("golay(26)", "Example 3 Golay pair"),
        ("ieee80211ad(32)", "Example 2 Golay pair (Ga32, Gb32)"),
        ("ieee80211ad(128)", "Ga128, Gb128: the peak 256 overflows int8"),
    ],
)
def test_published_pairs_come_out_entry_for_entry(recipe, case):
    assert zcaq.build(recipe) == case_set(case)


def test_the_third_ieee_pair_is_complementary():
    assert algebra.zone(zcaq.build("ieee80211ad(64)")) == (64,)


def test_davis_jedwab_reaches_every_binary_golay_pair_of_length_8():
    # There are 192 ordered pairs, and the second sequence's sign accounts for half of them.
    pairs = {
        zcaq.seed("davis_jedwab", 8, pi=pi, g=g)
        for pi in itertools.permutations([1, 2, 3])
        for g in itertools.product([0, 1], repeat=4)
    }
    assert len(pairs) == 96
    assert all(np.count_nonzero(direct_sum(pair)) == 1 for pair in pairs)
