"""Several users at once, against closed forms and against the link run chip by chip."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zcaq_core as zcaq
from zcaq_plugins import link
from zcaq_plugins.link.correlator import Correlator

RANDOM = zcaq.build("random_codebook(3, 4, phases=4, users=3, count=2, seed=1)")
MATES = zcaq.build("quad_mates(liu(6), golay(4))")


def theory(ebn0_db, amplitude=1.0):
    return math.erfc(amplitude * 10 ** (ebn0_db / 20)) / 2


def near(expected, bits=100_000):
    return pytest.approx(expected, abs=4 * math.sqrt(expected / bits))


@pytest.mark.parametrize(
    ("spacing", "delays"), [(1, None), (3, [0, 1, 2, 7]), (10**9, [5, 6, 10**9 + 4, 10**12])]
)
def test_four_mates_match_the_theory_of_one_user_at_any_delay_and_power(spacing, delays):
    channel = {"rows": 4, "spacing": spacing, "delays": delays}
    assert zcaq.measure(MATES, "ber", ebn0_db=3, **channel) == near(theory(3))
    weak = link.simulate(MATES, 3, powers_db=[40, 40, 0, 40], user=2, bits=20_000, **channel)
    assert weak.rate == near(theory(3), 20_000)


def test_the_rate_is_the_mean_of_the_users_rates_with_no_wider_an_interval():
    result = link.simulate(MATES, 0, rows=4, powers_db=[-6, 0, 3, 6])
    assert result.rate == near(np.mean([theory(level) for level in (-6, 0, 3, 6)]))
    assert result.high - result.low < 5 * math.sqrt(result.rate / result.bits)


@pytest.mark.parametrize(("delay", "crosstalk"), [(0, 0), (1, 0.5), (2, 0), (9, 0.5), (10, 0)])
def test_walsh_sequences_are_orthogonal_only_in_step(delay, crosstalk):
    book = zcaq.Codebook.from_values([[[[1, 1]]], [[[1, -1]]]])
    expected = (theory(4, 1 + crosstalk) + theory(4, 1 - crosstalk)) / 2
    assert link.simulate(book, 4, spacing=10, delays=[0, delay]).rate == near(expected)


@settings(max_examples=20)
@given(st.integers(1, 5), st.integers(1, 6))
def test_the_shortcut_hears_another_user_as_the_chips_do(rows, slots):
    symbols = np.random.default_rng(0).normal(size=(rows, slots))
    heard = Correlator.of(RANDOM[0], rows, slots).hearing(RANDOM[0], RANDOM[1])
    expected = link.despread(RANDOM[0], link.spread(RANDOM[1], symbols))
    assert heard.signal(symbols) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("channel", [{}, {"taps": [0.8, 0.6j], "backoff_db": 2}])
@pytest.mark.parametrize(("spacing", "delays"), [(1, [0, 0, 0]), (4, [7, 2, 1]), (12, [3, 1, 20])])
def test_the_simulation_agrees_with_the_link_run_chip_by_chip(channel, spacing, delays):
    powers, taps = [3, -1, 2], channel.get("taps", [1])
    sent = np.random.default_rng(5).integers(2, size=(3, 2, 4000))
    received = 0
    for codes, bits, delay, power in zip(RANDOM, sent, delays, powers, strict=True):
        chips = link.spread(codes, link.modulate(bits, "qpsk"), spacing=spacing)
        mean_power = 2 * 3 * 4 / min(spacing, 4)
        chips = link.clip(chips, channel.get("backoff_db", math.inf), mean_power=mean_power)
        chips = 10 ** (power / 20) * link.multipath(chips, taps)
        received = received + np.pad(chips, [(0, 0), (0, 0), (delay, 20 - delay)])
    received = link.add_noise(RANDOM[1], received, 8, modulation="qpsk", seed=6)
    window = received[:, :, delays[1] : delays[1] - 20]
    known = {"spacing": spacing, "modulation": "qpsk"}
    estimates = link.despread(RANDOM[1], window, taps=taps, ebn0_db=8 - 1, **known)
    expected = np.mean(link.demodulate(estimates, "qpsk") != sent[1])
    users = {"delays": delays, "powers_db": powers, "user": 1}
    result = link.simulate(RANDOM, 8, rows=2, bits=16_000, **users, **known, **channel)
    assert result.rate == near(expected, bits=6000)


@pytest.mark.parametrize(
    ("channel", "errors"),
    [
        ({}, 254),
        ({"spacing": 50, "taps": [1, 0.5]}, 221),
        ({"backoff_db": 1, "modulation": "qpsk"}, 420),
    ],
)
def test_a_set_or_a_lone_user_gives_the_seeded_result_of_the_first_release(channel, errors):
    if np.random.default_rng(0).integers(2**32) != 3653403231:
        pytest.skip("this NumPy has other random streams")
    for codes in (RANDOM[0], RANDOM[:1], np.asarray(RANDOM[:1]), [RANDOM[0]]):
        assert link.simulate(codes, 2, rows=2, bits=5000, seed=3, **channel).errors == errors


@pytest.mark.parametrize("bits", [1, 2, 1000])
def test_the_users_share_exactly_the_bits_asked_for(bits):
    rates = [link.simulate(RANDOM, -100, bits=bits, seed=seed).rate for seed in range(40)]
    assert np.mean(rates) == pytest.approx(0.5, abs=0.3 / bits**0.5)


@pytest.mark.parametrize(
    ("codes", "arguments", "message"),
    [
        (RANDOM, {"delays": [0, 1]}, "each of the 3 users"),
        (RANDOM, {"delays": 3}, "must be a list"),
        (RANDOM, {"delays": [0, 1, 0.5]}, "in slots, must be a whole number"),
        (RANDOM, {"powers_db": [0, 0, 500]}, "between -100 and 100"),
        (RANDOM, {"powers_db": [0, 0, math.nan]}, "finite"),
        (RANDOM, {"user": 3}, "at most 2"),
        (RANDOM[0], {"delays": [0, 1]}, "a set is one user"),
    ],
)
def test_bad_users_are_refused(codes, arguments, message):
    with pytest.raises(zcaq.ZcaqError, match=message):
        link.simulate(codes, 4, **arguments)


def test_a_stage_says_that_it_takes_one_users_set():
    with pytest.raises(zcaq.ZcaqError, match=r"book\[0\]"):
        link.spread(RANDOM, [1])


def test_a_random_codebook_starts_with_the_random_set_and_is_never_offered():
    assert RANDOM[0] == zcaq.build("random_arrays(3, 4, phases=4, count=2, seed=1)")
    assert RANDOM[0] != RANDOM[1]
    assert zcaq.offers((3, 4), name="random_codebook", users=3) == []


def test_along_time_a_delay_hurts_only_outside_the_zone(caplog):
    book = zcaq.build('codebook_product(entries("+"), zccs(4, 2, 8))')
    assert zcaq.measure(book, "zone") == (1, 4)
    channel = {"spacing": 16, "powers_db": [0, 20, 20, 20], "user": 0, "bits": 20_000}
    assert link.simulate(book, 3, delays=[0, 1, 2, 3], **channel).rate == near(theory(3), 20_000)
    assert link.simulate(book, 3, delays=[0, 4, 4, 4], **channel).rate > 0.2
    assert not caplog.text


@pytest.mark.parametrize(
    ("recipe", "channel", "note"),
    [
        ("zccs(2, 1, 8)", {"delays": [0, 1], "spacing": 4}, "do not test its zone"),
        ("golay(8)", {"taps": [1, 0.5]}, "do not test its zone"),
        ("random_codebook(8, 1, users=2, seed=1)", {"delays": [0, 1]}, "do not test its zone"),
        ("random_codebook(2, 4, users=2, seed=1)", {"delays": [1, 4]}, "give spacing=7 or more"),
        ("random_codebook(2, 4, users=2, seed=1)", {"delays": [0, 6], "spacing": 3}, "nothing"),
        ("zccs(2, 1, 8)", {"delays": [0, 0], "taps": [1]}, ""),
    ],
)
def test_delays_and_taps_that_do_not_test_the_zone_get_a_note(caplog, recipe, channel, note):
    link.simulate(zcaq.build(recipe), 3, bits=10, **channel)
    assert note in caplog.text if note else not caplog.text
