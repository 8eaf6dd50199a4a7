"""The default tolerance allows for the rounding of people's formulas, and for little more."""

import math
import re

import numpy as np
import pytest

import zcaq_core as zcaq
from zcaq_core import algebra


def chirp(length, root):
    n = np.arange(length)
    return np.exp(-1j * np.pi * root * n * (n + length % 2) / length)


@pytest.mark.parametrize("length", [63, 139, 600, 839, 1024, 1151, 3299, 65537])
def test_a_zadoff_chu_sequence_from_the_textbook_formula_has_a_full_zone(length):
    roots = [u for u in range(1, length) if math.gcd(u, length) == 1]
    for root in [roots[0], roots[len(roots) // 2], roots[-1]]:
        for x in (chirp(length, root), chirp(length, root) * np.exp(1j)):
            assert algebra.zone([x], "periodic") == (length,)


@pytest.mark.parametrize("length", [600, 839, 1151, 3299])
def test_a_chirp_that_is_written_as_a_power_has_a_full_zone(length):
    n = np.arange(length)
    x = np.exp(-2j * np.pi / length) ** ((length - 1) * n * (n + length % 2) / 2)
    assert algebra.zone([x], "periodic") == (length,)


@pytest.mark.parametrize(("length", "slip"), [(63, 1e-7), (1151, 1e-4), (65537, 0.1)])
def test_one_entry_that_is_a_little_off_still_ends_the_zone(length, slip):
    x = chirp(length, 2)
    x[5] *= np.exp(1j * slip)
    assert algebra.zone([x], "periodic")[0] < length


@pytest.mark.parametrize("kind", ["type1", "periodic"])
def test_a_zone_that_ends_at_a_tiny_sum_says_which_tolerance_passes_it(kind):
    noise = np.random.default_rng(1).normal(size=(2, 64))
    x = np.asarray(zcaq.build("golay(64)")) * np.exp(1j + 1e-7j * noise)
    [note] = zcaq.report(x, zone_kind=kind).as_dict()["notes"]
    level, tolerance = re.search(r"(\d+) dB below R\(0\).* --tolerance (\S+) ", note).groups()
    wrapped = np.vdot(x[:, 0], x[:, -1]) if kind == "periodic" else 0
    first = abs(np.vdot(x[:, 1:], x[:, :-1]) + wrapped)
    assert int(level) == round(20 * math.log10(128 / first))
    assert note.endswith("zone 64")
    assert algebra.zone(zcaq.CodeSet.from_values(x, tolerance=float(tolerance)), kind) == (64,)


def test_a_zone_that_ends_at_an_ordinary_sum_gets_no_such_note():
    x = np.asarray(zcaq.build("liu(3072)")) * np.exp(1j)
    assert zcaq.report(x).as_dict()["notes"] == []
