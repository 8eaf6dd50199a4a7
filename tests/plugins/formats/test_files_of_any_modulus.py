"""Zeros, QAM and members of unequal length, in other people's files and in zcaq's own."""

import json

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import DATA
from reading_files import load, refusal

CASES = json.loads((DATA / "wider.json").read_text())["cases"]
SUFFIXES = [".json", ".txt", ".csv", ".npz", ".mat", ".tex"]
TERNARY = [[1, 1, -1], [1, 0, 1]]
QAM = np.array([[1 + 3j, 1 + 1j, -3 - 1j], [3 - 1j, 3 + 3j, 1 - 3j]])
BASE = [[1, 1, -1], [1, -1, 1], [1, 1, 0], [1, 1, 0]]


def table(values, style="{:.15g}"):
    return "\n".join(",".join(style.format(z) for z in row) for row in values)


@pytest.mark.parametrize("kind", ["csv", "mat"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_reference_case_gives_its_values_from_a_file(case, kind, tmp_path):
    values = np.array(case["real"]) + 1j * np.array(case["imag"])
    rows, path = np.real_if_close(values.reshape(-1, values.shape[-1])), tmp_path / "file"
    if kind == "csv":
        path.write_text(table(rows))
    else:
        scipy.io.savemat(path, {"X": rows}, appendmat=False)
    codes = zcaq.load(path, layout="rows", users=len(values) if len(values) > 1 else None)
    expect = case["expect"]
    assert zcaq.measure(codes, "zone") == (expect["zone"],)
    assert zcaq.measure(codes, "zone", kind="periodic") == (expect["periodic_zone"],)
    assert np.max(zcaq.measure(codes, "pmepr")) == pytest.approx(expect["pmepr"], abs=1e-8)


@pytest.mark.parametrize(
    "text",
    [
        "++-\n+0+",
        "a,b\n1,1\n1,0\n-1,1",
        "a = [1 1 -1];\nb = [1 0 1];\nsnr = [0 10];",
        '{"size": [2, 3], "x": [[1, 1, -1], [1, 0, 1]]}',
        "1.0 1.0 -1.0\n1.0 6.1e-17 1.0",
    ],
)
def test_zeros_among_signs_need_no_flag_and_get_a_note(text, caplog):
    assert np.asarray(load(text)).tolist() == TERNARY
    assert "read 1 zero among the entries, at " in caplog.text


@pytest.mark.parametrize("style", ["{:.4f}", "{:g}", "{:.3e}", "{!r}"])
@pytest.mark.parametrize("scale", [1, 10**-0.5, 0.0123456, 1000])
def test_qam_is_exact_at_any_scale(scale, style):
    codes = load(table((scale * QAM).tolist(), style))
    assert (codes.alphabet, codes.tolerance, zcaq.measure(codes, "zone")) == ("16-QAM", 0, (3,))
    assert np.asarray(codes) == pytest.approx(scale * QAM, rel=2e-3)


def test_qam_may_be_turned_or_kept_as_parts():
    assert zcaq.measure(load(table(QAM / (1 + 1j))), "zone") == (3,)
    parts = table(np.ascontiguousarray(QAM.T).view(float))
    assert np.array_equal(load("re_a,im_a,re_b,im_b\n" + parts), QAM)
    assert np.array_equal(load("re_a,im_a,re_b,im_b\n-,-,-,-\n" + parts, header=True), QAM)


def test_subcarriers_that_are_numbered_from_below_zero_are_an_index():
    tones = dict(zip(range(-3, 4), [0, 1, -1, 0, 1, 1, 0], strict=True))
    assert np.ravel(load(table(tones.items()))).tolist() == [*tones.values()]
    del tones[0]
    assert "--index" in refusal(table(tones.items()))


def test_a_blank_column_that_could_be_a_null_gets_a_note(caplog):
    assert load("1,1,,1,-1\n1,1,,-1,1").shape == (4,)
    assert "skipped the empty column before entry 3" in caplog.text


def test_a_sequence_with_a_null_is_offered_beside_its_waveform(cli):
    tones = np.array([1, 1, -1, 0, 1, -1, 1, 1])
    np.savez("both.npz", tones=tones, waveform=np.fft.ifft(tones))
    assert "give --variable tones" in cli("check", "both.npz").err


def test_rounded_qam_says_how_far_it_was_moved(caplog):
    load(table(QAM / 10**0.5, "{:.4f}"))
    assert "snapped the entries to the 16-QAM alphabet, by at most 4.7e-05" in caplog.text


def test_rounded_phases_with_a_null_keep_their_tolerance():
    codes = load("1, 0.7406+0.6720i, 0\n1, -0.7406-0.6720i, 0")
    assert (codes.tolerance, zcaq.measure(codes, "zone")) == (1e-4, (3,))


@pytest.mark.parametrize(
    "text",
    [
        "1 11 -1\n1 0 1",
        "1 3 -3 1\n-1 3 1 1",
        "1 0 2 -1 1",
        "1, 1i, 3, -1",
        "1+1i, 3-1i, 11+1i, 1-3i",
        "0.5 1 -1 0.25",
    ],
)
def test_other_moduli_need_the_flag_that_the_refusal_names(text):
    assert "--numbers entries" in refusal(text)
    words = text.replace(",", "").replace("i", "j").split()
    assert np.ravel(load(text, numbers="entries")).tolist() == [complex(word) for word in words]


def test_parts_of_other_moduli_stay_joined():
    text = "re,im\n2,0.5\n1,0\n-1,4"
    assert "--any-modulus" in refusal(text)
    assert np.ravel(load(text, any_modulus=True)).tolist() == [2 + 0.5j, 1, -1 + 4j]


@pytest.mark.parametrize(
    ("text", "options", "flag"),
    [
        ("1,0\n0,1\n-1,0\n0,0\n0,-1", {}, "--numbers parts"),
        ("0,1\n1,1\n1,0\n-1,1", {}, "--header"),
        ("0,1,1,-1\n1,1,0,1", {}, "--index"),
        ("1 0 -1 0 1", {"phases": 4}, "--numbers digits"),
        ("0 3.1416 0 3.1416 3.1416", {}, "--numbers radians"),
        ("0 1 1 0 1 0 0 1\n1 -1 -1 1 -1 1 1 -1", {}, "--numbers entries"),
    ],
)
def test_zeros_that_could_mean_something_else_are_refused(text, options, flag):
    assert flag in refusal(text, **options)


def test_zeros_and_ones_stay_bits_and_a_common_modulus_is_still_divided_out():
    assert np.asarray(load("1 0 1\n1 1 0")).tolist() == [[-1, 1, -1], [-1, -1, 1]]
    assert load("1 0 1\n1 1 0", numbers="entries").energy == 4
    assert load("2 2\n2 -2", layout="rows", numbers="entries").unimodular
    assert load("2 2\n2 -2", layout="rows", any_modulus=True).energy == 16


@pytest.mark.parametrize(
    "text",
    [
        "++-\n+-+\n++\n++",
        "001\n010\n00\n00",
        "++- +-+ ++ ++",
        "A = [1 1 -1]; B = [1 -1 1]; C = [1 1]; D = [1 1];",
        '{"a": [1, 1, -1], "b": [1, -1, 1], "c": [1, 1], "d": [1, 1]}',
        "[[1, 1, -1], [1, -1, 1], [1, 1], [1, 1]]",
    ],
)
def test_unequal_members_are_padded_with_the_flag_that_the_refusal_names(text):
    assert "--pad" in refusal(text)
    assert np.asarray(load(text, pad=True)).tolist() == BASE


def test_short_columns_and_single_numbers_are_padded():
    text = "a,b\n1,1\n1,-1\n-1,1\n1,1\n,1\n"
    assert np.asarray(load(text, pad=True)).tolist() == [[1, 1, -1, 1, 0], [1, -1, 1, 1, 1]]
    assert "before the end" in refusal(text.replace("-1,1", ",1"), pad=True)
    script = "A = [1 1]; B = [1 -1]; C = [1]; D = [1]; n = 1;"
    assert np.asarray(load(script, pad=True)).tolist() == [[1, 1], [1, -1], [1, 0], [1, 0]]


@st.composite
def wide_codes(draw):
    rng = np.random.default_rng(draw(st.integers(0, 99)))
    shape = draw(st.lists(st.integers(1, 3), min_size=2, max_size=4))
    points = draw(
        st.sampled_from(
            [[0, 1, -1], [0, 1], [0, 1j, np.exp(2j)], QAM.ravel() / 10**0.5, [300.1, np.pi, 1e-7j]]
        )
    )
    values = rng.choice(points, shape)
    values[..., 0] = points[1]
    kind = zcaq.Codebook if len(shape) == 4 else zcaq.CodeSet
    return kind.from_values(values, any_modulus=True)


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=12)
@given(codes=wide_codes())
def test_a_set_of_any_modulus_reads_back(suffix, codes, tmp_path):
    zcaq.save(codes, tmp_path / f"set{suffix}")
    back = zcaq.load(tmp_path / f"set{suffix}")
    assert (back, back.tolerance, back.alphabet) == (codes, codes.tolerance, codes.alphabet)


WITHOUT_FORMATS = zcaq.Registry(disable=["formats"])


@settings(max_examples=25)
@given(codes=wide_codes())
def test_a_recorded_recipe_of_any_modulus_needs_no_format(codes):
    assert WITHOUT_FORMATS.build(str(codes.recipe)) == codes


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_frozen_samples_of_version_3_still_open(suffix):
    ternary = zcaq.load(DATA / "saved" / f"ternary-v3{suffix}")
    assert np.asarray(ternary).tolist() == TERNARY
    book = zcaq.load(DATA / "saved" / f"qam-v3{suffix}")
    assert (book.users, book.alphabet, zcaq.measure(book, "zone")) == (2, "16-QAM", (3,))
    assert np.array_equal(book[0], QAM)
    loose = zcaq.load(DATA / "saved" / f"loose-v3{suffix}")
    assert (np.ravel(loose).tolist(), loose.tolerance) == ([0.123456789 + 2j, -1.4142135, 0], 1e-5)


def test_a_zero_in_a_saved_set_of_modulus_1_is_damage():
    text = (DATA / "saved" / "quad-v1.csv").read_text().replace("-1.0+0.0j", "0", 1)
    assert "some now have another" in refusal(text)
