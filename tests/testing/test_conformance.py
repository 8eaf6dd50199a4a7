"""Every bundled plugin passes the conformance checks, and every check can fail."""

import itertools

import numpy as np
import pytest

import zcaq_core as zcaq
from zcaq_core import (
    ArrayConstructor,
    CodeSet,
    Command,
    Figure,
    Format,
    Metric,
    Offer,
    SeedProvider,
    StudyOutput,
)
from zcaq_core.testing import check_plugin, parametrize_checks


@parametrize_checks("zcaq")
def test_the_bundled_plugins(check):
    check()


def sound(length):
    zcaq.require_length(length, [2, 4, 8], "2, 4 or 8")
    return zcaq.seed("golay", length)


def ones(length):
    return CodeSet.from_values(np.ones((2, length)))


def seed(function, **options):
    return SeedProvider(function, name="mine", **options)


def offering(**promises):
    promises = {"recipe": "liu(6)", "zone": 4} | promises
    return seed(sound, offers=lambda length: [Offer(**promises)] * (length == 6))


def refusing(error):
    def mine(length):
        if length == 5:
            raise error
        return ones(length)

    return seed(mine)


def tamper(codes: CodeSet):
    codes._data.flags.writeable = True
    codes._data[...] = 0
    return 0


def popping(length, signs: list[int]):
    return ones(length) if signs.pop() else None


def pair_only(pair: CodeSet):
    a, b = pair
    return [np.outer(a, b)]


def refuse(codes):
    raise zcaq.ZcaqError("never.")


def unparsable(x: "NoSuchType"):  # noqa: F821
    pass


ticks = itertools.count()
drift = np.random.default_rng(0)

FAULTS = {
    "zone": (
        seed(lambda length: ones(length).claiming(zone=min(length, 1 + length // 7))),
        "claims: .*mine\\(7\\) claims zone 2, but the correlation sum at shift 1 is 12, not 0",
    ),
    "zone of arrays": (
        ArrayConstructor(
            lambda rows, columns: CodeSet.from_values(np.ones((1, rows, columns))).claiming(
                zone=(rows, 1)
            ),
            name="mine",
        ),
        r"claims: .*mine\(2, 1\) claims zone 2x1, but the correlation sum at shift \(1, 0\) is 1",
    ),
    "bound": (
        seed(lambda length: ones(length).claiming(pmepr_bound=5)),
        r"claims: .*mine\(6\) claims a PMEPR of at most 5, but it is 6",
    ),
    "length": (seed(lambda length: ones(length + length % 2)), "claims: .*was asked for size 1"),
    "alphabet": (
        seed(lambda length, phases=4: [[1j] * length]),
        r"claims: .*mine\(1, phases=2\) was limited to 2 phases",
    ),
    "example fails": (seed(sound, examples=["mine(3)"]), r"claims: the example mine\(3\) fails"),
    "example of another": (seed(sound, examples=["liu(3)"]), "claims: .* does not call it"),
    "offered zone": (offering(zone=5), "offers: at size 6 .*at shift 4"),
    "offered bound": (offering(pmepr_bound=1), "offers: .*PMEPR of at most 1"),
    "offered count": (offering(count=4), "offers: .*offers a set of 4"),
    "offered alphabet": (offering(recipe="golay(6)"), "offers: .*offers 2 phases"),
    "offered size": (
        offering(recipe="golay(4)"),
        "offers: .*which is 2 binary sequences of length 4",
    ),
    "offer unbuildable": (offering(recipe="mine(6)"), r"offers: .*mine\(6\), which fails"),
    "offers crash": (seed(sound, offers=lambda length: 1 / 0), "offers: .*ZeroDivisionError"),
    "offers vary": (
        seed(sound, offers=lambda length: [Offer("mine(2)", zone=1, pmepr_bound=next(ticks))]),
        "offers: .*change from call to call",
    ),
    "crash": (refusing(ValueError("no")), r"refusals: mine\(length=5\) must build or raise"),
    "wrong error": (refusing(zcaq.ZcaqError("no")), "refusals: .*zcaq.UnavailableError"),
    "false advice": (refusing(zcaq.UnavailableError("no", [5])), "refusals: .*refuses too"),
    "crash on a set": (
        ArrayConstructor(pair_only, name="mine"),
        r'refusals: mine\(pair=entries\("\+\+\+-\+"\)\) must build or raise',
    ),
    "crash at a size": (
        seed(lambda length, k: ones(length + 0 // (length - 3)), examples=["mine(2, 1)"]),
        r"refusals: mine\(length=3, k=1\)",
    ),
    "random": (
        seed(lambda length: drift.choice([1, -1], (2, length))),
        "repeats: .*another result the second time",
    ),
    "input list": (
        seed(popping, examples=["mine(2, [1])"]),
        r"inputs: mine\(2, \[1\]\) changes its argument signs",
    ),
    "metric crash": (Metric(lambda codes: codes.shape[1], name="mine"), "values: .*IndexError"),
    "metric nan": (Metric(lambda codes: [np.nan], name="mine"), r"values: .*gives \[nan\]"),
    "metric junk": (Metric(lambda codes: object(), name="mine"), "values: .*gives <object"),
    "metric refuses": (Metric(refuse, name="mine"), "values: .*refuses every set"),
    "metric random": (Metric(lambda codes: drift.random(), name="mine"), "repeats: .*and then"),
    "metric input": (Metric(tamper, name="mine"), "inputs: .*changes its argument codes"),
    "flags": (Command(unparsable, name="mine"), "flags: .*NoSuchType"),
    "format gives text": (Format("mine", write=lambda codes: "++"), "writes: .*must return bytes"),
    "format refuses": (Format("mine", write=refuse), "writes: .*refuses to write every set"),
    "format loses": (
        Format("mine", read=lambda data: [[1, 1]], write=lambda codes: b"++"),
        r"reads_back: .*reads that back as entries",
    ),
    "format crash": (Format("mine", read=lambda data: 1 / 0), "refusals: .*ZeroDivisionError"),
    "figure crash": (Figure(lambda codes, ax: codes.shape[1], name="mine"), "draws: .*IndexError"),
    "figure label": (
        Figure(lambda codes, ax: ax.set_title(r"$\nosuch$"), name="mine"),
        "draws: .*cannot be saved",
    ),
    "output text": (StudyOutput(lambda results: {"a.md": ""}, name="mine"), r"files: .*encode"),
    "output undeclared": (
        StudyOutput(lambda results: {"a.md": b""}, name="mine", files=["*.txt"]),
        "files: it gives a.md",
    ),
}


@pytest.mark.parametrize(("plugin", "message"), FAULTS.values(), ids=FAULTS)
def test_each_check_can_fail(plugin, message):
    sizes = [*range(1, 9), (1, 1), (2, 1)]
    with pytest.raises(zcaq.NotMetError, match=f"mine, {message}"):
        check_plugin(plugin, sizes=sizes)


def test_a_recipe_that_builds_something_else_is_caught(registry):
    # It says that it chose flip(2), whose result depends on who calls it.
    inside = []

    def flip(length):
        return ones(length) if inside and inside.pop() else sound(length)

    def mine(length):
        inside.append(True)
        return zcaq.Recipe.call("flip", length)

    zcaq.register(flip)
    with pytest.raises(zcaq.NotMetError, match=r"1 conformance.*\n.*recipes: .*something else"):
        check_plugin(mine, sizes=[2])


def test_a_sound_plugin_passes_and_is_not_left_registered(registry, caplog):
    check_plugin(sound)
    assert caplog.text == ""
    with pytest.raises(zcaq.ZcaqError, match="no seed or constructor"):
        zcaq.build("sound(2)")


def test_what_cannot_be_tried_is_said_to_be_skipped(caplog):
    check_plugin(seed(lambda key: ones(2)))
    assert "mine, claims was skipped: nothing could be built" in caplog.text


def test_the_parametriser_fails_and_skips_as_pytest_does():
    def cases(plugin):
        return {case.id: case.values[0] for case in parametrize_checks(plugin, sizes=5).args[1]}

    with pytest.raises(pytest.fail.Exception, match="ValueError"):
        cases(refusing(ValueError()))["mine-refusals"]()
    with pytest.raises(pytest.skip.Exception):
        cases(seed(lambda key: ones(2)))["mine-claims"]()


def test_a_file_that_does_not_load_fails_and_an_unknown_name_is_an_error(tmp_path):
    (tmp_path / "bad.py").write_text("import no_such_module")
    with pytest.raises(zcaq.NotMetError, match=r"bad\.py, loads: ModuleNotFoundError"):
        check_plugin(str(tmp_path / "bad.py"))
    with pytest.raises(zcaq.ZcaqError, match="Did you mean liu"):
        check_plugin("lui")
