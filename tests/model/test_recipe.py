import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zcaq_core as zcaq
from zcaq_core import Recipe

names = st.sampled_from(["a", "e5", "_", "Lab_a.seed", "nan", "trueish"])
literals = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-(10**39), 10**39),
    st.floats(allow_nan=False, allow_infinity=False),
    st.lists(st.sampled_from("\"'\\ \n\0,)=\u00e9\udc80"), max_size=5).map("".join),
)


def calls(values):
    return st.builds(
        lambda name, args, keywords: Recipe.call(name, *args, **keywords),
        names,
        st.lists(values, max_size=3),
        st.dictionaries(names, values, max_size=2),
    )


recipes = calls(literals | st.lists(literals, max_size=2) | calls(literals))


@given(recipes)
def test_a_recipe_reads_back_as_it_was_written(recipe):
    again = Recipe.parse(str(recipe))
    assert again == recipe
    assert str(again) == str(recipe)


@pytest.mark.parametrize(
    ("typed", "spelt"),
    [
        (" quad ( liu( 24 ),\n golay(32,) ) ", "quad(liu(24), golay(32))"),
        ("f(True, FALSE, None)", "f(true, false, none)"),
        ("f((1, 2), x=[[+3], []])", "f([1, 2], x=[[3], []])"),
        ("f(1e3, .5, -2., 007)", "f(1000.0, 0.5, -2.0, 7)"),
        ("f('it''s', 'a \"b\"')", 'f("it\'s", "a ""b""")'),
        (r'file("C:\new\table.txt")', r'file("C:\new\table.txt")'),
        ("lab_a.seed", "lab_a.seed()"),
    ],
)
def test_there_is_one_spelling_of_each_recipe(typed, spelt):
    assert str(Recipe.parse(typed)) == spelt


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "character 1: expected a name"),
        ("golay(32", "character 9: expected ',' or ')', found the end"),
        ("golay(32))", "character 10: expected the end"),
        ("golay(2**5)", "found '*'"),
        ('pair("++-, 2)', "a closing quote"),
        ("f(a=1, a=2)", "each keyword only once"),
        ("f(a=1, 2)", "since a keyword came before"),
        ("f(1e999)", "a finite number"),
        ("f(" + "9" * 5000 + ")", "at most 40 digits"),
        ("f(\u00b2)", "expected a number"),
        ("f(\u0663)", "expected a number"),
        ("f(,)", "expected a number"),
        (b"golay(2)", "a recipe is text"),
        (None, "a recipe is text"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_mistake_is_pointed_out(text, complaint):
    with pytest.raises(zcaq.ZcaqError) as caught:
        Recipe.parse(text)
    assert complaint in str(caught.value)
    assert len(str(caught.value)) < 250


@pytest.mark.parametrize(
    "text",
    [
        "__import__('pathlib').Path('ran').touch()",
        "open('ran', 'w')",
        "golay(open('ran', 'w'))",
        "exec(\"open('ran', 'w')\")",
        "golay.__globals__",
        "golay(4).__class__",
        "golay(lambda: 4)",
        "golay(*[4])",
        "golay(f'{4}')",
        "golay([x for x in [4]])",
        "golay(4); golay(4)",
    ],
)
def test_a_recipe_cannot_run_code(text, cli, tmp_path):
    assert cli("build", text).status == 2
    assert list(tmp_path.iterdir()) == []


def nested(depth):
    return "f(" * depth + "1" + ")" * depth


def test_the_limits_are_where_they_are_stated():
    assert str(Recipe.parse(nested(32))) == nested(32)
    assert len(Recipe.parse(f"f({'1,' * 10_000})").args) == 10_000
    assert len(Recipe.parse(f"f('{'+' * (2**24 - 5)}')").args[0]) == 2**24 - 5


@pytest.mark.parametrize(
    "make",
    [
        lambda: nested(33),
        lambda: "f(" * 10**6,
        lambda: "f(" + "[" * 10**6,
        lambda: f"f({'1,' * 10_001})",
        lambda: f"f([{'[],' * 10**6}])",
        lambda: f"f('{'+' * 2**24}')",
    ],
)
def test_a_recipe_past_a_limit_is_refused(make):
    with pytest.raises(zcaq.LimitError):
        Recipe.parse(make())


def test_a_recipe_made_in_python_keeps_to_the_same_limits():
    endless = []
    endless.append(endless)
    deepest = Recipe.parse(nested(32))
    for value in (endless, deepest, 10**40, range(10**12), np.zeros(10_001), [[0] * 101] * 100):
        with pytest.raises(zcaq.LimitError):
            Recipe.call("f", value)


def test_python_values_become_literals():
    recipe = Recipe.call("f", np.int8(3), np.arange(2), range(2), Path("a.txt"), x=np.float32(0.5))
    assert str(recipe) == 'f(3, [0, 1], [0, 1], "a.txt", x=0.5)'


@pytest.mark.parametrize("value", [float("nan"), 1j, Fraction(1, 3), b"ab", {1: 2}, len])
def test_a_value_that_would_not_read_back_is_refused(value):
    with pytest.raises(zcaq.ZcaqError, match="a recipe holds"):
        Recipe.call("f", value)


def test_a_name_cannot_smuggle_in_arguments():
    with pytest.raises(zcaq.ZcaqError, match="cannot be a name"):
        Recipe.call("f(1), g")
    with pytest.raises(zcaq.ZcaqError, match="cannot be a name"):
        Recipe.call("f", **{"a=1, b": 2})


PIECES = [
    *"()[],=.'\" -+e\0\udc80",
    *("quad(", "liu(", "golay(", "pair(", "phases=", "pi=", "none", "true", '"++-"'),
    *("0", "3", "4", "2.5", "1e308", "9" * 39),
]


def test_nothing_but_a_zcaq_error_escapes():
    draw = random.Random(0)
    for _ in range(1500):
        text = draw.choice(["quad(liu(6, pi=[1, 2, 3]), golay(3))", 'pair("++-", "+ j +")'])
        start = draw.randrange(len(text))
        text = text[:start] + draw.choice(PIECES) + text[start + draw.randrange(4) :]
        try:
            codes = zcaq.build(text)
        except zcaq.ZcaqError as error:
            refusal = error
        else:
            refusal = None
            assert zcaq.build(str(codes.recipe)) == codes
        assert not isinstance(refusal, zcaq.PluginError), text
