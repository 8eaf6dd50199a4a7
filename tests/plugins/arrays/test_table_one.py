"""Every row of the paper's Table I over its parameters, against the table's own formulas."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import fftconvolve

import zcaq_core as zcaq
from definitions import direct_sum, pairs


def assert_row(arrays, count, size, zone, phases):
    assert (arrays.count, arrays.shape, arrays.phases) == (count, size, phases)
    sums = sum(fftconvolve(array, np.flip(array).conj()) for array in arrays)
    inside = sums[tuple(slice(n - z, n + z - 1) for n, z in zip(size, zone, strict=True))]
    assert np.count_nonzero(np.abs(inside) > 1e-6) == 1


@given(pairs(phases=[2], longest=6), pairs(longest=6), st.booleans())
def test_pai_ni_chen_multiplies_the_two_sums(binary, other, swap):
    first, second = (other, binary) if swap else (binary, other)
    arrays = zcaq.construct("pai_ni_chen", first, second)
    expected = np.outer(direct_sum(first), direct_sum(second)) / 2
    np.testing.assert_allclose(direct_sum(arrays), expected, atol=1e-9)


def test_pai_ni_chen_is_its_formula_and_matches_the_quad():
    (a, b), (c, d) = zcaq.build("liu(12)"), zcaq.build("golay(10)")
    p, s, o = (a + b) / 2, (a - b) / 2, np.outer
    arrays = zcaq.build("pai_ni_chen(liu(12), golay(10))")
    np.testing.assert_array_equal(arrays, [o(p, c) + o(s, d[::-1]), o(p, d) - o(s, c[::-1])])
    assert (
        zcaq.report(arrays).metrics == zcaq.report(zcaq.build("quad(liu(12), golay(10))")).metrics
    )


@pytest.mark.parametrize("q", [2, 4])
def test_roy_sarkar_majhi(q):
    for m1, m2 in itertools.product(range(2, 6), (4, 5, 6)):
        for n in range(-1, m1 - 2):
            size = (2 ** (m1 - 1) + 2 ** (n + 1), 2**m2 + 4)
            # The table counts both permutations from 0. These are its widest.
            height, width = 2 ** (m1 - 2) + 2 ** (n + 1), 2 ** (m2 - 2) + 2 ** (m2 - 3) + 1
            assert_row(zcaq.construct("roy", *size, q), 2, size, (height, width), q)
            interleaved = zcaq.construct("roy", *size, q, interleave=True)
            assert_row(interleaved, 2, size, (height, 2 * width), q)


def test_roy_sarkar_majhi_with_every_permutation():
    for rest, phi in itertools.product(
        itertools.permutations([2, 3, 4]), itertools.permutations(range(3))
    ):
        arrays = zcaq.construct("roy", 18, 36, 4, pi=[1, *rest, 5], phi=phi, row_g=[1, 2, 3, 0, 1])
        assert_row(arrays, 2, (18, 36), (2 ** (rest[0] - 1) + 2, 8 + 2 ** phi[2] + 1), 4)


@pytest.mark.parametrize("q", [2, 4])
def test_pai_chen_and_zhangs_lemma_5(q):
    for n, (v, t, m) in itertools.product(range(4), itertools.combinations(range(7), 3)):
        for d in itertools.product([0, 1], repeat=m - 1 - t):
            middle = sum(bit * 2 ** (alpha - 1) for alpha, bit in enumerate(d, t + 1))
            size = (2**n, 2 ** (m - 1) + middle + 2**v)
            zone = (2**n, 2 ** (t - 1) + 2**v)
            assert_row(zcaq.construct("pai_chen", *size, q), 2, size, zone, q)


@pytest.mark.parametrize("q", [2, 4])
def test_zhangs_theorem_2(q):
    for n, m in itertools.combinations_with_replacement(range(6), 2):
        size = (14 * 2**n, 2 ** (m - n))
        assert_row(zcaq.construct("zhang", *size, q), 2, size, (12 * 2**n, size[1]), q)


@pytest.mark.parametrize(
    ("seed", "length", "zone", "q"), [("liu", 12, 8, 2), ("adhikary", 18, 13, 4), ("xie", 14, 8, 2)]
)
@pytest.mark.parametrize("width", [1, 2, 10, 26, 20, 52, 3, 5, 11, 13, 6, 30])
def test_the_proposed_rows(seed, length, zone, q, width):
    golay = zcaq.seed("golay", width)
    quad = zcaq.construct("quad", zcaq.seed(seed, length, q), golay)
    assert_row(quad, 4, (length, width), (zone, width), max(q, golay.phases))


@pytest.mark.parametrize(
    ("name", "size"),
    [("roy", (10, 20)), ("pai_chen", (8, 22)), ("zhang", (56, 4)), ("golay_pair", (8, 4))],
)
def test_the_offers_vary_the_free_parameters_and_keep_their_promises(name, size):
    offers = zcaq.offers(size, 4, name=name, limit=12)
    built = {zcaq.build(offer): offer for offer in offers}
    assert len(built) == 12
    for arrays, offer in built.items():
        assert_row(arrays, 2, size, offer.zone, arrays.phases)


@given(st.permutations([1, 2, 3, 4]))
def test_any_ordering_keeps_the_zone_and_claims_no_false_bound(pi):
    assert_row(zcaq.construct("zhang", 56, 4, pi=pi), 2, (56, 4), (48, 4), 2)
    assert_row(zcaq.construct("golay_pair", 8, 2, pi=pi), 2, (8, 2), (8, 2), 2)
    assert_row(zcaq.construct("pai_chen", 8, 6, pi=[*pi, 5, 6]), 2, (8, 6), (8, 4), 2)


@pytest.mark.parametrize(
    ("recipe", "nearest"),
    [
        ("roy(7, 20)", "6x20, 9x20 and 5x20"),
        ("roy(6, 12)", "6x20"),
        ("pai_chen(4, 8)", "4x9, 4x7"),
        ("pai_chen(6, 12)", "8x12"),
        ("zhang(24, 30)", "28x32"),
        ("golay_pair(3, 3)", "3x4"),
        ("golay_pair(7, 1000003)", "8x1000000"),
        ("golay_pair(6, 2, phases=2)", "8x2, 4x2"),
        ("golay_quad(79, 79, phases=2)", "80x80"),
    ],
)
def test_a_size_out_of_reach_exits_2_and_names_the_nearest(cli, recipe, nearest):
    outcome = cli("build", recipe)
    assert outcome.status == 2
    assert f"The nearest are {nearest}" in outcome.err
