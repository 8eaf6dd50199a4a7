import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import as_arrays, code_sets, direct_pmepr, pairs
from zcaq_core import CodeSet, algebra
from zcaq_core.algebra import peaks


@given(code_sets(dimensions=1, longest=70) | code_sets(dimensions=2, longest=5))
def test_pmepr_is_the_supremum_of_every_column(codes):
    expected = [[direct_pmepr(column) for column in array.T] for array in as_arrays(codes)]
    found = algebra.column_pmepr(codes)
    assert found.shape == (codes.count, *codes.shape[1:])
    np.testing.assert_allclose(found.reshape(codes.count, -1), expected, rtol=1e-12)


@given(st.integers(2, 3000), st.floats(0, 1))
def test_a_pure_tone_peaks_at_its_length_wherever_the_peak_falls(length, frequency):
    tone = np.exp(2j * np.pi * frequency * np.arange(length))
    codes = CodeSet.from_values([tone], tolerance=1e-11)
    assert algebra.pmepr(codes) == pytest.approx(length, rel=1e-12)


@pytest.mark.parametrize("recipe", ["golay(256)", "golay(130)"])
def test_nearly_flat_envelopes_have_their_highest_peak_found(recipe, monkeypatch):
    monkeypatch.setattr(peaks, "_CELLS_AT_ONCE", 16)
    pair = zcaq.build(recipe)
    np.testing.assert_allclose(algebra.column_pmepr(pair), [*map(direct_pmepr, pair)], rtol=1e-12)


def test_the_local_polynomial_reproduces_the_highest_frequency():
    # The error argument rests on this: at pi/4 radians for each sample, 1e-14 is reached.
    x = np.linspace(-0.5, 0.5, 101)
    for frequency in np.linspace(0, np.pi / 4, 9):
        terms = np.exp(1j * frequency * np.arange(-16, 17)) @ peaks._lagrange_basis()
        error = np.polynomial.polynomial.polyval(x, terms) - np.exp(1j * frequency * x)
        assert np.abs(error).max() < 1e-14


@given(code_sets(dimensions=1, longest=20), st.integers(1, 50))
def test_samples_follow_the_papers_sign_on_any_grid(codes, samples):
    carriers = np.exp(
        2j * np.pi * np.outer(np.arange(codes.shape[0]), np.arange(samples) / samples)
    )
    expected = np.abs(np.asarray(codes) @ carriers) ** 2 / codes.shape[0]
    np.testing.assert_allclose(algebra.iepr(codes, samples), expected, atol=1e-10)
    np.testing.assert_allclose(
        algebra.column_pmepr(codes, samples), expected.max(axis=1), atol=1e-10
    )


@given(pairs(longest=30))
def test_the_pair_bound_holds(pair):
    assert algebra.pmepr(pair) <= algebra.pair_bound(pair) + 1e-9
