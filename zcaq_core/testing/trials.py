"""What the checks share: awkward sets, the examples of a function, and calls that are watched."""

import copy
import inspect
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from zcaq_core.model.codebook import Built, Codebook
from zcaq_core.model.codes import Codes
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import ZcaqError, shorten
from zcaq_core.model.recipe import Recipe, calls_in, literal
from zcaq_core.registry.names import Entry, Names
from zcaq_core.registry.registry import Registry, names_of

T = TypeVar("T")


class NothingToTryError(Exception):
    """A check has found no call that it could make. That is a skip, and never a pass."""


class Trial(NamedTuple, Generic[T]):
    """A call, and what it returned or raised."""

    call: Recipe
    result: T | ZcaqError

    def __str__(self) -> str:
        return shown(self.call)


def attempt(run: Callable[[Recipe], T], call: Recipe) -> Trial[T]:
    """Make a call, and keep its refusal or its fault as a result."""
    try:
        return Trial(call, run(call))
    except ZcaqError as error:
        return Trial(call, error)


def shown(call: Recipe) -> str:
    """Write a call so that it can be typed again, with its sets as their recipes."""

    def text(value: object) -> str:
        return str(value.recipe) if isinstance(value, Codes) else literal(value)

    parts = [*map(text, call.args), *(f"{key}={text(value)}" for key, value in call.keywords)]
    return shorten(f"{call.name}({', '.join(parts)})", 300)


def awkward_sets() -> tuple[CodeSet, ...]:
    """Return small sets of every kind that a user could hand to a plugin, Golay pairs first."""
    digits: list[tuple[Any, int]] = [
        ([[0, 0, 0, 1], [0, 0, 1, 0]], 2),
        ([[0, 0, 2], [0, 3, 0]], 4),
        ([[0], [0]], 2),
        ([[0, 0, 0, 0, 1], [0, 1, 1, 0, 0]], 2),
        ([[0, 1, 1, 2], [0, 2, 0, 1]], 3),
        ([[0, 0, 0, 1, 0]], 2),
        ([[0, 1], [1, 1], [0, 0]], 2),
        ([[[0, 0, 1], [0, 1, 0]], [[0, 3, 1], [2, 1, 0]]], 4),
    ]
    unrestricted = CodeSet.from_values(np.exp(1j * np.sqrt([[0, 1, 2], [3, 5, 7]])))
    # Zeros wherever they could do harm, QAM, and numbers on no grid. Only a function that declares
    # any_modulus is handed these.
    values: list[Any] = [
        [[1, 1, -1], [1, 0, 1]],
        [[1 + 3j, 1 + 1j, -3 - 1j], [3 - 1j, 3 + 3j, 1 - 3j]],
        [[0, 1j, 1], [0, 0, 0]],
        [[[0, 0], [1, 0], [-1, 0]], [[0, 0], [1, 1], [0, -1]]],
        np.sqrt(np.array([[2, 3, 5], [7j, 0, 11]])),
    ]
    wider = [CodeSet.from_values(each, any_modulus=True) for each in values]
    return (*(CodeSet.from_digits(*each) for each in digits), unrestricted, *wider)


def awkward_codebooks() -> tuple[Codebook, ...]:
    """Return small codebooks likewise, a complete complementary code first."""
    sets = awkward_sets()
    mates = Codebook.from_digits([[[0, 0], [0, 1]], [[1, 0], [1, 1]]], 2)
    # Users that are not orthogonal, a single user, arrays, and unrestricted phases.
    others = [[sets[0], sets[4], sets[0]], [sets[1]], [sets[7], sets[7]], [sets[1], sets[8]]]
    # Then users of unequal energy, with zeros and QAM.
    others.append([sets[9], sets[10], sets[11]])
    return (mates, *map(Codebook.from_values, others))


def awkward_inputs(entry: Entry) -> tuple[Built, ...]:
    """Return the awkward sets and codebooks that a metric or a figure may be handed."""
    takes = entry.descriptor.takes
    sets = () if takes == (Codebook,) else awkward_sets()
    books = awkward_codebooks() if Codebook in takes else ()
    return tuple(filter(entry.descriptor.suits, (*sets, *books)))


def calls_of(registry: Registry, entry: Entry) -> list[Recipe]:
    """Return the calls with which to try a metric or a figure."""
    calls = examples_of(entry, names_of(registry))
    if not calls and entry.descriptor.parameters.required:
        raise NothingToTryError("it needs parameters; give its descriptor some examples=.")
    return calls or [Recipe(names_of(registry).shortest(entry))]


@contextmanager
def quietly() -> Iterator[None]:
    """Hold back the notes on sets that no user asked for."""
    log = logging.getLogger("zcaq")
    before, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = before


def examples_of(entry: Entry, names: Names) -> list[Recipe]:
    """Return a function's examples, each of which must call it."""
    space, calls = entry.descriptor.namespace, []
    for text in getattr(entry.descriptor, "examples", ()):
        call = names.qualify_names(entry.source, Recipe.parse(text), space)
        if not any(entry in names.matches(space, each.name) for each in calls_in(call)):
            raise ZcaqError(f"the example {shorten(text, 200)} does not call it.")
        calls.append(call)
    return calls


def changed_input(function: Callable[..., object], bound: inspect.BoundArguments) -> str | None:
    """Call ``function`` on copies of its arguments, and name the first one that it changes."""
    given = inspect.BoundArguments(bound.signature, copy.deepcopy(bound.arguments))
    function(*given.args, **given.kwargs)
    return next(
        (k for k, value in bound.arguments.items() if not same(value, given.arguments[k])), None
    )


def same(left: Any, right: Any) -> bool:
    """Tell whether two arguments or results are equal to the last bit."""
    if isinstance(left, Codes):
        return bool(left == right and left.tolerance == right.tolerance)
    if isinstance(left, list | tuple) and isinstance(right, list | tuple):
        return len(left) == len(right) and all(map(same, left, right))
    if isinstance(left, dict) and isinstance(right, dict):
        return same(list(left.items()), list(right.items()))
    return bool(np.array_equal(left, right))


def spread(items: list[T], most: int) -> list[T]:
    """Return at most ``most`` items, evenly spaced, with the first and the last."""
    places = np.unique(np.linspace(0, len(items) - 1, min(most, len(items))).round())
    return [items[int(place)] for place in places]
