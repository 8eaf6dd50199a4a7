import copy
import pickle

import numpy as np
import pytest
from hypothesis import given

import zcaq_core as zcaq
from definitions import code_sets
from zcaq_core import CodeSet
from zcaq_core.model.claims import as_size

UNRESTRICTED = np.exp(1j * np.sqrt([[0, 1, 2], [3, 5, 7]]))


@given(code_sets())
def test_digit_k_of_q_is_exp_of_minus_2_pi_i_k_over_q(codes):
    entries = np.exp(-2j * np.pi * codes.digits / codes.phases)
    assert np.abs(np.asarray(codes) - entries).max() < 1e-14
    assert CodeSet.from_values(entries) == codes


@given(code_sets())
def test_bare_entries_have_a_recipe_that_builds_them(codes):
    assert zcaq.build(str(codes.recipe)) == codes


def test_unrestricted_phases_are_kept_to_the_last_bit():
    codes = CodeSet.from_values(UNRESTRICTED)
    assert (codes.phases, codes.tolerance) == (None, 1e-12)
    assert np.array_equal(zcaq.build(str(codes.recipe)), UNRESTRICTED)
    with pytest.raises(zcaq.ZcaqError, match="no digits"):
        _ = codes.digits


@pytest.mark.parametrize("shape", [(10_001, 2), (2, 2**17 + 1)])
def test_a_set_too_large_to_type_has_no_recipe(shape):
    assert CodeSet.from_values(np.ones(shape)).recipe is None


@pytest.mark.parametrize(
    ("digits", "given", "smallest"),
    [([0, 4], 8, 2), ([0, 2, 6], 8, 4), ([0, 0], 3, 2), ([4, 6], 12, 6), ([1, 1023], 1024, 1024)],
)
def test_the_alphabet_is_the_smallest_that_holds_the_entries(digits, given, smallest):
    assert CodeSet.from_digits([digits], given).phases == smallest


@pytest.mark.parametrize(
    ("digit", "dtype"), [(-1, np.int8), (2**64 - 2, np.uint64), (254, np.uint8), (-4.0, float)]
)
def test_any_whole_digit_is_reduced_exactly(digit, dtype):
    codes = CodeSet.from_digits(np.array([[1, digit]], dtype), 3)
    assert codes.digits.tolist() == [[1, int(digit) % 3]]


@pytest.mark.parametrize("digit", [0.5, np.inf, np.nan, 1j])
def test_other_digits_are_refused(digit):
    with pytest.raises(zcaq.ZcaqError, match="whole numbers"):
        CodeSet.from_digits([[0, digit]], 4)


@pytest.mark.parametrize(
    ("entries", "options", "complaint"),
    [
        ([1, -1], {}, r"give \[x\]"),
        ([[1, 1], [1]], {}, "the same size"),
        ([[]], {}, "no side of 0"),
        ([["+", "-"]], {}, "must be numbers"),
        ([[1, 0]], {}, r"entry \[0, 1\] = 0 does not have modulus 1"),
        ([[1, np.nan]], {}, "modulus 1"),
        ([[1, 1j]], {"phases": 2}, "not one of the 2 phases"),
        ([[1, -1]], {"phases": 3}, "not one of the 3 phases"),
        ([[1, 1]], {"phases": 1}, "from 2 up"),
        ([[1, 1]], {"tolerance": 0.5}, "at most 0.1"),
        ([[1, 1]], {"tolerance": "tight"}, "at most 0.1"),
        (np.broadcast_to(1.0, (4, 2**14, 2**14)), {}, "past the limit"),
    ],
)
def test_what_is_not_a_set_is_refused(entries, options, complaint):
    with pytest.raises(zcaq.ZcaqError, match=complaint):
        CodeSet.from_values(entries, **options)


@pytest.mark.parametrize("entries", [np.array([[1.0, -1], [1, 1]]), UNRESTRICTED])
def test_nothing_that_goes_in_or_comes_out_can_change_a_set(entries):
    given = entries.copy()
    codes = CodeSet.from_values(given)
    for array in (given, np.asarray(codes), codes[0], *codes):
        array *= -1
    with pytest.raises(AttributeError):
        codes.phases = 8
    assert np.array_equal(codes, entries)


def test_entries_are_safe_to_correlate():
    a, b = zcaq.build("golay(256)")
    assert (np.correlate(a, a) + np.correlate(b, b)).tolist() == [512]


def test_a_copy_keeps_its_labels():
    codes = zcaq.build("quad(liu(6), golay(3))")
    for other in (pickle.loads(pickle.dumps(codes)), copy.deepcopy(codes)):
        assert (other, hash(other)) == (codes, hash(codes))
        assert (other.recipe, other.claim) == (codes.recipe, codes.claim)
        assert other.provenance == codes.provenance


def test_a_note_stays_text_in_a_notebook():
    html = zcaq.build("golay(2)").claiming(note="<script>")._repr_html_()
    assert "&lt;script&gt;" in html


@pytest.mark.parametrize("size", ["24x32", "24 X 32", "24\u00d732", (24.0, 32), np.array([24, 32])])
def test_a_size_has_many_spellings(size):
    assert as_size(size) == (24, 32)


@pytest.mark.parametrize("size", [0, -1, 2.5, True, None, np.inf, "", "2x", "1x2x3", "9" * 5000])
def test_what_is_not_a_size_is_refused(size):
    with pytest.raises(zcaq.ZcaqError, match="such as 24 or 24x32"):
        as_size(size)


def test_an_error_survives_the_trip_from_a_worker():
    with pytest.raises(zcaq.UnavailableError) as caught:
        zcaq.build("liu(25)")
    again = pickle.loads(pickle.dumps(caught.value))
    assert (str(again), again.nearest) == (str(caught.value), (24, 48))
