"""Every public function of `algebra` takes whatever `measure` takes."""

import inspect

import numpy as np
import pytest

import zcaq_core as zcaq
from zcaq_core import algebra

PAIR = [[1, 1, 1, -1], [1, 1, -1, 1]]
FUNCTIONS = [name for name in algebra.__all__ if inspect.isfunction(getattr(algebra, name))]
OTHERS = {"samples": 8, "zone": 2, "shape": 4}


def call(name, pair):
    function = getattr(algebra, name)
    needed = [p for p in inspect.signature(function).parameters.values() if p.default is p.empty]
    return function(*(OTHERS.get(p.name, pair) for p in needed))


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("form", [list, np.array])
def test_bare_entries_give_what_their_set_gives(name, form):
    np.testing.assert_equal(call(name, form(PAIR)), call(name, zcaq.CodeSet.from_values(PAIR)))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_junk_is_refused_with_a_cause(name):
    with pytest.raises(zcaq.ZcaqError, match="entries must be numbers"):
        call(name, "golay(4)")
