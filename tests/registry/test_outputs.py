"""Formats, figures and study outputs get what the other descriptors have."""

import re
from pathlib import Path

import pytest

import zcaq_core as zcaq

PAGE = (Path(__file__).parents[2] / "docs" / "hooks.md").read_text(encoding="utf-8")
EXTRAS = re.search(r'title="extras.py"\n(.*?)```', PAGE, re.DOTALL)[1]
USES = [
    ("build", "golay(4)", "-o", "pair.pn"),
    ("plot", "golay(4)", "--kind", "stems", "-o", "stems.svg"),
]


def test_a_plugin_of_thirty_lines_adds_one_of_each(install, cli, tmp_path):
    assert len([line for line in EXTRAS.splitlines() if line.strip()]) <= 30
    install("lab-a", EXTRAS)
    listed = cli("list", "--json").json
    for group, name in [("formats", "pn"), ("figures", "stems"), ("study_outputs", "markdown")]:
        assert name in [each["name"] for each in listed[group]]
    assert [cli(*use).status for use in USES] == [0, 0]
    assert (tmp_path / "pair.pn").read_bytes() == b"PPPN\nPPNP"
    (tmp_path / "study.toml").write_text('recipes = ["liu(6)"]')
    assert cli("study", "study.toml", "--out", "out").status == 0
    assert (tmp_path / "out" / "zones.md").read_text() == "- liu(6): (4,)\n"


@pytest.mark.parametrize("use", USES)
def test_one_that_is_switched_off_or_broken_is_named(use, install, cli):
    install("lab-a", EXTRAS)
    assert "switched off: lab (lab-a 1.0)" in cli("--disable", "lab-a", *use).err
    install("lab-b", "def zcaq_formats():\n    return [zcaq.Format('bad')]", plugin="bad")
    assert cli(*use).status == 0
    assert "needs read=, write= or both" in cli("plugins").out


@pytest.mark.parametrize(("api", "kept"), [(1, True), (2, True), (3, False)])
def test_a_plugin_of_an_earlier_api_keeps_a_name_of_api_3(api, kept, install, seed_code, registry):
    install("lab-a", f"ZCAQ_API = {api}\n{seed_code('qcss')}")
    assert zcaq.build("zcaq.qcss(3)").users == 6
    if kept:
        assert zcaq.build("qcss(2)") == zcaq.build("golay(2)")
    else:
        with pytest.raises(zcaq.ZcaqError, match=r"lab_a\.qcss or zcaq\.qcss"):
            zcaq.build("qcss(2)")


@pytest.mark.parametrize("name", ["max_correlation", "welch_bound"])
def test_a_report_measures_an_earlier_plugin_s_metric_of_a_bundled_name(name, install, registry):
    hook = f"def zcaq_metrics(): return [zcaq.Metric(lambda codes: 'theirs', name='{name}')]"
    install("lab-a", f"import zcaq_core as zcaq\nZCAQ_API = 2\n{hook}")
    book = zcaq.build("qcss(3)")
    assert "bound_ratio" in zcaq.report(book, zone_kind="periodic").metrics
    metrics = zcaq.report(book, [name], zone_kind="periodic").metrics
    assert metrics[name] == ["theirs"] * book.users
    assert "bound_ratio" not in metrics


READER = """\
from zcaq_core import Command, commands

def energy(*inputs: str, reading: commands.Reading | None = None):
    return [each.energy for each in commands.read_inputs(inputs, reading)]

def zcaq_commands():
    return [Command(energy)]
"""


def test_a_strangers_command_reads_recipes_and_files_with_the_flags_of_check(cli, tmp_path):
    (tmp_path / "reader.py").write_text(READER)
    (tmp_path / "two.txt").write_text("+++- ++-+\n++- +-+\n")
    command = ["--plugin=reader.py", "energy"]
    assert cli(*command, "golay(10)", "two.txt", "--line", 2).out == "[20, 6]\n"
    assert "--line says how to read a file" in cli(*command, "golay(10)", "--line", 2).err
