import math

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.ndimage import minimum_filter
from scipy.optimize import minimize

import zcaq_core as zcaq
from definitions import as_arrays, case_set, code_sets
from zcaq_plugins.applications import extremes


def radiated(codes, u, v):
    x = as_arrays(codes)
    down, across = (
        np.exp(-2j * np.pi * step * np.arange(n)) for step, n in [(u, x.shape[1]), (v, x.shape[2])]
    )
    return (np.abs(down @ x @ across) ** 2).sum()


def slow_extreme(codes, sign):
    """Sample the pattern densely, and polish its most promising troughs (1) or crests (-1)."""
    grid = sign * (np.abs(np.fft.fft2(as_arrays(codes), (96, 96))) ** 2).sum(axis=0)
    places = np.argwhere(grid == minimum_filter(grid, 3, mode="wrap"))
    starts = places[np.argsort(grid[*places.T])[:4]] / 96
    polished = (minimize(lambda p: sign * radiated(codes, *p), p, tol=1e-9).fun for p in starts)
    return sign * min(polished)


@settings(max_examples=12)
@given(code_sets(longest=4))
def test_the_ripple_is_that_of_the_polished_extremes(codes):
    low, high = slow_extreme(codes, 1), slow_extreme(codes, -1)
    expected = 10 * math.log10(high / low) if low > 1e-10 * high else math.inf
    assert zcaq.measure(codes, "beam_ripple") == pytest.approx(expected, abs=2e-6)


def test_example_one_has_the_ripple_of_its_closed_form():
    u = np.linspace(0, 0.5, 200_001)
    power = 1 + 2 / 7 * (-np.cos(8 * np.pi * u) + np.cos(10 * np.pi * u) + np.cos(12 * np.pi * u))
    ripple = zcaq.measure(case_set("Example 1 quad"), "beam_ripple")
    assert ripple == pytest.approx(10 * np.log10(power.max() / power.min()), abs=1e-6)
    assert round(ripple, 2) == 6.37


@pytest.mark.parametrize("name", ["binary 7x3 Golay quad", "eight-phase Golay pair"])
def test_a_full_zone_is_exactly_flat(name):
    assert zcaq.measure(case_set(name), "beam_ripple") == 0


def test_a_null_between_any_samples_is_infinite():
    assert zcaq.measure([[1, np.exp(1j)]], "beam_ripple") == math.inf
    assert zcaq.measure(np.ones((2, 5, 7)), "beam_ripple") == math.inf


def test_a_trough_along_a_diagonal_has_its_closed_form():
    # Q = (1 - cos(u + v)) (2 + cos(u)) / 8 - 1/4 is least wherever u + v = 0.
    terms = np.zeros((5, 3))
    terms[1:4, 1] = [1, 0, 1]
    terms[2:, 2] = terms[:3, 0] = [-0.5, -2, -0.5]
    assert extremes.extremes(terms / 16) == pytest.approx((-0.25, 0.5), rel=1e-7)


def test_the_search_gives_the_same_in_small_pieces(monkeypatch):
    codes = zcaq.build("random_arrays(9, 6, seed=2)")
    whole = zcaq.measure(codes, "beam_ripple")
    monkeypatch.setattr(extremes, "_IN_STRIPS", 400)
    monkeypatch.setattr(extremes, "_IN_CELLS", 2**14)
    assert zcaq.measure(codes, "beam_ripple") == pytest.approx(whole, abs=1e-6)
    monkeypatch.setattr(extremes, "MOST_CELLS", 50)
    with pytest.raises(zcaq.LimitError, match="9 x 6 shifts"):
        zcaq.measure(codes, "beam_ripple")
