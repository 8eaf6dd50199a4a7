from pathlib import Path

import pytest
from matplotlib.image import imread

import zcaq_core as zcaq


def test_by_default_every_figure_goes_on_a_sheet_as_wide_as_a_page(cli):
    assert cli("plot", "quad(liu(6), golay(2))", "-o", "all.png") == (0, "", "")
    assert imread("all.png").shape[1] == round(7.16 * 300)


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("phases", "position"),
        ("correlation", "zone $4$"),
        ("correlation-3d", "row shift"),
        ("iepr", "bound 3.333"),
    ],
)
def test_one_kind_is_drawn_alone(cli, kind, words):
    assert cli("plot", "liu(6)", "--kind", kind, "-o", "one.svg").status == 0
    drawing = Path("one.svg").read_text()
    assert words in drawing
    assert 'width="252pt"' in drawing


def test_a_file_is_read_and_its_name_stays_text(cli):
    name = r"golay(4) $x^$ <b>.json"
    zcaq.save(zcaq.build("liu(6)"), name)
    assert cli("plot", name, "-o", "file.svg").status == 0
    assert "2 binary sequences of length 6" in Path("file.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["liu(25)", "-o", "a.jpg"], ".png, .pdf or .svg"),
        (["liu(25)", "-o", "a.png"], "The nearest are 24 and 48"),
        (["liu(6)"], "--output"),
        (["liu(6)", "-o", "a.png", "--kind", "zone"], "correlation-3d"),
        (["liu(6)", "-o", "nowhere/a.png", "--kind", "phases"], "cannot write nowhere/a.png"),
        (["pair (1).txt", "-o", "a.png"], "pair (1).txt"),
        (["golay", "-o", "a.png"], "neither a file nor a recipe"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(cli, arguments, message):
    outcome = cli("plot", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert not list(Path().iterdir())
