"""Arguments, recorded recipes, claims and offers."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Literal

import numpy as np
import pytest

import zcaq_core as zcaq
from zcaq_core import CodeSet, Offer

pytestmark = pytest.mark.usefixtures("registry")


def ones(length):
    return CodeSet.from_values(np.ones((2, length)))


def provide(function, name="mine", **options):
    zcaq.register(zcaq.SeedProvider(function, name=name, **options))


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ("liu(25)", "liu: length must be 3 * 2**n, got 25. The nearest are 24 and 48."),
        ("lui(24)", "there is no seed or constructor called 'lui'. Did you mean liu?"),
        ("Golay(8)", "Did you mean golay"),
        ("pmepr(8)", "It is a metric."),
        ("golay()", "'length'. The call is golay(length, phases=none"),
        ("golay(8, 2, 1)", "too many positional arguments"),
        ("golay(8, phase=2)", "there is no parameter 'phase'. Did you mean phases?"),
        ("golay(0)", "length must be at least 1, got 0."),
        ("golay(2.5)", "length must be a whole number, got 2.5."),
        ("golay(true)", "length must be a whole number, got true."),
        ("golay(8, phases=1)", "phases must be a whole number from 2 up"),
        ("liu(6, pi=[1, 'a'])", "pi must be a list in which each item is a whole number"),
        ("quad(24, 32)", "zcp must be a set, such as golay(8), got 24."),
        ("pair(a.txt, b)", "must be text in quotes"),
        ("golay(1e9)", "2 x 1,000,000,000 entries is past the limit"),
        ("golay(1e308)", "2 x over 10**18 entries is past the limit"),
        ("quad(golay(3), golay(2), phases=2)", "phases=2 does not allow that"),
    ],
)
def test_a_wrong_length_name_or_argument_exits_2_and_says_what_would_work(recipe, message, cli):
    status, out, err = cli("build", recipe)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("recipe", "error"),
    [
        ("product(slow(4), glay(4))", "no seed or constructor"),
        ("product(slow(4), golay(4, 2, 1))", "too many"),
        ("product(slow(4))", "missing"),
        ("product(slow(4), slow(1e9))", "past the limit"),
        ("product(slow(1e8), slow(1e8))", "past the limit"),
        ("product(product(slow(1e3), slow(1e3)), slow(1e3))", "past the limit"),
    ],
)
def test_a_fault_is_found_before_anything_is_built(recipe, error):
    provide(lambda length: pytest.fail("it was built"), "slow")
    provide(lambda first, second: first, "product", multiplies=True)
    with pytest.raises(zcaq.ZcaqError, match=error):
        zcaq.build(recipe)


def test_every_way_to_ask_records_the_same_recipe():
    liu, golay = zcaq.seed("liu", np.int64(6)), zcaq.seed("golay", length=2.0, phases=None)
    for codes in (
        zcaq.construct("quad", liu, golay),
        zcaq.construct("quad", gcp=zcaq.Recipe.parse("golay(2)"), zcp=liu),
        zcaq.build("quad(gcp=golay(length=2), zcp=liu(6.0))"),
    ):
        assert str(codes.recipe) == "quad(liu(6), golay(2))"


def test_bare_entries_as_an_input_are_recorded_typed_out():
    codes = zcaq.construct("quad", [[1, 1], [1, -1]], np.array([[1], [1j]]))
    assert zcaq.build(str(codes.recipe)) == codes


def test_arguments_arrive_as_they_are_annotated():
    seen = []

    def mine(
        a: float, b: list[int], c: Sequence[int], d: np.ndarray, e: Path, f: Literal["x"] | bool
    ):
        seen.append([a, b, c, d.tolist(), e, f])
        return ones(1)

    provide(mine)
    zcaq.build(str(zcaq.seed("mine", 1, (2.0,), np.array([3]), [4], "p", "x").recipe))
    assert repr(seen) == repr([[1.0, [2], (3,), [4], Path("p"), "x"]] * 2)
    with pytest.raises(zcaq.ZcaqError, match='f must be "x" or true or false, got "y"'):
        zcaq.build('mine(1, [], [], [], "p", "y")')


def test_the_recipe_holds_what_was_given_and_not_what_the_function_left():
    def mine(signs: list[int]):
        signs.reverse()
        return [signs]

    provide(mine)
    assert str(zcaq.build("mine([1, -1])").recipe) == "mine([1, -1])"


def test_an_argument_with_no_spelling_leaves_the_entries_as_the_recipe():
    provide(lambda rule: [[rule(0), rule(1)], [1, 1]])
    assert str(zcaq.seed("mine", lambda k: (-1) ** k).recipe) == 'pair("+-", "++")'


def test_a_provider_that_hands_on_is_recorded_as_what_it_chose():
    provide(lambda length: zcaq.Recipe.call("liu", length))
    codes = zcaq.build("quad(mine(6), golay(2))")
    assert str(codes.recipe) == "quad(liu(6), golay(2))"
    assert "mine" in [source.plugin for source in codes.provenance]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (
            lambda length: ones(length).claiming(zone=2),
            "the correlation sum at shift 1 is 6, not 0",
        ),
        (lambda length: ones(length).claiming(zone=5), "claims zone 5, which does not fit"),
        (lambda length: ones(length).claiming(pmepr_bound=3.999999), "but it is 4"),
        (lambda length: ones(length + 1), "was asked for size 4"),
        (lambda length, phases: [[1j] * length], "was limited to 2 phases"),
    ],
)
def test_a_broken_promise_names_the_plugin(function, message):
    provide(function)
    with pytest.raises(zcaq.ClaimError, match=r"mine \(from local sha256:\w+\) broke") as caught:
        zcaq.build("quad(mine(4, phases=2), golay(2))")
    assert message in str(caught.value)
    assert caught.value.exit_status == 1


def test_an_offer_is_a_promise_too():
    provide(ones, offers=lambda length: [Offer(f"mine({length})", zone=length)])
    with pytest.raises(zcaq.ClaimError, match="claims zone 3"):
        zcaq.build("mine(3)")


def test_entries_of_1_are_in_every_alphabet():
    provide(lambda length, phases: ones(length))
    assert zcaq.build("mine(2, phases=3)") == ones(2)


def test_a_seed_with_no_offers_is_tried_and_measured():
    def mine(length, /):
        if length % 6:
            raise zcaq.UnavailableError(f"length must be a multiple of 6, got {length}.")
        return zcaq.seed("liu", length)

    provide(mine)
    assert zcaq.offers(12, name="mine") == [Offer("mine(12)", zone=8, pmepr_bound=10 / 3)]
    assert zcaq.offers(11, name="mine") == zcaq.offers(12, 3, name="mine") == []
    with pytest.raises(zcaq.UnavailableError, match=r"got 11\. The nearest are 6 and 12\.$"):
        zcaq.build("mine(11)")


def test_a_refusal_from_further_in_suggests_the_outer_family_s_lengths():
    def doubled(length):
        if length % 2:
            raise zcaq.UnavailableError("length must be even.")
        return zcaq.algebra.concatenate(*[zcaq.seed("liu", length // 2)] * 2)

    provide(doubled)
    with pytest.raises(zcaq.UnavailableError, match=r"For mine, the nearest are 12 and 24\.$"):
        zcaq.build("mine(16)")


def test_offers_in_the_wrong_alphabet_are_passed_over_even_if_they_never_end():
    def offers(length):
        yield Offer("golay(3)", zone=1, phases=4)
        yield Offer("liu(3)", zone=1)
        while True:
            yield Offer("golay(3)", zone=1, phases=4)

    provide(ones, offers=offers)
    assert zcaq.offers(3, 2, name="mine", limit=5) == [Offer("liu(3)", zone=1)]


@pytest.mark.parametrize("junk", ["golay(4)", Offer("golay(4)", zone=5), Offer("x", zone=(1, 1))])
def test_junk_offers_are_left_out(junk):
    provide(ones, offers=lambda length: [junk])
    with pytest.raises(zcaq.PluginError):
        zcaq.offers(4, name="mine")
    assert junk not in zcaq.offers(4)


def test_a_seed_may_ask_what_there_is_at_its_own_length(caplog):
    provide(lambda length: zcaq.build(zcaq.offers(length)[0]))
    provide(lambda length: zcaq.seed("golay", length), "tried")
    assert "tried" not in [source.plugin for source in zcaq.build("mine(4)").provenance]
    assert caplog.text == ""


def test_a_metric_s_parameters_are_checked():
    codes = zcaq.build("golay(4)")
    assert zcaq.measure(codes, "pmepr(samples=1)") == zcaq.measure(codes, "pmepr", samples=1) == 1
    with pytest.raises(zcaq.ZcaqError, match="Did you mean oversample"):
        zcaq.measure(codes, "pmepr", oversampling=4)


def test_threads_can_share_a_registry_from_its_first_use():
    with ThreadPoolExecutor(4) as pool:
        built = list(pool.map(zcaq.Registry().build, ["quad(liu(6), golay(2))", "liu(3)"] * 4))
    assert [len(codes.provenance) for codes in built] == [3, 1] * 4


@pytest.mark.parametrize(
    "later", [{"note": "x"}, {"pmepr_bound": 4}, {"zone": 1}, {"zone": 2, "pmepr_bound": 9}]
)
@pytest.mark.parametrize("false", [{"zone": 12}, {"pmepr_bound": 2}])
def test_a_later_claim_does_not_hide_a_false_one(registry, false, later):
    zcaq.register(
        zcaq.SeedProvider(
            lambda: zcaq.build("liu(12)").claiming(**false).claiming(**later), name="f"
        )
    )
    with pytest.raises(zcaq.ClaimError):
        zcaq.build("f()")
