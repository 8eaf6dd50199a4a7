"""The rules for a metric. Each yields its faults."""

import inspect
from collections.abc import Iterator, Mapping
from functools import partial
from numbers import Number

import numpy as np

from zcaq_core.model.codes import Codes
from zcaq_core.model.errors import PluginError, ZcaqError, shorten
from zcaq_core.registry.calls import evaluated
from zcaq_core.registry.names import Entry
from zcaq_core.registry.registry import Registry
from zcaq_core.registry.running import running
from zcaq_core.testing.trials import (
    Trial,
    attempt,
    awkward_inputs,
    calls_of,
    changed_input,
    same,
)


def values(registry: Registry, entry: Entry) -> Iterator[str]:
    """On any set it gives a value that a report can hold, or `None`, or a refusal."""
    accepted, refused = set(), {}
    for codes, trial in _trials(registry, entry):
        if isinstance(trial.result, PluginError):
            yield f"{trial} of {codes.recipe} must give a value or None, but: {trial.result}"
        elif isinstance(trial.result, ZcaqError):
            refused[trial.call] = trial.result
        elif not _reportable(trial.result):
            yield (
                f"{trial} of {codes.recipe} gives {shorten(repr(trial.result))}. "
                "Give numbers, text, lists, arrays or dicts; and None, not nan, for no value."
            )
        else:
            accepted.add(trial.call)
    for call in (call for call in refused if call not in accepted):
        yield f"{call} refuses every set; give None where it does not apply: {refused[call]}"


def repeats(registry: Registry, entry: Entry) -> Iterator[str]:
    """Equal sets give equal values."""
    for (codes, first), (_, second) in zip(
        *(list(_trials(registry, entry)) for _ in range(2)), strict=True
    ):
        if _reportable(first.result) and not same(first.result, second.result):
            yield (
                f"{first} of {codes.recipe} gives {shorten(repr(first.result))}, and then "
                f"{shorten(repr(second.result))}. Make the seed of any random choice a parameter."
            )


def inputs(registry: Registry, entry: Entry) -> Iterator[str]:
    """The set and the lists that it is given are the same afterwards."""
    function = entry.descriptor.function
    for call in calls_of(registry, entry):
        given = entry.descriptor.parameters.bind(call.name, *evaluated(call, registry.build))
        for codes in awkward_inputs(entry):
            try:
                with running(entry):
                    bound = inspect.signature(function).bind(codes, *given.args, **given.kwargs)
                    changed = changed_input(function, bound)
            except ZcaqError:
                continue
            if changed:
                yield f"{call} of {codes.recipe} changes its argument {changed}; work on a copy."


RULES = (values, repeats, inputs)


def _trials(registry: Registry, entry: Entry) -> Iterator[tuple[Codes, Trial[object]]]:
    for call in calls_of(registry, entry):
        for codes in awkward_inputs(entry):
            yield codes, attempt(partial(registry.measure, codes), call)


def _reportable(value: object) -> bool:
    if isinstance(value, Mapping):
        return all(map(_reportable, value.values()))
    if isinstance(value, list | tuple):
        return all(map(_reportable, value))
    if isinstance(value, np.ndarray | np.generic):
        return _reportable(value.tolist())
    return value is None or isinstance(value, str) or (isinstance(value, Number) and value == value)
