import math

import numpy as np
import pytest
from hypothesis import given

import zcaq_core as zcaq
from definitions import case_set, code_sets, direct_pmepr, direct_sum, direct_zones


@given(code_sets(longest=6))
def test_the_correlation_metrics_follow_their_definitions(codes):
    sizes = np.abs(direct_sum(codes)).ravel()
    peak, others = sizes[sizes.size // 2], np.delete(sizes, sizes.size // 2).round(9)
    merit = peak**2 / (others**2).sum() if others.any() else math.inf
    area = max(map(math.prod, direct_zones(codes)))
    assert zcaq.measure(codes, "peak_sidelobe") == pytest.approx(others.max(initial=0))
    assert zcaq.measure(codes, "merit_factor") == pytest.approx(merit)
    assert zcaq.measure(codes, "zone_ratio") == area / math.prod(codes.shape)
    assert zcaq.measure(codes, "distinct") == (len(np.unique(codes.digits, axis=0)) == len(codes))


@given(code_sets(dimensions=2, longest=4))
def test_row_pmepr_measures_the_rows(codes):
    expected = [[direct_pmepr(row) for row in array] for array in codes]
    np.testing.assert_allclose(zcaq.measure(codes, "row_pmepr"), expected, rtol=1e-12)


def test_a_sampled_pmepr_is_what_a_padded_fft_gives():
    pair = case_set("Example 2 ZCP")
    power = np.abs(np.fft.ifft(pair, 4 * 24, norm="forward")) ** 2 / 24
    assert zcaq.measure(pair, "pmepr", oversample=4) == pytest.approx(power.max())
    np.testing.assert_allclose(zcaq.measure(pair, "iepr(oversample=4)"), power, atol=1e-12)
    assert zcaq.measure(pair, "pmepr(samples=100)") == pytest.approx(3.1975, abs=1e-4)
    assert zcaq.measure(pair, "iepr").shape == (2, 16 * 24)


@pytest.mark.parametrize(
    "name", ["Barker 13: PMEPR 25/13", "three-phase triad", "binary 7x3 Golay quad"]
)
def test_the_bound_is_absent_where_theorem_2_does_not_apply(name):
    assert zcaq.measure(case_set(name), "pmepr_bound") is None
    assert "pmepr_bound" not in zcaq.report(case_set(name)).metrics


def test_the_bound_comes_from_the_entries_and_not_the_recipe():
    values = np.asarray(zcaq.build("quad(liu(24), golay(32))"))
    assert zcaq.measure(values, "pmepr_bound") == pytest.approx(10 / 3)
    values[1, 5, 7] *= -1
    assert zcaq.measure(values, "pmepr_bound") is None


@pytest.mark.parametrize(
    "metric", ["pmepr(oversample=0)", "pmepr(samples=0)", "pmepr(oversample=2, samples=9)"]
)
def test_a_grid_that_makes_no_sense_is_refused(metric):
    with pytest.raises(zcaq.ZcaqError, match=r"at least 1|not both"):
        zcaq.measure(case_set("Example 2 ZCP"), metric)
