"""Simulated error rates, against closed forms and against the link run chip by chip."""

import itertools
import math
import tomllib
import tracemalloc
from importlib.resources import files

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom, binomtest

import zcaq_core as zcaq
from definitions import case_set, code_sets
from zcaq_plugins import link
from zcaq_plugins.link.correlator import Correlator

EXAMPLE_1 = case_set("Example 1 quad")
RANDOM = zcaq.build("random_arrays(7, 3, phases=4, seed=1)")


def theory(ebn0_db, amplitude=1.0):
    """Q(amplitude * sqrt(2 Eb/N0))."""
    return math.erfc(amplitude * 10 ** (ebn0_db / 20)) / 2


def near(expected, bits=100_000):
    return pytest.approx(expected, abs=4 * math.sqrt(expected / bits))


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
@pytest.mark.parametrize("rows", [1, 4])
@pytest.mark.parametrize("ebn0_db", [-3, 2, 6])
def test_inside_the_zone_white_noise_gives_the_q_function(ebn0_db, rows, modulation):
    rate = zcaq.measure(EXAMPLE_1, "ber", ebn0_db=ebn0_db, rows=rows, modulation=modulation)
    assert type(rate) is float
    assert rate == near(theory(ebn0_db))


def test_outside_the_zone_the_sidelobe_costs_what_it_should():
    # With 24 rows, 16 of them have one neighbour 16 rows away, which adds or takes 1/3.
    quad = zcaq.build("quad(liu(24), golay(4))")
    expected = (theory(6) + theory(6, 4 / 3) + theory(6, 2 / 3)) / 3
    assert link.simulate(quad, 6, rows=24).rate == near(expected)


def test_a_random_set_has_an_error_floor_and_the_quad_has_none():
    floor = link.simulate(RANDOM, math.inf, rows=4, modulation="qpsk")
    assert floor.low > 1e-3
    assert link.simulate(RANDOM, 40, rows=4, modulation="qpsk").rate == near(floor.rate)
    assert link.simulate(EXAMPLE_1, math.inf, rows=4, modulation="qpsk").errors == 0


def test_every_counted_symbol_has_all_its_neighbours():
    # K is 1/3, 2/3, 1, 2/3, 1/3, and short runs would be mostly ends.
    signs = np.array(list(itertools.product([1, -1], repeat=4)))
    expected = np.mean([theory(10, 1 + s @ [1, 2, 2, 1] / 3) for s in signs])
    rates = [link.simulate([[[1, 1, 1]]], 10, bits=2, seed=seed).rate for seed in range(400)]
    assert np.mean(rates) == pytest.approx(expected, abs=0.04)


@settings(max_examples=30)
@given(code_sets(longest=5), st.integers(1, 7), st.integers(1, 6))
def test_the_shortcut_has_the_signal_and_the_noise_of_the_chips(codes, rows, slots):
    correlator = Correlator.of(codes, rows, slots)
    covariance = np.fft.ifft2(correlator.spectrum)
    for place in [(0, 0), (rows - 1, 0), (0, slots - 1)]:
        pulse = np.zeros((rows, slots))
        pulse[place] = 1
        # The receiver is the transmitter's adjoint, so this is the noise's covariance too.
        response = link.despread(codes, link.spread(codes, pulse))
        assert correlator.signal(pulse) == pytest.approx(response, abs=1e-10)
        assert np.roll(covariance, place, (0, 1))[:rows, :slots] == pytest.approx(
            response, abs=1e-10
        )


def test_the_noise_of_the_shortcut_is_correlated_as_the_sidelobes_are():
    noise = Correlator.of(zcaq.CodeSet.from_values([[1, 1j]]), 2, 50_000).noise
    measured = np.cov(noise(np.random.default_rng(0)))
    assert measured == pytest.approx(np.array([[1, -0.5j], [0.5j, 1]]), abs=0.02)


@pytest.mark.parametrize(
    "channel",
    [{}, {"taps": [0.8, 0.6j]}, {"backoff_db": 0}, {"backoff_db": 2, "taps": [0.6, 0, 0.8]}],
)
@pytest.mark.parametrize("spacing", [1, 2])
def test_the_simulation_agrees_with_the_link_run_chip_by_chip(channel, spacing):
    sent = np.random.default_rng(5).integers(2, size=(5, 8000))
    chips = link.spread(RANDOM, link.modulate(sent, "qpsk"), spacing=spacing)
    chips = link.clip(chips, channel.get("backoff_db", math.inf))
    chips = link.multipath(chips, channel.get("taps", [1]))
    chips = link.add_noise(RANDOM, chips, 5, modulation="qpsk", seed=6)
    known = {"spacing": spacing, "modulation": "qpsk", "ebn0_db": 5}
    estimates = link.despread(RANDOM, chips, taps=channel.get("taps"), **known)
    expected = np.mean(link.demodulate(estimates, "qpsk") != sent)
    result = link.simulate(RANDOM, rows=5, bits=40_000, **known, **channel)
    assert result.rate == near(expected, bits=20_000)


def test_echoes_cost_nothing_once_they_end_before_the_next_symbol():
    assert link.simulate(EXAMPLE_1, 4, rows=4, taps=[3, 2j, 1], spacing=3).rate == near(theory(4))
    assert link.simulate(EXAMPLE_1, 4, rows=4, taps=[3, 2, 1], spacing=1e9).rate == near(theory(4))
    assert link.simulate(EXAMPLE_1, 4, rows=4, taps=[3, 2, 1]).low > 2 * theory(4)
    assert link.simulate(EXAMPLE_1, math.inf, rows=4, taps=[1, 2, 1], bits=9000).errors == 0


def test_an_amplifier_backed_off_by_the_pmepr_changes_nothing_for_lone_symbols():
    def errors(**channel):
        return link.simulate(EXAMPLE_1, 0, spacing=3, bits=700, **channel).errors

    assert errors(backoff_db=3.33) == errors() < errors(backoff_db=-6)


@pytest.mark.parametrize("bits", [1, 7, 1001])
def test_exactly_the_bits_asked_for_are_counted(bits):
    results = [
        link.simulate(EXAMPLE_1, -100, rows=3, modulation="qpsk", bits=bits, seed=seed)
        for seed in range(40)
    ]
    assert all(0 <= r.low <= r.rate <= r.high <= 1 and r.bits == bits for r in results)
    assert np.mean([r.rate for r in results]) == pytest.approx(0.5, abs=0.3 / bits**0.5)


def test_a_seed_fixes_the_result():
    rates = [link.simulate(EXAMPLE_1, 0, bits=1e4, seed=seed).rate for seed in (1, 1, 2)]
    assert rates[0] == rates[1] != rates[2]


def test_the_interval_is_never_narrower_than_clopper_and_pearsons():
    assert link.simulate(EXAMPLE_1, 30, bits=1000)[:3] == pytest.approx((0, 0, 1 - 0.025**0.001))
    result = link.simulate(EXAMPLE_1, 2, bits=20_000)
    low, high = binomtest(result.errors, result.bits).proportion_ci()
    assert 0.999 <= (result.high - result.low) / (high - low) < 1.3


def test_the_interval_holds_when_errors_come_in_bursts():
    # Ten rows see almost the same noise, so they tend to be wrong together.
    results = [
        link.simulate(np.ones((1, 100)), -30, rows=10, bits=1000, seed=seed) for seed in range(100)
    ]
    truth = np.mean([result.rate for result in results])
    assert sum(r.low < truth < r.high for r in results) >= binom.ppf(0.002, 100, 0.95)


@pytest.mark.parametrize(
    ("bits", "channel"), [(200_000, {}), (12_000, {"backoff_db": 3, "taps": [1, 0.5]})]
)
def test_ten_times_the_bits_need_no_more_memory(bits, channel):
    def peak(count):
        tracemalloc.start()
        try:
            link.simulate(EXAMPLE_1, 4, rows=4, bits=count, **channel)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    link.simulate(EXAMPLE_1, 4, bits=10, **channel)
    assert peak(10 * bits) < 1.05 * peak(bits)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "ebn0_db"),
        ("4, bits=0", "bits must be a whole number from 1"),
        ("4, bits=1e13", "at most 10"),
        ("4, rows=0", "rows must be"),
        ("4, rows=1e9", "past the limit"),
        ("4, seed=-1", "seed must be"),
        ("-500", "from -100 up"),
        ("4, taps=[]", "taps must be"),
        ("4, backoff_db=-500", "backoff_db must be"),
        ("4, modulation='qam'", "bpsk"),
    ],
)
def test_the_metric_refuses_bad_input(cli, arguments, message):
    outcome = cli("build", "golay(4)", "-m", f"ber({arguments})")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_the_ready_study_builds_its_sets_and_names_real_parameters():
    text = files("zcaq_plugins").joinpath("studies", "link.toml").read_text(encoding="utf-8")
    study = tomllib.loads(text)
    sets = {name: zcaq.build(recipe) for name, recipe in study["recipes"].items()}
    assert {(codes.count, codes.shape, codes.phases) for codes in sets.values()} == {
        (4, (24, 32), 2)
    }
    assert zcaq.measure(sets["Example 2"], "pmepr") == pytest.approx(3.265488373)
    for label, metric in study["metrics"].items():
        if label.startswith("BER"):
            rate, low, high = zcaq.measure(sets["Example 2"], metric.format(EbN0_dB=0), bits=3000)
            assert 0.05 < low < rate < high < 0.15


def test_the_theory_is_the_q_function():
    rates = [zcaq.measure(RANDOM, "ber_theory", ebn0_db=level) for level in (0, 9.5879, math.inf)]
    assert rates == pytest.approx([0.0786496, 1e-5, 0], rel=1e-3)
