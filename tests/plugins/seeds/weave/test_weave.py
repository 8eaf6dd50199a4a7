import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import direct_pmepr, pairs
from zcaq_plugins.seeds.weave import planning

# Parts, with their lengths and widths.
PARTS = {
    "golay(1)": (2, 1),
    "golay(5)": (10, 5),
    "golay(10)": (20, 10),
    "odd(11)": (22, 5),
    "liu(12)": (24, 7),
    '"base 3"': (14, 4),
    '"base 8"': (34, 9),
    '"base 5*2"': (44, 12),
    '"cross 14*2"': (28, 12),
    '"cross 12*4"': (48, 22),
    '"cross 6*10"': (60, 24),
    '"sum 8+2"': (40, 10),
    '"sum 3+1"': (16, 4),
}


def slow_zone(pair):
    sums = np.abs(sum(np.correlate(x, x, "full") for x in pair))[pair.shape[0] :]
    return 1 + int(np.argmax(np.append(sums, 1) > 1e-7))


def offered(length, phases=2, name="weave"):
    return max(offer.zone[0] for offer in zcaq.offers(length, phases, name=name))


@given(
    st.lists(st.tuples(st.sampled_from(list(PARTS)), st.integers(0, 15)), min_size=1, max_size=4),
    st.sampled_from([0, 1, 2, 4, 6, 20, 52]),
)
def test_any_parts_in_any_variants_have_a_zone_past_the_least_width(layout, spare):
    names, variants = zip(*layout, strict=True)
    length = spare + sum(PARTS[name][0] for name in names)
    pair = zcaq.build(f"weave({length}, parts=[{', '.join(names)}], variants={list(variants)})")
    assert slow_zone(pair) >= pair.claim.zone[0] == 1 + min(PARTS[name][1] for name in names)


@given(pairs(), st.integers(0, 15))
def test_a_pair_of_any_alphabet_can_stand_in(pair, variant):
    length = pair.shape[0]
    woven = zcaq.seed("weave", 2 * length + 17, parts=[pair, "sum 2+2"], variants=[variant, 0])
    assert slow_zone(woven) >= min(slow_zone(pair), 5)


def test_a_pair_with_unrestricted_phases_can_stand_in():
    pair = zcaq.build("golay(10)")[...] * np.exp(0.1j * np.arange(10))
    woven = zcaq.seed("weave", 21, parts=[zcaq.CodeSet.from_values(pair)], variants=[15])
    assert (woven.phases, slow_zone(woven)) == (None, 11)


@pytest.mark.parametrize(("phases", "cross"), [(2, True), (4, False)])
def test_every_planned_part_has_its_length_alphabet_and_width(phases, cross):
    for part in planning._widest_parts(256, phases, cross):
        pair = zcaq.seed("weave", part.length, part.phases, parts=[part.argument])
        assert slow_zone(pair) > part.width, part


@pytest.mark.parametrize("phases", [2, 4])
@pytest.mark.parametrize("length", [3, 7, 57, 119, 291, 485, 679, 874, 1023, 2500, 3439, 4095])
def test_a_spread_of_offers_against_the_slow_loop(length, phases):
    offers = zcaq.offers(length, phases, name="weave", limit=9)
    for offer in offers:
        pair = zcaq.build(offer)
        assert pair.shape == (length,)
        assert phases % pair.phases == 0
        assert slow_zone(pair) >= offer.zone[0]
        assert zcaq.build(str(pair.recipe)) == pair


def test_narrower_offers_have_fewer_parts():
    offers = zcaq.offers(4095, 2, name="weave", limit=9)
    figures = [(o.zone[0], len(dict(zcaq.build(o).recipe.keywords)["parts"])) for o in offers]
    assert len(figures) > 1
    assert all(np.greater(wide, narrow).all() for wide, narrow in itertools.pairwise(figures))


def test_no_sum_of_two_parts_beats_the_plan():
    parts = planning._widest_parts(512, 2, False)
    for length in range(301, 512, 10):
        sums = ((a, b) for a in parts for b in parts if a.length + b.length == length - 1)
        widest = max(min(a.width, b.width) for a, b in sums)
        assert planning.plans(length, 2, 2, cross=False)[0].width >= widest


def test_the_zone_ratio_stays_high_at_every_length():
    zones = np.array([0] + [offered(length) for length in range(1, 1025)])
    for g in 2, 10, 26:
        for n in range(1, 1024 // g + 1):
            zones[n * g] = max(zones[n * g], zones[n] * g)  # Turyn's product
    ratios = zones[1:] / np.arange(1, 1025)
    assert ratios.min() >= 1 / 11
    assert ratios[256:].mean() >= 0.31


@pytest.mark.parametrize("length", [4093, 65_535, 2**20 - 1])
def test_long_lengths_are_on_offer(length):
    assert offered(length) >= length / 14


def test_it_feeds_best_turyn_and_the_quads():
    assert slow_zone(zcaq.build("best(1023, phases=2)")) >= 105
    assert offered(2046, name="turyn") >= 210
    assert zcaq.offers((291, 2), 2, name="quad")[0].zone >= (41, 2)


def test_the_recorded_recipe_names_the_parts_and_lowers_the_pmepr():
    pair = zcaq.build("weave(119)")
    recorded = dict(pair.recipe.keywords)
    assert list(recorded) == ["parts", "variants"]
    plain = zcaq.build(zcaq.Recipe.call("weave", 119, parts=recorded["parts"]))
    assert max(map(direct_pmepr, pair)) < max(map(direct_pmepr, plain))


def test_a_golay_length_gives_the_golay_pair():
    recipes = [str(zcaq.build(text).recipe) for text in ("weave(1)", "weave(100)", "weave(18, 4)")]
    assert recipes == ["golay(1)", "golay(100)", "golay(18)"]


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("weave(2000001)", "The nearest is 1048576."),
        ("weave(57, phases=3)", "phases must be even"),
        ("weave(57, variants=[1])", "variants need parts"),
        ("weave(57, most_parts=0)", "from 1 to 4"),
        ("weave(4095, most_parts=1)", "allow more"),
        ("weave(17, most_parts=1, parts=[golay(8)])", "not both"),
        ("weave(17, parts=[])", "at least one part"),
        ("weave(17, parts=[golay(8)], variants=[16])", "from 0 to 15"),
        ("weave(19, parts=[golay(8)])", "leaves 3 of 19"),
        ("weave(22, phases=2, parts=[golay(8)])", "twice a binary Golay length"),
        ("weave(15, parts=[golay(8)])", "16 entries, where 15 are left"),
        ('weave(15, parts=["sum 99999999+99999999"])', "more than the length"),
        ("weave(7, phases=2, parts=[golay(3)])", "keep to 2 phases"),
        ("weave(17, parts=[16])", "text in quotes or a set"),
        ("weave(17, parts=[golay_pair(2, 4)])", "a pair of sequences"),
        ('weave(17, parts=["golay 8"])', 'a name such as "base 3*8"'),
        ('weave(999, parts=["base 30"])', "from 1 to 29"),
        ('weave(999, parts=["cross 8"])', "one of the lengths [6, 10,"),
        ('weave(999, parts=["cross 6*3"])', "3 must be a binary Golay length"),
        ('weave(999, parts=["sum 7+0"])', "7 must be a Golay length"),
    ],
)
def test_a_refusal_says_what_would_work(cli, recipe, words):
    outcome = cli("build", recipe)
    assert outcome.status == 2
    assert words in outcome.err
