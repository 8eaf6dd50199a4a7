import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import WRAPS, cross_at


def quasi_complementary(n):
    """For a prime n, the n (n - 1) users X[m, i] = w**(a m i + b i), whose largest sum is n."""
    a, b, m, i = np.ogrid[1:n, :n, :n, :n]
    return zcaq.Codebook.from_digits((a * m * i + b * i).reshape(-1, n, n), n)


def slow_largest(book, kind, within):
    x = np.asarray(book)
    return max(
        abs(cross_at(x[k], x[j], shift, WRAPS[kind])) * (k != j or any(shift))
        for shift in itertools.product(
            *(range(1 - min(n, within), min(n, within)) for n in x.shape[2:])
        )
        for k, j in np.ndindex(len(x), len(x))
    )


def slow_levenshtein(users, count, length):
    squares = [0]
    for m in range(1, 2 * length):
        apart = sum(min(abs(s - t), 2 * length - 1 - abs(s - t)) for s, t in np.ndindex(m, m))
        q = length * (count * length - 1) / (users * m) + apart / m**2
        squares.append(count * (length - q / (1 - 1 / (users * m))))
    return max(squares) ** 0.5


@st.composite
def codebooks(draw, dimensions=(1, 2)):
    sides = [draw(st.integers(1, 4)) for _ in range(draw(st.sampled_from(dimensions)))]
    shape = (draw(st.integers(1, 4)), draw(st.integers(1, 2)), *sides)
    q = draw(st.sampled_from([2, 4, 5]))
    digits = np.random.default_rng(draw(st.integers(0, 2**32))).integers(q, size=shape)
    return zcaq.Codebook.from_digits(digits, q)


@settings(max_examples=30)
@given(codebooks(), st.sampled_from(["type1", "periodic", "odd_periodic"]), st.integers(1, 5))
def test_the_largest_sum_is_that_of_a_slow_loop_and_keeps_to_the_bounds(book, kind, within):
    found = zcaq.measure(book, "max_correlation", kind=kind, within=within)
    if kind == "odd_periodic" and len(book.shape) == 2:
        assert (found, zcaq.measure(book, "welch_bound", kind=kind)) == (None, None)
        return
    assert found == pytest.approx(slow_largest(book, kind, within), abs=1e-12)
    overall = zcaq.measure(book, "max_correlation", kind=kind) + 1e-12
    assert overall >= zcaq.measure(book, "welch_bound", kind=kind)
    if kind == "type1" and len(book.shape) == 1:
        assert overall >= zcaq.measure(book, "levenshtein_bound")


def test_a_quasi_complementary_codebook_has_its_closed_form():
    book = quasi_complementary(5)
    names = ["max_correlation", "max_correlation('periodic')", "welch_bound", "levenshtein_bound"]
    found = [zcaq.measure(book, name) for name in names]
    assert found == pytest.approx([5, 5, 3.23648889, 3.328054892], abs=1e-9)
    assert zcaq.measure(book, "welch_bound", kind="periodic") == pytest.approx(
        (625 * 3 / 99) ** 0.5
    )


def test_the_shifts_of_a_pn_sequence_meet_at_minus_one():
    pn = zcaq.build("entries('+++-+--')")
    assert zcaq.measure(pn, "max_correlation", kind="periodic") == 1


def test_a_window_of_arrays_has_two_sides():
    quad = zcaq.build("quad(liu(6), golay(4))")
    found = [zcaq.measure(quad, "max_correlation", within=z) for z in ([4, 4], [5, 1], 4, None)]
    assert found == [0, 32, 0, 32]


@pytest.mark.parametrize(
    ("users", "count", "length"), [(2, 1, 1), (3, 2, 9), (9, 2, 12), (40, 1, 7)]
)
def test_levenshteins_bound_is_the_best_of_its_equal_weights(users, count, length):
    book = zcaq.Codebook.from_values(np.ones((users, count, length)))
    bound = zcaq.measure(book, "levenshtein_bound")
    assert bound == pytest.approx(slow_levenshtein(users, count, length), rel=1e-12)
    assert bound >= zcaq.measure(book, "welch_bound") - 1e-12


@pytest.mark.parametrize("recipe", ["golay(10)", "mates(golay(10))"])
def test_a_complete_code_meets_bounds_of_exactly_zero(recipe):
    names = ["max_correlation", "welch_bound", "levenshtein_bound"]
    assert [zcaq.measure(zcaq.build(recipe), name) for name in names] == [0, 0, 0]


@pytest.mark.parametrize(
    ("within", "words"), [(0, "at least 1"), ([2, 2], "one number"), ([], "one")]
)
def test_a_bad_window_is_refused(within, words):
    with pytest.raises(zcaq.ZcaqError, match=words):
        zcaq.measure(zcaq.build("golay(4)"), "max_correlation", within=within)
