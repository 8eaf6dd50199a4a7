import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import as_arrays, code_sets, direct_sum, pairs
from zcaq_core import CodeSet, algebra


def tilde(x):
    return np.flip(x).conj()


def assert_entries(codes, expected):
    np.testing.assert_allclose(np.asarray(codes), expected, atol=1e-12)


def unrestricted(seed, *shape):
    return CodeSet.from_values(np.exp(2j * np.pi * np.random.default_rng(seed).random(shape)))


@given(code_sets())
def test_negate_tilde_and_transpose_act_on_each_member(codes):
    assert_entries(algebra.negate(codes), -np.asarray(codes))
    assert_entries(algebra.tilde(codes), [tilde(member) for member in codes])
    assert_entries(algebra.transpose(codes), as_arrays(codes).swapaxes(1, 2))
    assert algebra.gather(*algebra.members(codes)) == codes


@given(code_sets(count=2, dimensions=2, longest=4), code_sets(count=2, dimensions=2, longest=4))
def test_kron_is_numpys_and_takes_the_least_common_alphabet(left, right):
    product = algebra.kron(left, right)
    assert_entries(product, [np.kron(a, b) for a, b in zip(left, right, strict=True)])
    assert math.lcm(left.phases, right.phases) % product.phases == 0


def test_an_alphabet_past_the_limit_becomes_unrestricted_phases():
    left, right = CodeSet.from_digits([[0, 1]], 1021), CodeSet.from_digits([[0, 1]], 1019)
    product = algebra.outer(left, right)
    assert product.phases is None
    assert_entries(product, [np.outer(left[0], right[0])])


@given(code_sets(count=2, dimensions=2, longest=3), code_sets(2, 2, [2], 3), st.booleans())
def test_the_turyn_product_is_its_formula(pair, signs, coarse):
    (a, b), (x, y) = pair, signs
    u, v = (x + y) / 2, (x - y) / 2

    def kron(left, right):
        return np.kron(left, right) if coarse else np.kron(right, left)

    expected = [kron(a, u) + kron(tilde(b), v), kron(b, u) - kron(tilde(a), v)]
    assert_entries(algebra.turyn_product(pair, signs, pair_is_coarse=coarse), expected)


@given(pairs(longest=4), pairs(longest=4), st.sampled_from([2, 4, 10]))
def test_joining_is_its_formula(first, second, length):
    golay = zcaq.seed("golay", length)
    (a, b), (c, d), (x, y) = first, second, golay
    p, s = (x + y) / 2, (x - y) / 2
    u, w = (p + tilde(s)) / 2, (p - tilde(s)) / 2
    e, f = np.kron(a, u) + np.kron(b, w), np.kron(a, tilde(w)) - np.kron(b, tilde(u))
    expected = [np.kron(c, e) + np.kron(tilde(d), f), np.kron(d, e) - np.kron(tilde(c), f)]
    assert_entries(algebra.join_pairs(first, second, golay), expected)


def test_products_work_on_unrestricted_phases():
    pair = unrestricted(1, 2, 5)
    stretched = algebra.turyn_product(pair, zcaq.build("golay(2)"))
    expected = np.zeros(19, complex)
    expected[1::2] = 2 * direct_sum(pair)
    np.testing.assert_allclose(direct_sum(stretched), expected, atol=1e-12)
    assert not algebra.sign_related(pair)
    assert algebra.distinct(pair)
    assert not algebra.distinct(algebra.gather(pair, pair))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: algebra.gather(g(2), g(4)), "do not fit together"),
        (lambda g: algebra.reshape(g(8), 3, 3), "cannot take the shape"),
        (lambda g: algebra.turyn_product(g(2), g(3)), "x = \\+-y at every position"),
        (lambda g: algebra.join_pairs(g(3), g(3), g(1)), "longer than 1"),
        (lambda g: algebra.outer(algebra.transpose(g(2)), g(2)), "needs sequences"),
    ],
)
def test_sets_that_do_not_fit_a_product_are_refused(call, message):
    with pytest.raises(zcaq.ZcaqError, match=message):
        call(lambda length: zcaq.seed("golay", length))
