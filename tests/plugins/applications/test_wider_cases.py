"""The metrics of low correlation and of the applications, on entries of any modulus."""

import json

import numpy as np
import pytest

import zcaq_core as zcaq
from definitions import DATA

CASES = json.loads((DATA / "wider.json").read_text())["cases"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_every_case_gives_its_values(case):
    entries = np.array(case["real"]) + 1j * np.array(case["imag"])
    book, expected = zcaq.Codebook.from_values(entries, any_modulus=True), case["expect"]
    for kind, prefix in [("type1", ""), ("periodic", "periodic_")]:
        found = zcaq.measure(book, "max_correlation", kind=kind)
        assert found == pytest.approx(expected[f"{prefix}max_correlation"], abs=1e-8)
        assert found >= zcaq.measure(book, "welch_bound", kind=kind) - 1e-12
    for taps, loss in expected.get("periodic_estimation_loss_by_taps", {}).items():
        found = zcaq.measure(book, "estimation_loss", taps=int(taps), kind="periodic")
        assert found == pytest.approx(loss, abs=1e-8)
    assert (zcaq.measure(book, "levenshtein_bound") is None) == (not book.unimodular)
    if book.users == 1:
        flat = zcaq.measure(book[0], "beam_ripple") == 0
        assert flat == (expected["zone"] == book.shape[0])


def test_unequal_energies_have_their_closed_forms():
    pulse = zcaq.CodeSet.from_values([[2, 1]], any_modulus=True)
    # Its power is 5 + 4 cos(2 pi u), and its sum is (2, 5, 2).
    assert zcaq.measure(pulse, "beam_ripple") == pytest.approx(10 * np.log10(9))
    assert zcaq.measure(pulse, "doppler_sidelobe(0, 3)") == pytest.approx(20 * np.log10(2 / 5))
    assert zcaq.measure(pulse, "estimation_loss(2)") == pytest.approx(25 / 21)
    # Two users of one entry each meet Welch's bound: their cross sum is 2 x 3.
    book = zcaq.Codebook.from_values([[[2]], [[3]]], any_modulus=True)
    assert zcaq.measure(book, "welch_bound") == zcaq.measure(book, "max_correlation") == 6
