"""Mistakes that come naturally, above all from MATLAB. Each gets a way forward."""

import numpy as np
import pytest

import zcaq_core as zcaq

PLUGIN = """
import zcaq_core as zcaq

@zcaq.register
def mine({name}):
    return [member[1:] for member in zcaq.seed("golay", {name} + 1, phases=2)]
"""


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["build", "pair([1 1 -1], [1 1i 1])"], 'goes in quotes, as in "1 1i -1"'),
        (["design", 24, 32], "'32' is left over. Write a size as 24x32"),
        (["design", "24x32", "--zone", 16], "give one from 1x1 to 24x32"),
        (["study", "colon.toml", "--out", "out"], "write a range as { from = 3"),
        (["check", "sums.txt"], "line 3, entry 1: 14 does not have modulus 1"),
        (["--plugin", "length.py", "build", "mine(20)"], "For mine, the nearest are 19 and 25."),
    ],
)
def test_the_error_shows_what_would_work(cli, tmp_path, arguments, words):
    (tmp_path / "colon.toml").write_text('recipes = ["liu({L})"]\n[grid]\nL = "3:100"\n')
    (tmp_path / "sums.txt").write_text("a = (1, 1, -1)\nb = (1, 1, 1)\nR = (14, 0, -2)\n")
    (tmp_path / "length.py").write_text(PLUGIN.format(name="length"))
    outcome = cli(*arguments)
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.parametrize(("name", "warned"), [("L", True), ("length", False)])
def test_a_seed_that_cannot_be_asked_for_a_size_says_so(cli, tmp_path, name, warned):
    (tmp_path / "lab.py").write_text(PLUGIN.format(name=name))
    outcome = cli("--plugin", "lab.py", "build", "mine(19)")
    assert outcome.status == 0
    assert ("Rename L to length" in outcome.err) == warned


def test_members_on_the_last_axis_draw_a_warning(caplog):
    quad = np.asarray(zcaq.build("quad(liu(6), golay(2))"))
    zcaq.report(quad)
    assert caplog.text == ""
    zcaq.report(np.moveaxis(quad, 0, -1))
    assert "6 binary 2x4 arrays. If the last axis counts them" in caplog.text


def test_a_name_in_place_of_a_set_points_to_build_and_load():
    with pytest.raises(zcaq.ZcaqError, match=r"zcaq\.build makes a set from a recipe"):
        zcaq.report("liu(24)")
