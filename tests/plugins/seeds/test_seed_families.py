"""Each family's zone and sidelobes, against its closed form and a direct correlation."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import case_set, direct_sum, has_zone, pairs
from zcaq_core import algebra

EVEN = st.sampled_from([2, 4, 6, 8])


def sidelobes(pair):
    """Return the size of each sidelobe at a positive shift."""
    sizes = np.abs(direct_sum(pair))[pair.shape[0] :].round(9)
    return {shift: size for shift, size in enumerate(sizes.tolist(), 1) if size}


def some_g(data, m, q):
    return data.draw(st.lists(st.integers(0, q - 1), min_size=m + 1, max_size=m + 1))


def shuffled(data, *groups):
    return [k for group in groups for k in data.draw(st.permutations(list(group)))]


@given(st.integers(0, 5), EVEN, st.data())
def test_davis_jedwab_is_its_boolean_function(m, q, data):
    pi, g = shuffled(data, range(1, m + 1)), some_g(data, m, q)
    pair = zcaq.seed("davis_jedwab", 2**m, q, pi=pi, g=g)
    for index in range(2**m):
        x = [1, *(index >> k & 1 for k in range(m))]
        f = q // 2 * sum(x[j] * x[k] for j, k in itertools.pairwise(pi)) + np.dot(g, x)
        phases = np.array([f, f + q // 2 * (x[pi[0]] if pi else 0)])
        np.testing.assert_allclose(pair[:, index], np.exp(-2j * np.pi * phases / q), atol=1e-12)
    assert sidelobes(pair) == {}


@given(st.integers(0, 5), EVEN, st.data())
def test_liu_has_one_sidelobe(n, q, data):
    m = n + 2
    pi = [*shuffled(data, range(1, m - 1)), m - 1, m]
    pair = zcaq.seed("liu", 3 * 2**n, q, pi=pi, g=some_g(data, m, q))
    assert sidelobes(pair) == {2 ** (n + 1): 2 ** (n + 1)}


@pytest.mark.parametrize(
    ("k", "phases"), [(1, 2), (2, 2), (10, 2), (26, 2), (3, 4), (5, None), (4, 6), (6, 8)]
)
def test_adhikary_and_odd_have_their_flat_sidelobes(k, phases):
    adhikary, odd = zcaq.seed("adhikary", 4 * k + 2, phases), zcaq.seed("odd", 2 * k + 1, phases)
    assert sidelobes(adhikary) == dict.fromkeys(range(3 * k + 1, 4 * k + 1), 4)
    assert sidelobes(odd) == dict.fromkeys(range(k + 1, 2 * k + 1), 2)
    assert adhikary.phases == odd.phases == (phases or 4)


@given(st.integers(3, 6), EVEN, st.integers(-9, 9), st.data())
def test_the_padded_form_has_its_zone(m, q, alpha, data):
    phi = shuffled(data, range(m - 2))
    pair = zcaq.seed(
        "adhikary", 2 ** (m - 1) + 2, q, phi=phi, g=some_g(data, m - 1, q), alpha=alpha
    )
    assert min(sidelobes(pair)) == 2 ** (m - 2) + 2 ** phi[m - 3] + 1


def test_a_users_own_golay_pair_can_have_any_alphabet():
    own = zcaq.build("davis_jedwab(4, phases=10, g=[0, 3, 1])")
    assert min(sidelobes(zcaq.seed("adhikary", 18, golay_pair=own))) == 13
    assert min(sidelobes(zcaq.seed("odd", 9, golay_pair=own))) == 5
    assert min(sidelobes(zcaq.seed("xie", 28, golay_pair=own))) == 16


@pytest.mark.parametrize(("n", "phases"), [(0, None), (1, 2), (2, 4), (4, 2)])
def test_xie_has_three_sidelobes(n, phases):
    pair = zcaq.seed("xie", 14 * 2**n, phases)
    assert sidelobes(pair) == {shift * 2**n: 4 * 2**n for shift in (8, 10, 12)}
    assert pair.phases == (phases or 2)


@given(st.integers(2, 6), EVEN, st.data())
def test_chen_has_its_zone_for_every_ordering(m, q, data):
    v = data.draw(st.integers(0, m - 2))
    pi = shuffled(data, range(1, v + 1), range(v + 1, m), [m])
    pair = zcaq.seed("chen", 2 ** (m - 1) + 2**v, q, pi=pi, g=some_g(data, m, q))
    assert min(sidelobes(pair)) == 2 ** (pi[v] - 1) + 2**v
    assert sum(sidelobes(pair).values()) == pytest.approx(2 ** (m - 1))


def test_pai_reaches_every_length_but_the_powers_of_two():
    published = {6: 4, 7: 2, 9: 5, 10: 6, 13: 3, 14: 4, 18: 10, 24: 16}
    assert {n: algebra.zone(zcaq.seed("pai", n))[0] for n in published} == published
    for length in set(range(3, 70)) - {4, 8, 16, 32, 64}:
        for offer in zcaq.offers(length, 4, name="pai", limit=3):
            assert min(sidelobes(zcaq.build(offer))) >= offer.zone[0]


@given(pairs(), st.sampled_from([1, 2, 10]))
def test_turyn_stretches_every_sidelobe(pair, m):
    product = zcaq.seed("turyn", pair, zcaq.seed("golay", m))
    assert sidelobes(product) == pytest.approx({m * t: m * s for t, s in sidelobes(pair).items()})


@given(pairs(phases=[2]), st.sampled_from([3, 5]))
def test_turyn_stretches_a_binary_pair_by_a_quaternary_golay_pair(pair, m):
    product = zcaq.seed("turyn", pair, zcaq.seed("golay", m))
    assert sidelobes(product) == {m * t: m * s for t, s in sidelobes(pair).items()}


@pytest.mark.parametrize(("kernel", "zone", "bound"), [(12, 10, 8 / 3), (14, 12, 18 / 7)])
@pytest.mark.parametrize(("m", "phases"), [(1, 2), (2, 2), (10, 2), (26, 2), (80, 2), (3, 4)])
def test_the_two_wide_families_are_on_offer_wherever_they_reach(kernel, zone, bound, m, phases):
    offers = zcaq.offers(kernel * m, phases, name="turyn", limit=12)
    offer = next(each for each in offers if each.pmepr_bound == bound)
    assert offer.zone == (zone * m,)
    assert has_zone(zcaq.build(offer), offer.zone)


@pytest.mark.parametrize(
    ("recipe", "case"),
    [
        ("liu(24, pi=[2, 3, 1, 4, 5], g=[0, 1, 0, 0, 1, 0], negate=true)", "Example 2 ZCP"),
        ("adhikary(18)", "Example 3 ZCP"),
    ],
)
def test_the_papers_own_seeds_come_out(recipe, case):
    assert zcaq.build(recipe) == case_set(case)


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("liu(25)", "liu: length must be 3 * 2**n, got 25. The nearest are 24 and 48."),
        ("liu(24, phases=3)", "phases must be even"),
        ("liu(24, pi=[5, 4, 3, 2, 1])", "pi must end with 4, 5"),
        ("liu(24, pi=[1, 2])", "pi must be an ordering of [1, 2, 3, 4, 5]"),
        ("liu(24, g=[1])", "the 6 numbers g_0 to g_5"),
        ("adhikary(30)", "The nearest are 26 and 34."),
        ("adhikary(14, phases=2)", "binary Golay pair, got 14. The nearest are 10 and 18."),
        ("adhikary(42, alpha=1)", "padded form, got 42. The nearest are 34 and 66."),
        ("adhikary(18, golay_pair=golay(8))", "two sequences of length 4"),
        ("adhikary(26, golay_pair=liu(6))", "must have a full zone"),
        ("adhikary(14, phases=2, golay_pair=golay(3))", "must keep to 2 phases"),
        ("adhikary(18, golay_pair=golay(4), alpha=1)", "not both"),
        ("xie(15)", "The nearest are 14 and 28."),
        ("odd(15)", "The nearest are 13 and 17."),
        ("odd(1)", "The nearest is 3."),
        ("chen(7)", "The nearest are 6 and 9."),
        ("chen(10, pi=[2, 1, 3, 4])", "pi must start with an ordering of 1 to 1"),
        ("pai(16)", "The nearest are 15 and 17."),
        ("pai(10, pi=[1, 2, 3, 4])", "pi must have 3 in place 2"),
        ("davis_jedwab(12)", "The nearest are 8 and 16."),
        ("ieee80211ad(256)", "The nearest is 128."),
        ("turyn(golay(3), golay(5))", "differ only in signs"),
        ("turyn(golay(2), liu(6))", "must have a full zone"),
    ],
)
def test_a_refusal_says_what_would_work(cli, recipe, words):
    outcome = cli("build", recipe)
    assert outcome.status == 2
    assert words in outcome.err
