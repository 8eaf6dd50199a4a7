"""What a release promises: its names, signatures, flags and JSON keys, and the entries of recipes.

Add to data/pinned.json when the public surface grows, and never change or remove what is there.
Running this file prints the surface as it is now.
"""

import hashlib
import importlib
import inspect
import json
import re
from pathlib import Path

import numpy as np
import pytest

import zcaq_core as zcaq

PINNED = json.loads((Path(__file__).parent / "data" / "pinned.json").read_text())
MODULES = [
    "zcaq_core",
    "zcaq_core.algebra",
    "zcaq_core.commands",
    "zcaq_core.plots",
    "zcaq_core.testing",
    "zcaq_plugins.link",
]


def signature(function):
    """Spell the names, kinds and defaults of the parameters, without their types."""
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))


def describe(value):
    if value in (zcaq.algebra, zcaq.hookimpl):
        return type(value).__name__
    if not inspect.isclass(value):
        return signature(value)
    if issubclass(value, Exception):
        return f"{value.__base__.__name__}, exit status {value.exit_status}"
    members = {n: getattr(value, n) for n in dir(value) if n[0] != "_" and not hasattr(tuple, n)}
    methods = {n: signature(m) if inspect.isroutine(m) else "" for n, m in members.items()}
    # A set is made by its class methods, so its fields are not parameters that anyone may give.
    made = {} if value is zcaq.CodeSet else {"": re.sub("NOTHING", "...", signature(value))}
    return made | methods | ({"count": ""} if value in (zcaq.CodeSet, zcaq.Offer) else {})


def python_names():
    modules = map(importlib.import_module, MODULES)
    return {m.__name__: {n: describe(getattr(m, n)) for n in m.__all__} for m in modules}


def key_paths(value, path=""):
    if isinstance(value, dict):
        return {p for k, v in value.items() for p in {f"{path}{k}"} | key_paths(v, f"{path}{k}.")}
    return (
        {p for item in value for p in key_paths(item, path)} if isinstance(value, list) else set()
    )


def digest(codes):
    text = f"{codes.phases} {np.shape(codes)} {codes.digits.ravel().tolist()}"
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def test_the_python_names_and_signatures():
    assert python_names() == PINNED["python"]


def test_the_parameters_of_every_seed_constructor_and_metric(cli):
    listed = cli("list", "--json").json
    groups = ("seeds", "constructors", "metrics")
    usages = [e["usage"] for g in groups for e in listed[g] if e["distribution"] == "zcaq"]
    assert usages == PINNED["usages"]


@pytest.mark.parametrize("command", PINNED["flags"])
def test_the_flags_of_every_command(cli, command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    shown = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", cli(command, "--help").out))
    assert set(PINNED["flags"][command]) <= shown


@pytest.mark.parametrize("command", PINNED["json"])
def test_the_json_keys_of_every_command(cli, command, tmp_path):
    (tmp_path / "one.txt").write_text("+++-\n++-+\n")
    (tmp_path / "two.txt").write_text("+++- ++-+\n++- +-+\n")
    (tmp_path / "study.toml").write_text('recipes = ["golay({L})"]\n[grid]\nL = [2]\n')
    if command.startswith("search"):
        pytest.importorskip("numba")
    assert set(PINNED["json"][command]) <= key_paths(cli(*command.split(), "--json").json)


@pytest.mark.parametrize("recipe", PINNED["entries"])
def test_a_recorded_recipe_builds_the_same_entries(recipe):
    codes = zcaq.build(recipe)
    assert (str(codes.recipe), digest(codes)) == (recipe, PINNED["entries"][recipe])


def test_every_family_has_a_pinned_recipe():
    names = {usage.partition("(")[0] for usage in PINNED["usages"]}
    metrics = {
        e.descriptor.name for e in zcaq.Registry()._names.entries if e.descriptor.kind == "metric"
    }
    pinned = {recipe.partition("(")[0] for recipe in PINNED["entries"]}
    # These two are always recorded as other recipes.
    assert names - metrics - pinned == {"best", "file"}


if __name__ == "__main__":
    print(json.dumps(python_names(), indent=1))
