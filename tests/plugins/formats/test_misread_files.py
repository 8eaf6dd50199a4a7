"""Files that 0.2.0 misread or refused for a wrong cause, and others of their kinds."""

import json
import re
import shlex

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import DATA
from reading_files import load, refusal
from zcaq_plugins.formats import reading
from zcaq_plugins.formats.infer import long_tables
from zcaq_plugins.formats.text import notation

SAMPLES = DATA / "misread"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())
PAIR = [[1, 1, 1, -1], [1, 1, -1, 1]]


def is_right(report, case):
    if "sets" in case:
        recipes = [each["recipe"] for each in report.get("sets", [report])]
        return [re.findall(r'"([-+]+)"', recipe) for recipe in recipes] == case["sets"]
    result = case["result"]
    sizes = report["count"], report["shape"], report["zone"]
    return sizes == (result["count"], [result["length"]], [result["zone"]]) and (
        report["pmepr"] == pytest.approx(result["pmepr"], abs=1e-3)
    )


@pytest.mark.parametrize("name", EXPECTED)
def test_a_sample_does_as_expected(name, cli):
    case = EXPECTED[name]
    done = cli("check", SAMPLES / name, *case["flags"], "--json")
    said = done.err.replace(str(SAMPLES / name), "")
    if done.status:
        assert any(word in said for word in case["refuse"])
        return
    report = done.json | done.json.get("metrics", {})
    assert is_right(report, case) or any(word in said for word in case["or_note"])
    assert all(word in said for word in case.get("must_note", []))


@pytest.mark.parametrize("style", ["%.18e", "%.16g", "%.15f", "%.12f"])
def test_a_chirp_in_text_keeps_its_zone(style):
    chirp = np.load(SAMPLES / "chirp-1151.npy")
    text = "re,im\n" + "".join(f"{style},{style}\n" % (z.real, z.imag) for z in chirp)
    assert zcaq.measure(load(text), "zone", kind="periodic") == (1151,)


ROWS = np.random.default_rng(1).choice([1, -1], (10, 6)).tolist()


@pytest.mark.parametrize(
    "text",
    [
        str(ROWS),
        f"import numpy as np\nx = np.array({ROWS})",
        json.dumps({"pilots": ROWS}),
        f"const int x[10][6] = {{{str(sum(ROWS, []))[1:-1]}}};",  # noqa: RUF017
    ],
    ids=range(4),
)
def test_more_lists_than_entries_are_not_taken_for_columns(text):
    assert "--layout rows" in refusal(text)
    assert np.asarray(load(text, layout="rows")).tolist() == ROWS


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("a,b\n1,1\n1,x\n1,-1\n", "line 3, entry 2 (column b)"),
        ("a,b\n1,1\nx,1\n1,-1\n", "(column a)"),
        ("n;left;right\n0;1;1\n1;1;-1\n2;-1;11\n3;1;1\n", "line 4, entry 2 (column right)"),
        ("Ga\tGb\n1\t1\n1\tnan\n1\t-1\n", "(column Gb)"),
        ("a,b,c\n1,1,1\n1,,1\n1,-1,1\n1,1,1\n", "(column b) is empty"),
    ],
)
def test_a_refused_entry_names_its_column(text, place):
    assert place in refusal(text)


@pytest.mark.parametrize(
    ("text", "saving"),
    [
        (
            "a = [1 1];\nb = [1 -1];\nfor k = 1:3\n c = [a b];\n b = [a -b];\n a = c;\nend",
            "save -v7",
        ),
        ("function [a, b] = grow(n)\n[p, q] = grow(n - 1);\na = [p, q];\nend", "save -v7"),
        ("a = [1 1 1 -1];\nb = [a, -a];", "save -v7"),
        ("import numpy as np\nn = np.arange(63)\nx = np.exp(-1j * np.pi * n**2 / 63)", "np.save("),
        ("def bit(n):\n    return [(-1) ** (k % 2) for k in range(n)]", "np.save("),
        ("a <- c(1, 1, -1)\nb <- rev(a)", "write.csv("),
        ("#include <math.h>\nint x[8];\nfor (k = 0; k < 8; k++) x[k] = f(k);", "fprintf("),
    ],
    ids=range(7),
)
def test_a_script_that_computes_is_shown_the_line_that_saves(text, saving):
    message = refusal(text)
    assert "zcaq runs no code" in message
    assert [
        line for line in ("save -v7", "np.save(", "write.csv(", "fprintf(") if line in message
    ] == [saving]


def test_an_array_that_is_passed_over_is_named(cli):
    np.savez("both.npz", bits=[1, 0, 0, 1, 1, 1, 0], helper=[1, -1])
    assert "passed over bits (7)" in cli("check", "both.npz").err


@pytest.mark.parametrize("wrapper", ["np.vstack", "np.stack", "list", "int8", "np.array"])
@pytest.mark.parametrize("start", ["", "X = "])
def test_a_wrapper_is_read_with_or_without_a_name(start, wrapper):
    assert np.asarray(load(f"{start}{wrapper}({PAIR})")).tolist() == PAIR


@pytest.mark.parametrize("title", ["(see https://example.org/a%20b)", r"\url{http://example.org}"])
def test_a_web_address_in_a_title_is_no_bracket(title):
    assert np.asarray(load(f"Our pair {title}\n+++-\n++-+")).tolist() == PAIR


@pytest.mark.parametrize("rule", notation.RULES, ids=lambda rule: rule.name)
def test_each_rule_rewrites_its_example(rule):
    assert notation.rewritten(rule.example, [rule]) != rule.example


@pytest.mark.parametrize("command", [["compare"], ["plot", "--kind", "phases", "-o", "a.svg"]])
def test_compare_and_plot_take_the_flags_that_they_advise(command, cli, tmp_path):
    (tmp_path / "pair.txt").write_text("1 0.98 1 -1\n1 1 -1 1\n")
    advice = re.search(r"give (--tolerance [0-9.]*[0-9])", cli(*command, "pair.txt").err)[1]
    assert cli(*command, "pair.txt", *shlex.split(advice)).status == 0


def outcome(text):
    try:
        return load(text)
    except zcaq.ZcaqError as error:
        return str(error)


@settings(max_examples=25)
@given(
    words=st.sampled_from(
        ["1 -1", "+ -", "0 1 2 3", "1.0 -1.0", "1 1i -1i", "1 0 -1", "0.6+0.8j 1"]
    ),
    gap=st.sampled_from([",", "\t", "  ", "; "]),
    top=st.sampled_from(["", "a,b\n", "0,1\n", "My pair\n", "X = [\n"]),
    index=st.booleans(),
    slip=st.sampled_from([None, None, "x", "11", "", "+1", "1 1"]),
)
def test_a_long_table_is_read_as_the_full_reader_would(words, gap, top, index, slip, monkeypatch):
    cells = np.random.default_rng(0).choice(words.split(), (320, 2)).tolist()
    cells[300][1] = cells[300][1] if slip is None else slip
    rows = [gap.join([str(k)] * index + row) for k, row in enumerate(cells)]
    text = top.replace(",", gap) + "\n".join(rows) + ("];\n" if "[" in top else "\n")
    monkeypatch.setattr(long_tables, "_FEWEST_LINES", 300)
    quick = outcome(text)
    with monkeypatch.context() as slowly:
        slowly.setattr(reading, "long_table", lambda *_: None)
        assert quick == outcome(text)


def test_a_plain_long_table_needs_the_full_reader_only_for_its_top(monkeypatch):
    monkeypatch.delattr(reading, "read_text")
    pair = zcaq.build("golay(4096)")
    rows = (f"{k},{a:g},{b:g}\n" for k, (a, b) in enumerate(np.asarray(pair).T))
    assert load("n,a,b\n" + "".join(rows)) == pair
