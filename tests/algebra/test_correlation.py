import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import code_sets, direct_sum, direct_zones
from zcaq_core import CodeSet, algebra
from zcaq_core.algebra import blocks


def assert_matches_definition(codes):
    expected = direct_sum(codes)
    found = zcaq.correlation_sum(codes)
    np.testing.assert_allclose(found, expected, atol=1e-9)
    np.testing.assert_array_equal(found == 0, np.abs(expected) < 1e-7)
    assert algebra.zones(codes) == direct_zones(codes)
    sizes = np.delete(np.abs(expected), expected.size // 2)
    assert algebra.sidelobes(codes) == pytest.approx(
        (sizes.max(initial=0), sizes.sum(), (sizes**2).sum()), abs=1e-8
    )


@given(code_sets())
def test_sums_zones_and_sidelobes_match_the_definition(codes):
    assert_matches_definition(codes)


@given(st.sampled_from([2, 3, 4, 8]), st.integers(1, 3), st.integers(0, 2**32))
def test_arrays_with_few_distinct_columns_match_the_definition(q, kinds, seed):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(9, 14, size=2)
    shapes = rng.integers(q, size=(kinds, rows))
    chosen = shapes[rng.integers(kinds, size=(3, columns))].swapaxes(1, 2)
    assert_matches_definition(
        CodeSet.from_digits(chosen + rng.integers(q, size=(3, 1, columns)), q)
    )


@given(code_sets(longest=12))
def test_the_size_of_the_blocks_changes_nothing(monkeypatch, codes):
    monkeypatch.setattr(blocks, "BLOCK_ENTRIES", 16)
    assert_matches_definition(codes)


def test_sequences_are_transformed_in_batches_that_add_up(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ENTRIES", 32)
    batches, rfft = [], np.fft.rfft
    monkeypatch.setattr(np.fft, "rfft", lambda x, n: batches.append(len(x)) or rfft(x, n))
    codes = CodeSet.from_digits(np.random.default_rng(0).integers(2, size=(5, 8)), 2)
    assert zcaq.correlation_sum(codes).tolist() == direct_sum(codes).tolist()
    assert batches == [2, 2, 1]


@given(st.integers(0, 2**32), st.sampled_from([(3, 7), (2, 5, 4), (2, 1, 6)]))
def test_unrestricted_phases_match_the_definition(seed, shape):
    codes = CodeSet.from_values(np.exp(2j * np.pi * np.random.default_rng(seed).random(shape)))
    assert codes.phases is None
    assert_matches_definition(codes)


def test_the_sum_is_the_conjugate_of_numpys():
    assert zcaq.correlation_sum([[1, 1j]]).tolist() == [1j, 2, -1j]


def test_a_tiny_sum_is_not_mistaken_for_zero():
    # 1393 - 985 * sqrt(2) = -3.6e-4, as a sum of eighth roots of unity at shift 1.
    steps = [0] * 1393 + [3, 5] * 985
    codes = CodeSet.from_digits([np.cumsum([0, *steps])], 8)
    assert zcaq.correlation_sum(codes)[codes.shape[0]] == pytest.approx(
        1393 - 985 * 2**0.5, abs=1e-9
    )
    assert algebra.zone(codes) == (1,)


def test_unrestricted_phases_keep_a_zone_within_their_tolerance():
    ramp = np.exp(0.7345j * np.arange(24))
    values = np.asarray(zcaq.build("liu(24)")) * ramp
    assert algebra.zone(CodeSet.from_values(values)) == (16,)
    assert algebra.zone(CodeSet.from_values(values.round(4), tolerance=1e-4)) == (16,)
    # An end entry stands in one term at each shift, so nothing can cancel its error.
    values[0, 0] *= np.exp(1e-7j)
    assert algebra.zone(CodeSet.from_values(values)) == (1,)


@pytest.mark.parametrize("where", [(0, 0, 0), (2, 401, 333), (3, 767, 1023)])
def test_one_flipped_entry_in_a_large_quad_is_caught(where):
    values = np.asarray(zcaq.build("quad(liu(768), golay(1024))"))
    assert algebra.zones(CodeSet.from_values(values)) == [(512, 1024)]
    values[where] *= -1
    shift, value = algebra.first_violation(CodeSet.from_values(values), (512, 1024))
    t1, t2 = shift
    left = values[:, : 768 - t1, max(0, -t2) : 1024 - max(0, t2)]
    right = values[:, t1:, max(0, t2) : 1024 - max(0, -t2)]
    assert value == (left * right).sum() != 0


@given(code_sets(), st.data())
def test_the_first_violation_is_a_true_sidelobe_inside_the_zone(codes, data):
    zone = tuple(data.draw(st.integers(1, side)) for side in codes.shape)
    violation = algebra.first_violation(codes, zone)
    met = any(np.greater_equal(found, zone).all() for found in direct_zones(codes))
    assert (violation is None) == met
    if violation:
        shift, value = violation
        assert (np.abs(shift) < zone).all()
        assert value != 0
        assert value == pytest.approx(direct_sum(codes)[tuple(np.add(shift, codes.shape) - 1)])


def test_of_two_zones_with_one_area_the_taller_is_the_zone():
    codes = CodeSet.from_values([[[1, 1], [1, 1]], [[1, -1], [-1, 1]]])
    assert algebra.zones(codes) == [(1, 2), (2, 1)]
    assert algebra.zone(codes) == (2, 1)


def test_a_zone_that_cannot_fit_is_bad_input():
    with pytest.raises(zcaq.ZcaqError, match="does not fit 2 binary sequences of length 8"):
        algebra.first_violation(zcaq.build("golay(8)"), "4x4")


def test_a_loose_tolerance_hides_neither_a_wrong_entry_nor_what_rounding_adds_to_the_pmepr():
    values = np.asarray(zcaq.build("golay(4096)")) * np.exp(0.123456j * np.arange(4096))
    rounded = CodeSet.from_values(values.round(3), tolerance=1e-3)
    assert algebra.zone(rounded) == (4096,)
    assert 2 < algebra.pmepr(rounded) <= algebra.pair_bound(rounded)
    values[0, 2048] *= -1
    flipped = CodeSet.from_values(values.round(3), tolerance=1e-3)
    assert algebra.zone(flipped) == algebra.zone(CodeSet.from_values(values, tolerance=1e-11))
