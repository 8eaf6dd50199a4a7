import pytest

import zcaq_core as zcaq
from zcaq_core.cli import design


def test_the_flags_narrow_the_list_and_the_first_row_is_saved(cli):
    flags = ["--zone", "8x2", "--pmepr", "2.7", "--phases", 2, "--count", 4]
    designs = cli("design", "12x2", *flags, "--json", "-o", "first.json").json["designs"]
    for report in designs:
        assert (report["count"], report["phases"], report["shape"]) == (4, 2, [12, 2])
        assert report["metrics"]["zone"][0] >= 8
        assert report["metrics"]["pmepr"] <= 2.7
    assert zcaq.load("first.json") == zcaq.build(designs[0]["recipe"])


def test_the_table_keeps_to_a_screen_unless_asked(cli, monkeypatch):
    monkeypatch.setattr(design, "_SCREEN", 1)
    short, whole = cli("design", "6x2"), cli("design", "6x2", "--all")
    assert short.out.count("6x2  ") == 1 < whole.out.count("x2  ")
    assert "--all shows the rest" in short.err
    assert whole.err == ""


def test_if_nothing_qualifies_the_nearest_misses_are_shown(cli, tmp_path):
    flags = ["design", "6x2", "--zone", "6x2", "--phases", 2, "--count", 2, "-o", "none.json"]
    outcome = cli(*flags)
    assert (outcome.status, outcome.out) == (1, "")
    assert "nothing on offer at size 6x2 has zone 6x2, 2 phases and a count of 2" in outcome.err
    assert all(f"  {word}  " in outcome.err for word in ("misses", "phases", "zone"))
    found = cli(*flags, "--json").json
    assert found["designs"] == []
    assert found["nearest"][0]["metrics"]["zone"] == [6, 2]
    assert not (tmp_path / "none.json").exists()


@pytest.mark.parametrize("size", ["0x4", "4x4x4", "big", "100000x100000"])
def test_a_bad_size_exits_2(cli, size):
    outcome = cli("design", size)
    assert outcome.status == 2
    assert outcome.err.startswith("zcaq: a ")
