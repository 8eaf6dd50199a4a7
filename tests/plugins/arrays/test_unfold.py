import pytest
from hypothesis import given

import zcaq_core as zcaq
from definitions import code_sets, direct_zones


@given(code_sets(dimensions=2, longest=4))
def test_any_arrays_are_read_row_by_row(arrays):
    assert zcaq.seed("unfold", arrays).digits.ravel().tolist() == arrays.digits.ravel().tolist()


def test_a_zone_of_full_width_carries_over():
    sequences = zcaq.build("unfold(quad(liu(6), golay(4)))")
    assert direct_zones(sequences) >= [sequences.claim.zone] == [(13,)]


@pytest.mark.parametrize(("length", "phases"), [(1, None), (7, 2), (24, None), (67, 2), (87, 4)])
def test_four_sequences_are_as_good_as_four_arrays_of_one_column(length, phases, caplog):
    sizes = [length, (length, 1)]
    sequences, arrays = (zcaq.design(size, count=4, phases=phases)[0].codes for size in sizes)
    assert (sequences.count, sequences.shape) == (4, (length,))
    assert direct_zones(sequences)[0][0] >= direct_zones(arrays)[0][0]
    assert not caplog.records


def test_a_product_of_two_sides_has_a_full_zone():
    assert direct_zones(zcaq.design(63, count=4, phases=2)[0].codes) == [(63,)]


def test_a_length_with_no_count_still_means_pairs():
    assert {offer.count for offer in zcaq.offers(24)} == {2}
    assert {offer.count for offer in zcaq.offers(24, count=4)} == {4}
