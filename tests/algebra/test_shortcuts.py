"""The quick routes to the zone of a codebook agree with the definition."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import common_zones, cross_at
from zcaq_core import Codebook, algebra
from zcaq_core.algebra import cross_sums, cross_transforms, exactness, structure

WRAPS = {"type1": 0, "periodic": 1, "odd_periodic": -1}


def largest_sums(book, wrap):
    """The largest sum of three users of length 4, at each shift."""
    x = np.asarray(book)
    return [
        max(abs(cross_at(x[k], x[j], (t,), wrap)) * (k != j or t != 0) for k, j in np.ndindex(3, 3))
        for t in range(-3, 4)
    ]


@settings(max_examples=12)
@given(st.sampled_from([2, 4]), st.integers(0, 2**32), st.sampled_from(list(WRAPS)))
def test_the_sums_by_slots_are_those_of_the_definition(monkeypatch, q, seed, kind):
    monkeypatch.setattr(structure, "_LEAST_SIDE", 2)
    monkeypatch.setattr(cross_transforms, "_MOST_PAIRED_USERS", 1)
    monkeypatch.setattr(structure, "_COST_OF_A_TERM", 0)
    rng = np.random.default_rng(seed)
    shapes = rng.integers(0, q, (5, 4))
    digits = shapes[rng.integers(0, 5, (3, 4))].swapaxes(1, 2) + rng.integers(0, q, (3, 1, 4))
    book = Codebook.from_digits(digits, q)
    x, wrap = np.asarray(book), WRAPS[kind]
    monkeypatch.setattr(structure, "_MOST_MEMBERS", 0)
    assert structure.largest_by_slots(book, wrap) is not None
    assert algebra.largest_sidelobes(book, kind) == pytest.approx(largest_sums(book, wrap))
    assert algebra.zones(book, kind) == common_zones(x, kind)


@settings(max_examples=8)
@given(st.sampled_from([2, 3, 8]), st.integers(0, 2**32), st.sampled_from([0, 1]))
def test_the_sums_of_a_product_are_those_of_the_definition(monkeypatch, q, seed, wrap):
    monkeypatch.setattr(cross_transforms, "_MOST_PAIRED_USERS", 1)
    rng = np.random.default_rng(seed)
    users = rng.integers(1, 3)
    down, across = rng.integers(0, q, (2, 1, 2, 1, 2, 1)), rng.integers(0, q, (users, 1, 2, 1, 3))
    digits = (down + across).reshape(2 * users, 4, 2, 3)
    book = Codebook.from_digits(digits, q)
    x = np.asarray(book)
    assert structure.product_factors(book)
    sizes = algebra.largest_sidelobes(book, "periodic" if wrap else "type1")
    for t in [(0, 0), (0, 1), (1, -2), (1, 1)]:
        pairs = [(k, j) for k, j in np.ndindex(len(x), len(x)) if k != j or any(t)]
        expected = max(abs(cross_at(x[k], x[j], t, wrap)) for k, j in pairs)
        assert sizes[t[0] + 1, t[1] + 2] == pytest.approx(expected, abs=1e-9)
    digits[-1, -1, 1, 1] += 1
    assert structure.product_factors(Codebook.from_digits(digits, q)) is None


@pytest.mark.parametrize("kind", WRAPS)
@pytest.mark.parametrize("q", [2, 4])
def test_the_sums_of_a_few_repeated_members_are_those_of_the_definition(monkeypatch, q, kind):
    monkeypatch.setattr(cross_transforms, "_MOST_PAIRED_USERS", 1)
    rng = np.random.default_rng(q)
    digits = rng.integers(0, q, (3, 4))[rng.integers(0, 3, (3, 5))] + rng.integers(0, q, (3, 5, 1))
    book = Codebook.from_digits(digits, q)
    assert structure.few_members(book)
    assert algebra.largest_sidelobes(book, kind) == pytest.approx(largest_sums(book, WRAPS[kind]))


def test_one_wrong_entry_in_a_large_complete_code_is_found():
    digits = zcaq.build("ccc(128, 2)").digits.copy()
    assert algebra.zone(Codebook.from_digits(digits, 2)) == (2,)
    digits[77, 5, 1] ^= 1
    book = Codebook.from_digits(digits, 2)
    assert structure.largest_by_slots(book, 0) is not None
    assert (algebra.zone(book), algebra.cross_peak(book)) == ((0,), 2)


@settings(max_examples=30)
@given(st.sampled_from([6, 9, 12, 30]), st.integers(0, 2**32), st.sampled_from([0, 1, -1]))
def test_counting_terms_tells_a_zero_sum(q, seed, wrap):
    rng = np.random.default_rng(seed)
    # Few distinct digits, so that many sums do vanish.
    digits = rng.integers(0, 3, (rng.integers(1, 3), 1, 3)) * (q // rng.choice([2, 3])) % q
    x = np.exp(-2j * np.pi * digits / q)
    for t in range(3):
        users = np.ndindex(len(x), len(x))
        sums = [abs(cross_at(x[k], x[j], (t,), wrap)) for k, j in users if k != j or t]
        zero = max(sums, default=0) < 1e-9
        assert exactness.vanishes_at(digits.astype(np.uint8), q, t, wrap) == zero


def test_a_zone_in_a_large_alphabet_needs_no_conjugates(monkeypatch):
    monkeypatch.delattr(cross_sums, "occupied")
    n = np.arange(101)
    book = Codebook.from_digits([[np.roll(n * (n + 1) // 2, 25 * k)] for k in range(4)], 101)
    assert algebra.zone(book, "periodic") == (25,)
    assert algebra.cross_peak(book, "periodic") == pytest.approx(101)


def test_a_sum_too_small_to_see_still_ends_the_zone(monkeypatch):
    monkeypatch.setattr(cross_sums, "surely_nonzero", lambda *_: 2.5)
    book = Codebook.from_digits([[[0, 0, 0, 1, 51]]], 100)
    assert 0.1 < abs(cross_at(book[0], book[0], (1,), 1)) < 2.5
    assert algebra.zone(book, "periodic") == (1,)
