"""The report, the figures and the LaTeX table."""

import base64
import json
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from zcaq_core.services.studies.report import figures
from zcaq_core.services.studies.report.listing import latex_text
from zcaq_core.services.studies.report.spreadsheet import csv_cell
from zcaq_core.services.studies.runner import run_study
from zcaq_core.services.studies.values import packed, unpacked

HOSTILE = "=1+1 <script>alert(1)</script> _&% $x^{ \\input ~#é"
WORDS = st.sampled_from(["", "tuple", "map", HOSTILE])


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.links = [], [], []
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text.append(data)


def hostile_study(lab, longest):
    """Put the text in the title, a label, a column, a grid value and a plugin's name."""
    plugin = lab.write("=1+1<script>_&%.py", lab.code())
    lab.write("fail-4", "")
    study = {
        "title": HOSTILE,
        "recipes": {HOSTILE: "noise({L})", "[1]": "liu({L})"},
        "metrics": {"@" + HOSTILE: "noise_sum(1e-9)", "z": "zones"},
        "grid": {"L": {"from": 2, "to": longest}},
    }
    return lab.study(study, plugins=[plugin])


def test_users_text_stays_text_in_html_csv_and_figures(drawing_lab):
    hostile_study(drawing_lab, 6)
    page = Page("out/report.html")
    assert page.tags.count("script") == 1
    assert page.text.count(HOSTILE) > 3
    assert "=1+1<script>_&%" in page.text
    names = json.loads(Path("out/manifest.json").read_text())["figures"]
    assert {"winners.pdf", "coverage.pdf", "zone_ratio.pdf", "pmepr.pdf", "tradeoff.pdf"} < {*names}
    assert all(Path("out", name).read_bytes().startswith(b"%PDF") for name in names)
    assert len(page.links) == len(names)
    for link in page.links:
        svg = ElementTree.fromstring(
            base64.b64decode(link.removeprefix("data:image/svg+xml;base64,"))
        )
        assert not [each for each in svg.iter() if each.tag.endswith("script")]
    row = drawing_lab.table()[0]
    assert (row["family"], "'@" + HOSTILE in row) == ("'" + HOSTILE, True)
    # With no set there is nothing to draw, and the last run's figures must not stay.
    drawing_lab.study({"recipes": ["liu(4)"]})
    assert not list(Path("out").glob("*.pdf"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_table_compiles_alone_and_inside_a_paper(lab):
    records = hostile_study(lab, 60)
    every = latex_text(
        "".join(map(chr, [*range(0x250), *range(0x370, 0x400), *range(0x2000, 0x2300)]))
    )
    lines = "\n".join(re.findall(r"(?:\S+ ?)", every))
    lab.write(
        "out/paper.tex",
        f"\\documentclass{{article}}\\begin{{document}}\\input{{table}}\n{lines}\n\\end{{document}}",
    )
    for name in ("table", "paper"):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
        done = subprocess.run([*command, name], cwd="out", capture_output=True)
        assert done.returncode == 0, done.stdout.decode(errors="replace")[-800:]
        assert name == "paper" or b"Overfull" not in done.stdout
    text = Path("out/table.tex").read_text("ascii")
    assert r"=1+1 \textless{}script\textgreater{}" in text
    assert r"\_\&\% \$x" in text
    assert len(re.findall(r"^\$\d+\$ &", text, re.MULTILINE)) == sum(
        r["status"] == "ok" for r in records
    )


@given(st.text("=+-@ \t\r\n\0\\a1\xe9\u2028\u4e2d"))
def test_no_text_is_a_formula_or_breaks_a_line(text):
    cell = csv_cell(text)
    assert not cell.lstrip().startswith(("=", "+", "-", "@"))
    assert cell.isprintable()
    assert latex_text(text).isascii()


@given(
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | WORDS | st.complex_numbers(),
        lambda x: st.lists(x) | st.tuples(x, x) | st.dictionaries(WORDS, x),
        max_leaves=5,
    )
)
def test_a_value_comes_out_of_the_store_as_it_went_in(value):
    assert repr(unpacked(packed(value))) == repr(value)


def drawn(study):
    summary = run_study(study, None).summary
    return summary, {each.name: each.figure for each in figures._drawings(summary)}


def test_wins_are_counted_where_there_is_a_rival():
    # A Golay pair has the full zone and a PMEPR of at most 2; Liu's has 2/3, and 8/3 or more.
    recipes = {"liu": "liu({L})", "golay": "golay({L})", "twin": "golay( {L} )"}
    summary, drawings = drawn({"recipes": recipes, "grid": {"L": [6, 7, 12, 16]}})
    assert [[*each.values()] for each in summary.families()] == [
        ["liu", 2, 2, 0, 0, 0],
        ["golay", 3, 1, 0, 3, 3],
        ["twin", 3, 1, 0, 3, 3],
    ]
    liu, golay, _ = (line.get_xydata().tolist() for line in drawings["zone_ratio"].axes[0].lines)
    assert (liu, golay) == ([[6, 2 / 3], [12, 2 / 3]], [[6, 1], [12, 1], [16, 1]])
    assert [text.get_text() for text in drawings["winners"].legends[0].texts] == [
        "beaten on both",
        "both",
    ]


def test_a_metric_is_drawn_against_its_own_variable(lab, registry):
    registry.register(lab.plugin())
    study = {
        "recipes": ['quad(pair("++", "++"), pair("{x}", "{x}"))', "golay({N})"],
        "metrics": {"sum": "noise_sum({T})", "pmepr": "pmepr", "kept": "distinct"},
        "grid": {"N": [1], "x": ["+", "++"], "T": [0, 0.001, 0.1, 1]},
    }
    _, drawings = drawn(study)
    assert [name for name in drawings if name.startswith("metric")] == [
        "metric_1_sum",
        "metric_2_pmepr",
    ]
    panels = drawings["metric_1_sum"].axes
    assert [each.get_title() for each in panels] == ["x = +", "x = ++"]
    assert (panels[0].get_xlabel(), panels[0].get_yscale()) == ("T", "log")
    # Three of the quad's four 2x2 arrays are all +1 and one is all -1, so their sum is 8.
    assert panels[1].lines[0].get_xydata().tolist() == [[t, 8 * t] for t in (0.001, 0.1, 1)]
