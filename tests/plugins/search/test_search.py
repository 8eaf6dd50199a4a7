"""The search's counts and best pairs, against brute force and published numbers."""

from collections import Counter, defaultdict
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from definitions import direct_pmepr, direct_sum, has_zone
from zcaq_plugins.search import packing
from zcaq_plugins.search.exhaustive import search
from zcaq_plugins.search.findings import Findings
from zcaq_plugins.search.packing import Space
from zcaq_plugins.search.shards import Plan

pytest.importorskip("numba", reason="the extra 'search' is not installed")

from zcaq_plugins.search.join import search_shard


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@cache
def every_sequence(length, phases):
    """Return the sequences that start with +1, and their correlations from shift 1 on."""
    digits = np.indices([1, *[phases] * (length - 1)], np.int8).reshape(length, -1)
    x = np.array([1, -1, 1j, -1j], np.complex64)[digits]
    sums = [(x[:-t] * x[t:].conj()).sum(axis=0) for t in range(1, length)]
    return x.T, np.array(sums, np.complex64).reshape(length - 1, x.shape[1]).T


@cache
def count_of(length, phases, zone):
    sums = every_sequence(length, phases)[1][:, : zone - 1].copy().view(np.float32).astype(np.int8)
    # A column of zeros, so that zone 1 has keys too.
    sums = np.pad(sums, [(0, 0), (0, 1)])
    own, opposite = (Counter(s.view(f"V{s.shape[1]}").ravel().tolist()) for s in (sums, -sums))
    return phases**2 * sum(count * opposite[key] for key, count in own.items())


@cache
def pmeprs_of(length, phases):
    return np.array([direct_pmepr(x) for x in every_sequence(length, phases)[0]])


def shard_by_shard(plan, capacity):
    found = Findings()
    for shard in plan.shards():
        found += search_shard(plan, shard, capacity, found)
    return found


@pytest.mark.parametrize(
    ("length", "phases"), [*((n, 2) for n in range(1, 8)), *((n, 4) for n in range(1, 6))]
)
def test_every_zone_agrees_with_trying_every_pair(length, phases):
    _, sums = every_sequence(length, phases)
    zones = 1 + (sums[:, None] + sums[None] == 0).cumprod(axis=2).sum(axis=2)
    pmeprs = np.maximum.outer(*[pmeprs_of(length, phases)] * 2)
    for asked in [None, *range(1, zones.max() + 1)]:
        found = search(length, phases, asked)
        assert found.zone == (asked or zones.max())
        assert found.ordered_pairs == phases**2 * (zones >= found.zone).sum()
        assert has_zone(found.best, (found.zone,))
        lowest = pmeprs[zones >= found.zone].min()
        assert max(map(direct_pmepr, found.best)) == pytest.approx(lowest, abs=1e-9)
    if zones.max() < length:
        with pytest.raises(zcaq.NotMetError):
            search(length, phases, zones.max() + 1)


@pytest.mark.parametrize("zone", [10, 12])
def test_the_lowest_pmepr_of_a_longer_pair(zone):
    x, sums = every_sequence(14, 2)
    groups = defaultdict(list)
    for sequence, key in zip(x, sums[:, : zone - 1].real.astype(int), strict=True):
        groups[tuple(key)].append(sequence)
    # Dense samples choose the sequences, and the definition then measures them.
    leaders = {
        key: min((np.abs(np.fft.fft(s + 0j, 1024)).max(), s.real.tolist()) for s in group)
        for key, group in groups.items()
        if tuple(-k for k in key) in groups
    }
    _, worse = min(max(leaders[key], leaders[tuple(-k for k in key)]) for key in leaders)
    best = search(14, 2, zone).best
    assert zcaq.algebra.pmepr(best) == pytest.approx(direct_pmepr(worse), abs=1e-9)


@pytest.mark.parametrize(
    ("length", "pairs"), [(2, 8), (4, 32), (8, 192), (10, 128), (16, 1536), (20, 1088), (26, 64)]
)
def test_published_counts_of_binary_golay_pairs(length, pairs):
    assert search(length)[:2] == (length, pairs)


def test_published_widest_zones():
    binary = {6: 4, 12: 10, 14: 12, 18: 13, 22: 17, 24: 20}
    binary |= {n: (n + 1) // 2 for n in range(1, 16, 2)}
    assert {n: search(n).zone for n in binary} == binary
    quaternary = {n: n for n in range(1, 14)} | {7: 6, 9: 8}
    assert {n: search(n, 4).zone for n in quaternary} == quaternary


@pytest.mark.parametrize(
    ("length", "phases", "keyed"), [(17, 2, 2), (17, 2, 3), (17, 2, 4), (9, 4, 2), (9, 4, 4)]
)
def test_counts_do_not_depend_on_how_shards_are_cut(length, phases, keyed, monkeypatch):
    space, zone = Space(length, phases), 9 if phases == 2 else 7
    usual = shard_by_shard(Plan(space, zone), 2**20)
    monkeypatch.setattr(Plan, "keyed", keyed)
    # Short tails leave many heads, as a long search has.
    monkeypatch.setattr(packing, "_TAIL_BITS", [10] * 5)
    packing.tails_of.cache_clear()
    try:
        found = shard_by_shard(Plan(space, zone), 2**20)
    finally:
        packing.tails_of.cache_clear()
    assert found.count == count_of(length, phases, zone)
    assert found.best[:2] == usual.best[:2]


@pytest.mark.parametrize(("length", "phases", "widest"), [(19, 2, 10), (10, 4, 10)])
@pytest.mark.parametrize("zone", [1, 2, 4, None])
def test_a_tight_memory_budget_changes_nothing(length, phases, widest, zone):
    plan = Plan(Space(length, phases), zone)
    # Too little for the largest shard, even with its mirror images left out.
    capacity = plan.shards()[0].size // 3
    assert capacity > np.diff(packing.tails_of(plan.space, plan.keyed).starts).max()
    tight = shard_by_shard(plan, capacity)
    assert tight == shard_by_shard(plan, 2**20)
    assert tight.count == count_of(length, phases, zone or widest)


@pytest.mark.parametrize(("phases", "keyed"), [(2, 0), (2, 1), (2, 2), (2, 3), (4, 2)])
def test_a_bucket_of_tails_always_fits(phases, keyed):
    starts = packing.tails_of(Space(30, phases), keyed).starts
    assert np.diff(starts).max() <= packing.LARGEST_BUCKET


@given(st.sampled_from([2, 4]), st.data())
def test_weights_are_the_correlations_of_a_word_of_any_length(phases, data):
    space = Space(data.draw(st.integers(2, packing.MOST_BITS * 2 // phases)), phases)
    word = np.array([data.draw(st.integers(0, 2 ** (space.bits - space.width) - 1))])
    sums = direct_sum(space.unpack(word))[space.length :].round()
    found = [
        (space.terms(j) - 2 * int(packing.weights(word, test, test[1])[0])) / space.width
        for j, test in enumerate(packing.tests_of(space))
    ]
    expected = sums.real if phases == 2 else sums.conj().view(float)
    assert found == expected.tolist()
