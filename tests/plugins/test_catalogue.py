"""Every entry of the catalogue, how one is chosen, and how the file is regenerated."""

import json
import shutil
import zlib

import numpy as np
import pytest

import zcaq_core as zcaq
from definitions import DATA, direct_pmepr
from zcaq_plugins.catalogue import data_file
from zcaq_plugins.catalogue.data_file import Entry, bundled, read
from zcaq_plugins.catalogue.regenerate import regenerate
from zcaq_plugins.catalogue.sampling import joined

FROZEN = DATA / "catalogue-v1.json"


def zone_of(pair):
    sums = sum(np.correlate(x, x, "full") for x in pair)[pair.shape[0] - 1 :]
    return next((t for t in range(1, len(sums)) if abs(sums[t]) > 0.5), len(sums))


def widest(length, phases=2):
    return zcaq.offers(length, phases, name="catalogue")[0].zone[0]


def test_every_entry_has_the_zone_and_pmepr_that_it_states():
    for length, listed in bundled().items():
        assert [entry.number for entry in listed] == list(range(1, len(listed) + 1))
        for entry in listed:
            pair = entry.pair()
            assert (pair.count, pair.shape, entry.phases % pair.phases) == (2, (length,), 0)
            assert zone_of(pair) == entry.zone
            assert -1e-10 <= entry.pmepr - zcaq.algebra.pmepr(pair) < 1e-6


def test_no_entry_ever_changes():
    """Recipes name entries by number. A new entry may follow these, and nothing else may change."""
    digests = json.loads((DATA / "catalogue-digests.json").read_text())
    for length, (count, digest) in digests.items():
        entries_then = bundled()[int(length)][:count]
        digits = b"".join(bytes(entry.pair().digits.ravel().tolist()) for entry in entries_then)
        assert zlib.crc32(digits) == digest


@pytest.mark.parametrize(
    ("recipe", "zone", "most"),
    [
        ("catalogue(24, zone=16)", 16, 1.891),
        ("catalogue(24)", 20, 2.112),
        ("catalogue(18, zone=13)", 13, 2.569),
    ],
)
def test_it_beats_the_seeds_of_the_paper(recipe, zone, most):
    pair = zcaq.build(recipe)
    assert (pair.phases, zone_of(pair)) == (2, zone)
    assert max(map(direct_pmepr, pair)) <= most


def test_published_widest_zones():
    binary = {6: 4, 12: 10, 14: 12, 18: 13, 22: 17, 24: 20, 26: 26, 32: 32}
    binary |= {n: (n + 1) // 2 for n in range(1, 34, 2)}
    assert {n: widest(n) for n in binary} == binary
    quaternary = {n: n for n in range(1, 14)} | {7: 6, 9: 8}
    assert {n: widest(n, 4) for n in quaternary} == quaternary


def test_every_length_has_a_useful_binary_zone():
    assert min(widest(length) for length in range(17, 257)) >= 8


def test_no_bundled_family_has_a_wider_zone_than_the_best_known():
    for length in range(1, 257):
        assert max(offer.zone[0] for offer in zcaq.offers(length, 2)) == widest(length), length


def test_offers_are_the_entries_that_nothing_beats():
    for length in 7, 14, 24, 119:
        offers = zcaq.offers(length, name="catalogue", limit=99)
        figures = [(-o.zone[0], o.pmepr_bound, o.phases) for o in offers]
        assert figures == sorted(figures)
        for entry in bundled()[length]:
            own = (-entry.zone, entry.pmepr, entry.phases)
            as_good = [each for each in figures if np.less_equal(each, own).all()]
            assert as_good == [own] if own in figures else as_good
        assert [zcaq.build(offer).recipe for offer in offers] == [o.recipe for o in offers]


def test_the_alphabet_is_the_smallest_that_serves():
    recipes = ["catalogue(7)", "catalogue(7, 6)", "catalogue(7, 8)", "catalogue(7, zone=5)"]
    pairs = map(zcaq.build, recipes)
    assert [(pair.phases, zone_of(pair)) for pair in pairs] == [(2, 4), (2, 4), (4, 6), (4, 6)]


def test_a_recorded_recipe_survives_a_better_entry(monkeypatch):
    better = bundled()[24][0]
    table = {24: [Entry.of(zcaq.build("liu(24)"), 2)._replace(number=1)]}
    monkeypatch.setattr(data_file, "bundled", lambda: table)
    before = zcaq.build("quad(catalogue(24), golay(2))")
    assert before.notes == (
        "about its input catalogue(24, entry=1): "
        "binary pairs of length 24: zone 16 is the best known; a lower PMEPR may exist",
    )
    table[24].append(better._replace(number=2))
    assert zcaq.build("catalogue(24)") == better.pair()
    again = zcaq.build(before.recipe)
    assert again == before
    assert again.notes == (
        "about its input catalogue(24, entry=1): "
        "binary pairs of length 24: this entry has zone 16; zone 20 is proved widest",
    )


@pytest.mark.parametrize(
    ("recipe", "note"),
    [
        ("catalogue(18)", "binary pairs of length 18: zone 13 is proved widest"),
        ("catalogue(9, 4)", "quaternary pairs of length 9: zone 8 is proved widest"),
        ("catalogue(24, zone=15)", "PMEPR 1.891 is proved lowest for zone 16; zone 20 is proved"),
        ("catalogue(36)", "zone 26 is proved widest, and PMEPR 2.187 the lowest with it"),
        ("catalogue(37)", "zone 19 is proved widest; a lower PMEPR may exist"),
        ("catalogue(129)", "zone 65 is proved widest; a lower PMEPR may exist"),
        ("catalogue(119)", "is the best known"),
    ],
)
def test_the_note_tells_proved_from_best_known(recipe, note):
    assert note in zcaq.build(recipe).notes[0]


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ("catalogue(257)", "at most 256"),
        ("catalogue(24, zone=21)", "zone 20 is proved widest"),
        ("catalogue(24, zone=0)", "at least 1"),
        ("catalogue(24, phases=3)", "must be even"),
        ("catalogue(24, entry=0)", "from 1 to"),
        ("catalogue(24, entry=999)", "newer zcaq"),
        ("catalogue(24, entry=2, zone=20)", "has 2 phases and zone 16"),
        ("catalogue(7, entry=3, phases=2)", "has 4 phases"),
    ],
)
def test_refusals(recipe, message):
    with pytest.raises(zcaq.ZcaqError, match=message) as caught:
        zcaq.build(recipe)
    assert not isinstance(caught.value, zcaq.PluginError)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"version": 2}, "newer zcaq"), ({"format": 1}, "not a"), ({"entries": [[1]]}, "not a")],
)
def test_a_file_of_another_kind_is_refused(tmp_path, change, message):
    path = tmp_path / "other.json"
    path.write_text(json.dumps(json.loads(FROZEN.read_text()) | change))
    with pytest.raises(zcaq.ZcaqError, match=message):
        read(path)


@pytest.fixture
def searching(tmp_path, monkeypatch):
    pytest.importorskip("numba", reason="the extra 'search' is not installed")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "catalogue.json"


def test_regenerating_gives_the_bundled_entries(searching):
    regenerate(searching, binary=7, trade_off=7, quaternary=7, sampled=0)
    assert read(searching) == {n: bundled()[n] for n in range(1, 8)}


def test_regenerating_only_appends(searching):
    shutil.copy(FROZEN, searching)
    first = read(searching)
    regenerate(searching, binary=6, trade_off=0, quaternary=0, sampled=13, rounds=0)
    sampled = read(searching)
    # Doubling a Golay pair and adding an entry reaches the widest zone at 9.
    assert (sampled[8][0].zone, sampled[9][0].zone, sampled[9][0].proved) == (8, 5, "")
    regenerate(searching, binary=9, trade_off=0, quaternary=0, sampled=0)
    proved = read(searching)
    assert proved[9][-1].proved == "widest"
    for old, new in (first, sampled), (sampled, proved):
        assert all(new[n][: len(old[n])] == old[n] for n in old)
    assert all(zone_of(e.pair()) == e.zone for listed in proved.values() for e in listed)


def test_regenerating_proves_even_lengths_and_adds_wider_woven_pairs(searching):
    regenerate(searching, binary=1, trade_off=0, quaternary=0, sampled=0, even=6, woven=9)
    found = {
        n: [(zone_of(e.pair()), e.proved) for e in each] for n, each in read(searching).items()
    }
    assert [found[n] for n in (5, 6, 8, 9)] == [[(3, "")], [(4, "widest")], [(8, "")], [(5, "")]]


@pytest.mark.parametrize(("length", "zone"), [(14, 12), (15, 8)])
def test_a_join_of_samples_finds_the_widest_zone_of_a_short_length(searching, length, zone):
    pairs = joined(length, 2**13, np.random.default_rng(0))
    assert max(map(zone_of, pairs)) == zone
