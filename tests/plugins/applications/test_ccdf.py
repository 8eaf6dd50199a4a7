import numpy as np
import pytest

import zcaq_core as zcaq
from definitions import direct_pmepr
from reading_figures import is_whole, legend
from zcaq_core import plots


@pytest.mark.parametrize(("of", "axis"), [("columns", 2), ("slots", 1)])
def test_the_curve_counts_those_that_pass_each_level(of, axis):
    entries = np.exp(2j * np.pi * np.random.default_rng(0).random((2, 3, 4, 2)))
    axes = plots.draw(entries, "ccdf", of=of)
    sent = np.moveaxis(entries, axis, -1).reshape(-1, entries.shape[axis])
    decibels = 10 * np.log10([direct_pmepr(each) for each in sent])
    levels, shares = axes.lines[0].get_xydata().T
    assert levels[1:] == pytest.approx(np.sort(decibels))
    assert shares == pytest.approx([np.mean(decibels > level + 1e-9) for level in levels])
    assert is_whole(axes)


def test_a_column_of_zeros_is_counted_apart():
    codes = zcaq.CodeSet.from_values([[1, 1], [0, 0], [0, 3]], any_modulus=True)
    axes = plots.draw(codes, "ccdf")
    assert legend(axes) == ["2 columns; the worst has 3.01 dB\nleft out for having only zeros: 1"]
    assert axes.lines[0].get_ydata().tolist() == [1, 0.5, 0]
