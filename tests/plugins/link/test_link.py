"""The link chip by chip, against loops written from its definition."""

import hashlib
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import as_arrays, case_set, code_sets, direct_zones
from zcaq_plugins import link

EXAMPLE_1 = case_set("Example 1 quad")
modulations = st.sampled_from(["bpsk", "qpsk"])


def random_symbols(rows, columns, modulation="bpsk", seed=0):
    size = (rows, columns * (1 + (modulation == "qpsk")))
    return link.modulate(np.random.default_rng(seed).integers(2, size=size), modulation)


def shift_and_add(codes, symbols, spacing):
    x = as_arrays(codes)
    (count, length, width), (rows, columns) = x.shape, symbols.shape
    chips = np.zeros((count, length + rows - 1, width + (columns - 1) * spacing), complex)
    for r, c in np.ndindex(rows, columns):
        chips[:, r : r + length, c * spacing : c * spacing + width] += symbols[r, c] * x
    return chips


@given(code_sets(), st.integers(1, 9), st.integers(1, 5), st.integers(1, 9), modulations)
def test_spreading_shifts_and_adds_and_despreading_correlates(
    codes, rows, columns, spacing, modulation
):
    symbols, x = random_symbols(rows, columns, modulation), as_arrays(codes)
    chips = shift_and_add(codes, symbols, spacing)
    assert link.spread(codes, symbols, spacing=spacing) == pytest.approx(chips, abs=1e-12)
    estimates = link.despread(codes, chips, spacing=spacing)
    assert estimates.shape == symbols.shape
    for r, c in np.ndindex(rows, columns):
        window = chips[:, r : r + x.shape[1], c * spacing : c * spacing + x.shape[2]]
        assert estimates[r, c] == pytest.approx(np.vdot(x, window) / x.size, abs=1e-12)


@given(code_sets(longest=4), modulations)
def test_a_block_that_fits_a_zone_comes_back(codes, modulation):
    for zone in direct_zones(codes):
        symbols = random_symbols(*(*zone, 1)[:2], modulation)
        assert link.despread(codes, link.spread(codes, symbols)) == pytest.approx(symbols)


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
@pytest.mark.parametrize(("rows", "error"), [(1, 0), (4, 0), (5, 1 / 7)])
def test_example_1_carries_four_rows_and_errs_by_a_seventh_with_five(rows, error, modulation):
    symbols = random_symbols(rows, 50, modulation)
    estimates = link.despread(EXAMPLE_1, link.spread(EXAMPLE_1, symbols))
    assert np.abs(estimates - symbols).max() == pytest.approx(error, abs=1e-14)


@given(st.lists(st.tuples(st.booleans(), st.booleans()), min_size=1), modulations)
def test_symbols_have_unit_energy_and_give_their_bits_back(pairs, modulation):
    bits = np.ravel(pairs)
    symbols = link.modulate(bits, modulation)
    assert np.abs(symbols) == pytest.approx(1)
    assert link.demodulate(0.1 * symbols, modulation).tolist() == bits.tolist()


def test_the_waveform_is_the_sum_of_the_subcarriers():
    chips = link.spread(EXAMPLE_1, random_symbols(2, 3, "qpsk"))
    carriers = np.exp(2j * np.pi * np.outer(np.arange(8), np.arange(24) / 24))
    assert link.waveform(chips, oversample=3) == pytest.approx(chips.swapaxes(1, 2) @ carriers)


def test_with_one_row_each_slot_has_the_pmepr_of_the_seed():
    power = np.abs(link.waveform(link.spread(EXAMPLE_1, [1, -1, 1j]), oversample=256)) ** 2
    busy = power[1][power[1].mean(axis=1) > 1e-9]
    assert busy.max(axis=1) / busy.mean(axis=1) == pytest.approx(2.149985367, rel=1e-4)


def test_the_amplifier_clips_only_above_its_back_off():
    chips = link.spread(EXAMPLE_1, random_symbols(1, 6), spacing=3)
    pmepr_db = 10 * math.log10(2.149985367)
    assert link.clip(chips, pmepr_db + 0.01) == pytest.approx(chips)
    assert link.clip(chips, math.inf) == pytest.approx(chips)
    assert link.clip(chips, pmepr_db - 0.5) != pytest.approx(chips)
    assert not link.clip(0 * chips, 3).any()


def test_the_amplifier_limits_the_modulus_and_keeps_the_phase():
    # On one subcarrier the waveform is the chip itself. The limit is sqrt(2 * 2).
    clipped = link.clip([[[1, 3j, -4]]], 10 * math.log10(2), mean_power=2)
    assert clipped.ravel() == pytest.approx([1, 2j, -2])


def test_clipped_gaussian_chips_shrink_by_bussgangs_gain():
    chips = np.random.default_rng(0).normal(size=(2, 64, 600, 2)) @ [1, 1j]
    gain = 1 - math.exp(-1) + math.sqrt(math.pi) / 2 * math.erfc(1)
    shrunk = np.vdot(chips, link.clip(chips, 0)) / np.vdot(chips, chips)
    assert shrunk == pytest.approx(gain, abs=0.003)


@pytest.mark.parametrize("spacing", [1, 2, 5])
@pytest.mark.parametrize("taps", [[2], [1, 1], [0, 0.5j, 0, -1], [1, 0.5 - 0.2j, 0.3j]])
def test_a_receiver_that_knows_the_taps_is_the_linear_mmse_estimator(taps, spacing):
    symbols = random_symbols(4, 12, "qpsk")
    received = link.multipath(link.spread(EXAMPLE_1, symbols, spacing=spacing), taps)
    known = {"spacing": spacing, "taps": taps}
    assert link.despread(EXAMPLE_1, received, **known) == pytest.approx(symbols, abs=1e-9)
    h = np.array([np.convolve(pulse, taps) for pulse in np.eye(11 * spacing + 1)[::spacing]]).T
    gram = h.conj().T @ h
    expected = np.linalg.solve(gram + 0.05 * np.eye(12), gram @ symbols.T).T
    estimates = link.despread(EXAMPLE_1, received, ebn0_db=10, modulation="qpsk", **known)
    assert estimates == pytest.approx(expected)


@pytest.mark.parametrize(("modulation", "bits"), [("bpsk", 1), ("qpsk", 2)])
def test_the_noise_is_set_by_the_energy_of_a_bit(modulation, bits):
    noise = link.add_noise(EXAMPLE_1, np.zeros((4, 7, 2000)), 10, modulation=modulation, seed=1)
    assert [noise.real.var(), noise.imag.var()] == pytest.approx([84 / bits / 20] * 2, rel=0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: link.modulate([0, 2]), "0 or 1"),
        (lambda: link.modulate([0, 1, 1], "qpsk"), "even number of bits"),
        (lambda: link.demodulate([1], "8psk"), '"bpsk" or "qpsk"'),
        (lambda: link.spread(EXAMPLE_1, []), "a row or a block"),
        (lambda: link.spread(EXAMPLE_1, [[1], [1, 1]]), "differ in length"),
        (lambda: link.spread(EXAMPLE_1, "101"), "other than numbers"),
        (lambda: link.spread(EXAMPLE_1, [1, math.nan]), "finite"),
        (lambda: link.spread(EXAMPLE_1, [1], spacing=0), "spacing must be"),
        (lambda: link.spread(EXAMPLE_1, [1, 1], spacing=10**9), "past the limit"),
        (lambda: link.despread(EXAMPLE_1, np.ones((1, 7, 3))), "4 bands"),
        (lambda: link.despread(EXAMPLE_1, np.ones((4, 6, 3))), "at least 7 subcarriers"),
        (lambda: link.despread(EXAMPLE_1, np.ones((4, 7, 4)), spacing=2), "multiple of 2"),
        (lambda: link.waveform(np.ones((7, 3))), "as spread gives"),
        (lambda: link.waveform([[[1]]], oversample=2**27), "past the limit"),
        (lambda: link.multipath([[[1]]], [0, 0]), "all 0"),
        (lambda: link.multipath([[[1]]], np.ones(1025)), "at most 1024 taps"),
        (lambda: link.clip([[[1]]], math.nan), "backoff_db must be"),
        (lambda: link.clip([[[1]]], 3, mean_power=0), "above 0"),
        (lambda: link.add_noise(EXAMPLE_1, [[[1]]], 3, seed=-1), "seed must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(zcaq.ZcaqError, match=message):
        call()


def test_random_arrays_are_fixed_by_a_standard_hash_and_never_offered():
    stream = hashlib.shake_128(b"7").digest(48)
    digits = [int.from_bytes(stream[k : k + 4], "little") % 5 for k in range(0, 48, 4)]
    codes = zcaq.build("random_arrays(2, 3, phases=5, seed=7, count=2)")
    assert codes.digits.ravel().tolist() == digits
    assert zcaq.offers((2, 3), name="random_arrays") == []


@pytest.mark.parametrize("entries", [[[1, 1, -1], [1, 0, 1]], [[3 + 1j, 1 - 1j], [1 + 1j, 1 - 3j]]])
def test_every_function_refuses_entries_of_another_modulus(entries):
    codes = zcaq.CodeSet.from_values(entries, any_modulus=True)
    # The first user alone would do.
    book = zcaq.Codebook.from_values([np.ones_like(entries), entries], any_modulus=True)
    chips = np.ones((2, 3, 4))
    calls = [
        lambda given: link.spread(given, [1, -1]),
        lambda given: link.despread(given, chips),
        lambda given: link.add_noise(given, chips, 4),
        lambda given: link.simulate(given, 4),
    ]
    cases = [(call, given) for call in calls for given in (codes, entries)]
    cases += [(calls[-1], given) for given in (book, list(book), np.asarray(book)[..., None])]
    for call, argument in cases:
        with pytest.raises(zcaq.ZcaqError, match="the link needs entries of modulus 1"):
            call(argument)
    assert "ber(4)" not in zcaq.report(codes, ["ber(4)"]).metrics
