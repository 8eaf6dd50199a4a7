import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import direct_pmepr, direct_sum

# For each part, how far its two sequences are opposite at the start and equal at the end.
RUNS = {2: 1, 4: 2, 6: 3, 8: 4, 10: 4, 12: 6, 20: 10, 22: 11, 26: 12, 100: 40}


def first_sidelobe(pair):
    sums = np.abs(direct_sum(pair))[pair.shape[0] :]
    return 1 + int(np.argmax(np.append(sums, 1) > 1e-9))


@given(st.lists(st.sampled_from(list(RUNS)), min_size=1, max_size=3), st.integers(0, 2), st.data())
def test_any_parts_give_the_zone_of_the_shortest_run(parts, ends, data):
    signs = [data.draw(st.sampled_from([1, -1])) for _ in parts]
    pair = zcaq.seed("chain", sum(parts) + ends, parts=parts, signs=signs)
    assert first_sidelobe(pair) > min(RUNS[n] for n in parts)


def test_two_parts_keep_the_pmepr_under_four():
    assert max(map(direct_pmepr, zcaq.build("chain(46, parts=[20, 26])"))) <= 4


@pytest.mark.parametrize("phases", [2, 4])
def test_every_length_is_reached_and_long_ones_have_a_zone_of_13(phases):
    for length in range(2, 600):
        (offer,) = zcaq.offers(length, phases, name="chain")
        assert offer.zone[0] >= (13 if length > 140 else 2)
        if length % 47 == 0:
            assert first_sidelobe(zcaq.build(offer)) >= offer.zone[0]


def test_the_recorded_recipe_names_the_parts():
    assert str(zcaq.build("chain(46)").recipe) == "chain(46, parts=[26, 20])"


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("chain(1)", "The nearest is 2."),
        ("chain(2000000)", "The nearest is 1048576."),
        ("chain(20, parts=[8, 8])", "parts must add up to 20, or 1 or 2 less"),
        ("chain(20, parts=[14, 6])", "a part must be twice a Golay length"),
        ("chain(20, parts=[22, -2])", "got -2"),
        ("chain(14, phases=2, parts=[8, 6])", "twice a binary Golay length"),
        ("chain(12, parts=[8, 4], signs=[1, 0])", "each 1 or -1"),
        ("chain(12, signs=[1])", "signs need parts"),
    ],
)
def test_a_refusal_says_what_would_work(cli, recipe, words):
    outcome = cli("build", recipe)
    assert outcome.status == 2
    assert words in outcome.err
