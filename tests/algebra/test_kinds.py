"""A kind of zone, as a plugin sees it, held against the slow definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from zcaq_core import algebra

NAMES = ["type1", "type2", "czcp", "periodic", "odd_periodic"]


def slow_sum(x, y, t, wrap):
    length = x.shape[1]
    total = sum(x[:, i] @ y[:, i + t] for i in range(length - t))
    return total + wrap * sum(x[:, i] @ y[:, i + t - length] for i in range(length - t, length))


@pytest.mark.parametrize("name", NAMES)
@given(st.integers(2, 8), st.integers(0, 2**16))
def test_a_kind_says_all_that_is_needed_to_find_its_zone(name, length, seed):
    x = np.random.default_rng(seed).choice([1, -1], (2, length))
    codes, kind = zcaq.CodeSet.from_values(x), algebra.Kind.of(name)
    partner = np.asarray(kind.partner(codes))

    def holds(width):
        shifts = [t for run in kind.own_shifts(length, width) for t in run if t]
        sums = [slow_sum(x, x, t, kind.wrap) for t in shifts]
        sums += [slow_sum(x, partner, t, 0) for t in kind.tail(length, width)]
        return not any(sums)

    (widest,) = kind.widest(codes.shape, codes.count)
    assert algebra.zone(codes, name) == (max(filter(holds, range(widest + 1))),)


def test_a_kind_is_named_as_the_field_names_it():
    names = [algebra.Kind.of(name).naming("4") for name in ("type1", "type2", "Odd-Periodic")]
    assert names == ["zone 4", "Type-II zone 4", "odd-periodic zone 4"]
    with pytest.raises(zcaq.ZcaqError, match="must be type1, type2, czcp"):
        algebra.Kind.of("cyclic")
