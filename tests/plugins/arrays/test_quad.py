import math

import numpy as np
import pytest
from hypothesis import given

import zcaq_core as zcaq
from definitions import CASES, case_set, direct_pmepr, direct_sum, entries_of, pairs


def test_example_1_is_the_papers():
    quad = zcaq.construct("quad", case_set("Example 1 ZCP"), case_set("Example 1 Golay pair"))
    np.testing.assert_allclose(quad, entries_of("Example 1 quad"), atol=1e-15)


def test_the_headline_quad(cli):
    report = cli("build", "quad(liu(24), golay(32))", "--json").json
    assert (report["count"], report["shape"], report["phases"]) == (4, [24, 32], 2)
    assert report["metrics"]["zone"] == [16, 32]
    assert report["metrics"]["pmepr_bound"] == pytest.approx(10 / 3, abs=1e-12)


@given(pairs(longest=6), pairs(longest=6))
def test_theorem_1_holds_for_any_two_pairs(first, second):
    quad = zcaq.construct("quad", first, second)
    (a, b), (x, y) = first, second
    rows = [x, y, -y[::-1].conj(), x[::-1].conj()]
    np.testing.assert_allclose(quad, list(map(np.outer, [a, b, a, b], rows)), atol=1e-12)
    expected = np.outer(direct_sum(first), direct_sum(second))
    np.testing.assert_allclose(direct_sum(quad), expected, atol=1e-9)
    assert math.lcm(2, first.phases, second.phases) % quad.phases == 0


@given(pairs(longest=12), pairs(longest=4))
def test_theorem_2_holds_for_any_two_pairs(first, second):
    quad, length = zcaq.construct("quad", first, second), first.shape[0]
    bound = 2 + 2 / length * np.abs(direct_sum(first)[length:]).sum()
    assert zcaq.measure(quad, "pmepr_bound") == pytest.approx(bound)
    assert zcaq.measure(quad, "pmepr") == pytest.approx(max(map(direct_pmepr, first)), rel=1e-12)
    assert zcaq.measure(quad, "pmepr") <= bound + 1e-9


def test_a_seed_must_be_a_pair_of_sequences():
    with pytest.raises(zcaq.ZcaqError, match="gcp must be a pair of sequences"):
        zcaq.build("quad(golay(2), golay_pair(2, 2))")


@pytest.mark.parametrize("name", CASES)
def test_every_reference_case_is_reproduced(name):
    codes, case = case_set(name), CASES[name]
    assert codes.phases == case["phases"]
    assert zcaq.measure(codes, "zones") == [tuple(zone) for zone in case["zones"]]
    for metric in {"pmepr", "column_pmepr", "pmepr_bound"} & set(case):
        assert zcaq.measure(codes, metric) == pytest.approx(case[metric], abs=1e-9)
