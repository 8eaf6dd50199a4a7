"""Zeros, QAM and other moduli, against slow loops from the definitions."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import DATA, WRAPS, common_zones, cross_at, direct_pmepr, direct_sum
from zcaq_core import Codebook, CodeSet, algebra

WIDER = {case["name"]: case for case in json.loads((DATA / "wider.json").read_text())["cases"]}
QAM = np.array([a + 1j * b for a in (-3, -1, 1, 3) for b in (-3, -1, 1, 3)])
ALPHABETS = [
    [1, -1],
    [1, -1, 1j, -1j],
    np.exp(2j * np.pi * np.arange(3) / 3),
    np.exp(2j * np.pi * np.arange(5) / 5),
    np.exp(2j * np.pi * np.arange(8) / 8),
    np.exp(1j * np.sqrt([2, 3, 5])),
    QAM,
    QAM / np.sqrt(10),
    [0.3, -0.3, 0.6],
    np.sqrt([2, 3, 5j, -7 + 0j]),
]
TERNARY = [[1, 1, -1], [1, 0, 1]]


def wide(entries, **options):
    return CodeSet.from_values(entries, any_modulus=True, **options)


@st.composite
def entries_with_zeros(draw, users=1, dimensions=None, count=None):
    """(K, M, ...) with zeros anywhere: scattered, leading, trailing, whole rows, whole members."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    sides = [draw(st.integers(1, 5)) for _ in range(dimensions or draw(st.integers(1, 2)))]
    shape = (users, count or draw(st.integers(1, 3)), *sides)
    x = random.choice(np.array(draw(st.sampled_from(ALPHABETS)), complex), shape)
    first = x.reshape(users, -1)[:, -1].copy()
    x[random.random(shape) < draw(st.sampled_from([0, 0.3, 0.7]))] = 0
    for place in draw(st.sets(st.integers(0, 3))):
        x[[np.s_[:, :, 0], np.s_[:, :, -1], np.s_[..., 0], np.s_[:, 0]][place]] = 0
    for k in np.flatnonzero(~x.reshape(users, -1).any(axis=1)):
        x[k].flat[-1] = first[k]
    return x


@given(entries_with_zeros())
def test_the_sums_and_every_kind_of_zone_of_a_set(book):
    codes = wide(book[0])
    assert np.allclose(algebra.correlation_sum(codes), direct_sum(book[0]), atol=1e-9)
    assert codes.energy == pytest.approx(np.vdot(book, book).real)
    for kind in WRAPS if len(codes.shape) == 1 else ["type1", "periodic"]:
        assert algebra.zones(codes, kind) == common_zones(book, kind), kind


@settings(max_examples=30)
@given(st.integers(2, 3).flatmap(entries_with_zeros), st.sampled_from(["type1", "periodic"]))
def test_the_sums_and_zones_of_a_codebook(x, kind):
    book = Codebook.from_values(x, any_modulus=True)
    assert algebra.zones(book, kind) == common_zones(x, kind)
    sums, largest = algebra.correlation_sum(book, kind=kind), algebra.largest_sidelobes(book, kind)
    for place in np.ndindex(largest.shape):
        shift = np.subtract(place, book.shape) + 1
        wanted = np.array([[cross_at(u, w, shift, WRAPS[kind]) for w in x] for u in x])
        assert np.allclose(sums[:, :, *place], wanted)
        if not shift.any():
            np.fill_diagonal(wanted, 0)
        assert largest[place] == pytest.approx(np.abs(wanted).max(), abs=1e-9)


@settings(max_examples=30)
@given(entries_with_zeros())
def test_the_pmepr_of_a_column_is_over_its_own_mean_power(book):
    codes = wide(book[0])
    columns = np.moveaxis(book[0].reshape(codes.count, codes.shape[0], -1), 1, -1)
    columns = columns.reshape(-1, codes.shape[0])
    peaks = np.array([direct_pmepr(each) if each.any() else np.nan for each in columns])
    wanted = peaks / np.mean(np.abs(columns) ** 2, axis=1)
    assert np.allclose(algebra.column_pmepr(codes).ravel(), wanted, equal_nan=True)
    assert algebra.pmepr(codes) == pytest.approx(np.nanmax(wanted))
    assert zcaq.measure(codes, "pmepr", power=10) == pytest.approx(np.nanmax(peaks) / 10)
    means = algebra.iepr(codes, 16).mean(axis=-1).ravel()
    assert np.allclose(means, wanted / wanted, equal_nan=True)


@given(entries_with_zeros(count=2, dimensions=1), entries_with_zeros(count=2, dimensions=1))
def test_the_products_are_numpys(left, right):
    (x,), (y,) = left, right
    u, w = wide(x), wide(y)
    assert np.allclose(algebra.gather(*algebra.members(u)), x)
    assert np.allclose(algebra.concatenate(u, w), np.hstack([x, y]))
    assert np.allclose(algebra.tilde(algebra.negate(u)), -x[:, ::-1].conj())
    product = algebra.outer(u, w)
    assert np.allclose(product, [np.outer(a, b) for a, b in zip(x, y, strict=True)])
    assert product.unimodular == np.allclose(np.abs(product), 1)
    assert algebra.distinct(u) == (not np.allclose(*x))
    longer = algebra.turyn_product(u, [[1, 1], [1, -1]])
    assert np.allclose(direct_sum(longer)[1::2], 2 * direct_sum(x))


@given(entries_with_zeros())
def test_a_set_survives_its_entries_and_a_pickle(book):
    codes = wide(book[0])
    for again in (
        wide(codes, tolerance=codes.tolerance or None),
        pickle.loads(pickle.dumps(codes)),
    ):
        assert (again, again.alphabet, again.tolerance) == (codes, codes.alphabet, codes.tolerance)


@pytest.mark.parametrize("name", WIDER)
def test_the_reference_cases(name):
    case = WIDER[name]
    entries, expect = np.array(case["real"]) + 1j * np.array(case["imag"]), case["expect"]
    book = Codebook.from_values(entries, any_modulus=True)
    codes = book if book.users > 1 else book[0]
    for kind, prefix in [("type1", ""), ("periodic", "periodic_")]:
        assert zcaq.measure(codes, "zone", kind=kind) == (expect[f"{prefix}zone"],)
        largest = algebra.largest_sidelobes(codes, kind).max()
        assert largest == pytest.approx(expect[f"{prefix}max_correlation"], abs=1e-8)
    assert zcaq.measure(codes, "pmepr") == pytest.approx(expect["pmepr"], abs=1e-8)


@pytest.mark.parametrize(
    ("entries", "name", "exact"),
    [
        (TERNARY, "ternary", True),
        ([[1, 1j, 0]], "quaternary with zeros", True),
        ([[0, np.exp(2j * np.pi / 7)]], "7-phase with zeros", True),
        ([[0, np.exp(1j)]], "unrestricted-phase with zeros", False),
        ([QAM], "16-QAM", True),
        ([QAM * 1e-9 / np.sqrt(10)], "16-QAM", True),
        ([[7 + 1j, 0, -5 - 3j]], "64-QAM with zeros", True),
        ([[2, -2]], "scaled binary", True),
        ([[30000, 1, -2]], "integer", True),
        ([[2 + 1j, 1]], "Gaussian-integer", True),
        ([[1, np.pi, np.e]], "real", False),
        ([[1, -1]], "binary", True),
    ],
)
def test_the_alphabet_is_named(entries, name, exact):
    codes = wide(entries)
    assert (codes.alphabet, codes.tolerance == 0) == (name, exact)
    assert codes.unimodular == (name == "binary")


def test_qam_that_was_printed_to_four_decimals_is_put_back_on_its_grid():
    case = WIDER["qam16_pair"]
    entries = (np.array(case["real"][0]) + 1j * np.array(case["imag"][0])) / np.sqrt(10)
    codes = wide(entries.round(4), tolerance=1e-4)
    assert (codes.alphabet, algebra.zone(codes)) == ("16-QAM", (3,))


def test_a_sum_of_one_step_is_seen_beside_large_whole_numbers():
    assert algebra.zone(wide([[30000, 30001], [29999, -30002]])) == (1,)  # R(1) = 2
    assert algebra.zone(wide([[30000, 30001], [30001, -30000]])) == (2,)


@pytest.mark.parametrize("small", [0, 1e-14, 1e-9, 1e-4])
def test_an_envelope_that_is_almost_flat(small):
    # An all-pass response, cut where it has died away, is flat but for the added echo.
    x = np.r_[-0.5, 0.75 * 0.5 ** np.arange(80)]
    x = np.convolve(x, [1, small])
    assert algebra.pmepr(wide([x])) == pytest.approx((1 + small) ** 2 / (1 + small**2), abs=2e-12)


@pytest.mark.parametrize(("kind", "echo"), [("f4", np.pi / 500), ("f8", np.pi / 1e5)])
def test_a_faint_echo_among_many_zeros_is_not_taken_for_rounding(kind, echo):
    x = np.zeros(4000, kind)
    x[:2] = 1, echo
    assert algebra.zone(wide([x])) == (1,)
    assert algebra.sidelobes(wide([x])).peak == pytest.approx(echo)


def test_a_weak_user_is_not_judged_by_the_tolerance_of_a_strong_one():
    a, b = np.asarray(zcaq.build("golay(512)"))
    weak = np.array([b[::-1], -a[::-1]]) * np.pi / 1e4
    weak[0, 200] *= -1
    book = Codebook.from_values(np.float32([[a, b], weak]), any_modulus=True)
    assert algebra.first_violation(book, 1)[2] == (0, 1)


def test_a_part_that_is_minus_zero_does_not_make_a_saved_set_look_edited(tmp_path):
    codes = wide([[np.exp(1j), 0, complex(1, -0.0), complex(-0.0, 1)]]).claiming(note="kept")
    zcaq.save(codes, tmp_path / "set.json")
    assert zcaq.load(tmp_path / "set.json").notes == ("kept",)


def test_arrays_with_a_first_row_of_zeros_get_no_false_zone():
    arrays = np.zeros((2, 4, 4))
    arrays[:, 1:] = 1
    assert algebra.zone(wide(arrays)) == (1, 1)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: CodeSet.from_values(TERNARY), "modulus 1.*any_modulus=True"),
        (lambda: wide([[0, 0]]), "no energy"),
        (lambda: Codebook.from_values([[[1]], [[0]]], any_modulus=True), "user 1 has no energy"),
        (lambda: Codebook.from_values([[[np.pi]], [[1e-5]]], any_modulus=True), "80 dB weaker"),
        (lambda: wide([[1, np.nan]]), "finite"),
        (lambda: wide([[1e200, 1]]), "scale the entries"),
        (lambda: wide([[1, 0, 1j]], phases=2), "not one of the 2 phases"),
        (lambda: wide(TERNARY).digits, "ternary .* phase digits"),
        (lambda: algebra.canonical(wide(TERNARY)), "modulus 1"),
        (lambda: algebra.pair_bound(wide(TERNARY)), "modulus 1"),
        (lambda: zcaq.measure(wide(TERNARY), "pmepr", power=0), "above 0"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(zcaq.ZcaqError, match=cause):
        make()


def test_a_function_that_was_written_for_modulus_1_is_never_handed_anything_else(registry):
    def size(codes):
        return np.size(codes)

    def same(pair: CodeSet):
        return pair

    def ternary():
        return wide(TERNARY)

    for descriptor in (zcaq.Metric(size), zcaq.SeedProvider(same), zcaq.SeedProvider(ternary)):
        zcaq.register(descriptor)
    assert zcaq.measure(wide(TERNARY), "size") is None
    with pytest.raises(zcaq.UnavailableError, match="same is for entries of modulus 1"):
        zcaq.seed("same", wide(TERNARY))
    with pytest.raises(zcaq.PluginError, match="does not declare any_modulus=True"):
        zcaq.build("ternary()")
    zcaq.register(zcaq.Metric(size, any_modulus=True))
    zcaq.register(zcaq.SeedProvider(lambda: TERNARY, name="ternary", any_modulus=True))
    assert zcaq.measure(zcaq.build("ternary()"), "size") == 6


def test_a_report_names_the_alphabet_and_gives_the_energy():
    report = zcaq.report(wide(TERNARY), ["column_pmepr", "merit_factor"])
    assert "2 ternary sequences of length 3" in str(report)
    assert "tolerance" not in str(report)
    record = report.as_dict()
    assert (record["alphabet"], record["energy"], record["metrics"]["pmepr"]) == ("ternary", 5, 2)
    assert "pmepr_bound" not in record["metrics"]
    silent = zcaq.report(wide([[1, 1], [0, 0]]), ["column_pmepr", "merit_factor(each=true)"])
    assert silent.as_dict()["metrics"]["column_pmepr"] == [2, None]
    assert silent.as_dict()["metrics"]["merit_factor(each=true)"] == [2, None]
