import pickle

import numpy as np
import pytest

import zcaq_core as zcaq
from definitions import DATA, codebook_case
from zcaq_core import Codebook, CodeSet

MATES = [[[1, 1], [1, -1]], [[-1, 1], [-1, -1]]]


def test_a_codebook_has_its_users_first():
    book = codebook_case("example1_family")
    assert (book.users, len(book), book.count, book.shape) == (4, 4, 4, (7, 3))
    assert np.asarray(book).shape == book.digits.shape == (4, 4, 7, 3)
    assert book[-1] == CodeSet.from_values(np.asarray(book)[3])
    assert book[1:3] == Codebook.from_values(list(book)[1:3])
    np.testing.assert_array_equal(book[2, 1], book[2][1])
    assert repr(book) == "<Codebook: 4 users, each with 4 quaternary 7x3 arrays>"


def test_each_user_has_its_own_smallest_alphabet():
    sets = [CodeSet.from_digits([[0, 1]], q) for q in (2, 3, 4)]
    book = Codebook.from_values(sets)
    assert (book.phases, list(book)) == (12, sets)


def test_a_codebook_is_never_taken_for_arrays():
    book = Codebook.from_values(MATES)
    assert book != CodeSet.from_values(MATES)
    for use in (CodeSet.from_values, zcaq.algebra.negate, lambda b: zcaq.seed("turyn", b, b)):
        with pytest.raises(zcaq.ZcaqError, match="2 users, each with"):
            use(book)


def test_four_axes_are_a_codebook_and_three_are_arrays():
    entries = np.asarray(codebook_case("example1_family"))
    assert zcaq.measure(entries, "zone") == zcaq.measure(entries.tolist(), "zone") == (4, 3)
    assert isinstance(zcaq.report(MATES).codes, CodeSet)


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ([[1, 1], [1, -1]], r"shape \(K, M, L\)"),
        ([CodeSet.from_values([[1]]), CodeSet.from_values([[1, 1]])], "user 1 has 1 binary seq"),
        (np.zeros((2, 2, 2)), "modulus 1"),
        (np.broadcast_to(1, (2**10, 2**10, 2**9)), "limit of 2..28"),
        (np.broadcast_to(1, (4096, 1, 4096)), "16,777,216 correlation sums"),
    ],
)
def test_bad_entries_are_refused_at_once(entries, cause):
    with pytest.raises(zcaq.ZcaqError, match=cause):
        Codebook.from_values(entries)


def test_a_codebook_is_immutable_and_pickles():
    book = Codebook.from_values(MATES).claiming(zone=2, zone_kind="periodic", note="x")
    np.asarray(book)[:] = 1
    again = pickle.loads(pickle.dumps(book))
    assert (again, again.claim, again.notes) == (Codebook.from_values(MATES), book.claim, ("x",))
    assert hash(again) == hash(book)


def test_what_the_first_release_pickled_still_loads():
    old = pickle.loads((DATA / "objects-v1.pickle").read_bytes())
    codes = zcaq.build("liu(6)")
    assert (old["set"], old["set"].claim, old["set"].recipe) == (codes, codes.claim, codes.recipe)
    assert old["offer"] == zcaq.offers(6, name="liu")[0]
    assert old["report"].as_dict()["metrics"] == zcaq.report(codes).as_dict()["metrics"]


def test_a_list_of_sets_is_still_arrays_but_not_silently(caplog):
    assert zcaq.correlation_sum(list(Codebook.from_values(MATES))).shape == (3, 3)
    assert "zcaq.Codebook.from_values" in caplog.text
