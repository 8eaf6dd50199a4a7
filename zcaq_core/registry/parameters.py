"""Read a function's parameters from its signature, and check arguments against them."""

import collections.abc
import inspect
import os
import types
import typing
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from numbers import Real
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from zcaq_core.model.claims import is_whole
from zcaq_core.model.codebook import Codebook, as_codebook
from zcaq_core.model.codes import Codes, describe
from zcaq_core.model.codeset import CodeSet, as_codeset
from zcaq_core.model.errors import ZcaqError, listing, shorten, suggestion
from zcaq_core.model.recipe import Recipe, literal

_NOUNS = {
    int: "a whole number",
    float: "a number",
    complex: "a number",
    bool: "true or false",
    str: "text in quotes",
    Path: "a path in quotes",
    os.PathLike: "a path in quotes",
    np.ndarray: "a list of numbers",
    collections.abc.Callable: "a Python function",
    CodeSet: "a set, such as golay(8)",
    Codebook: "a codebook, such as mates(golay(8))",
}
_LISTS = (list, tuple, collections.abc.Sequence, collections.abc.Iterable)
_UNIONS = (typing.Union, types.UnionType)


class _MismatchError(Exception):
    pass


class Parameters(NamedTuple):
    """The parameters that a user can give to a function."""

    signature: inspect.Signature
    hints: Mapping[str, Any]

    @property
    def named(self) -> dict[str, inspect.Parameter]:
        """Every parameter but ``*args`` and ``**keywords``."""
        parameters = self.signature.parameters.items()
        return {n: p for n, p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}

    @property
    def required(self) -> tuple[str, ...]:
        """The names that have no default."""
        return tuple(name for name, p in self.named.items() if p.default is p.empty)

    def usage(self, name: str) -> str:
        """Return the call with every parameter, in the syntax of a recipe."""
        parts = []
        for p in self.signature.parameters.values():
            if p.name not in self.named:
                parts.append(f"{p.name}...")
            elif p.default is p.empty:
                parts.append(p.name)
            else:
                parts.append(f"{p.name}={literal(p.default)}")
        return f"{name}({', '.join(parts)})"

    def takes(self, name: str) -> str:
        """Say what a parameter takes: ``a whole number``."""
        return _noun(self.hints.get(name, Any))

    def bind(
        self, name: str, args: Sequence[object], keywords: Mapping[str, object]
    ) -> inspect.BoundArguments:
        """Match arguments to parameters, and convert each to its annotated type.

        A recipe may stand for the set that it would build.
        """
        try:
            bound = self.signature.bind(*args, **keywords)
        except TypeError as error:
            unknown = [key for key in keywords if key not in self.signature.parameters]
            problem = f"{str(error).rstrip('.')}."
            if unknown:
                problem = (
                    f"there is no parameter {unknown[0]!r}.{suggestion(unknown[0], self.named)}"
                )
            raise ZcaqError(f"{problem} The call is {self.usage(name)}.") from None
        for key, value in bound.arguments.items():
            p = self.signature.parameters[key]
            if p.kind is p.VAR_POSITIONAL:
                bound.arguments[key] = tuple(self._checked(key, each) for each in value)
            elif p.kind is not p.VAR_KEYWORD and not (value is None and p.default is None):
                bound.arguments[key] = self._checked(key, value)
        return bound

    def _checked(self, name: str, value: object) -> object:
        hint = self.hints.get(name, Any)
        try:
            return _convert(value, hint)
        except _MismatchError:
            given = describe(value) if isinstance(value, Codes) else shorten(literal(value))
            raise ZcaqError(f"{name} must be {_noun(hint)}, got {given}.") from None


def parameters_of(function: Callable[..., Any], skip: int = 0) -> Parameters:
    """Return the parameters of ``function`` after the first ``skip``."""
    return (_read if isinstance(function, Hashable) else _read.__wrapped__)(function, skip)


@lru_cache(maxsize=512)
def _read(function: Callable[..., Any], skip: int) -> Parameters:
    signature = inspect.signature(function)
    kept = list(signature.parameters.values())[skip:]
    hints = {p.name: _resolved(p.annotation, function) for p in kept if p.annotation is not p.empty}
    # These names have a fixed meaning, whether or not the author wrote a type.
    hints = dict.fromkeys(("length", "rows", "columns", "phases"), int) | hints
    return Parameters(signature.replace(parameters=kept), hints)


def _resolved(annotation: object, function: Callable[..., Any]) -> object:
    """Evaluate a postponed annotation. One that names a type-checking import allows anything."""
    holder = types.SimpleNamespace(__annotations__={"value": annotation})
    try:
        scope = getattr(inspect.unwrap(function), "__globals__", {})
        return typing.get_type_hints(holder, scope)["value"]
    except Exception:
        return Any


def _convert(value: object, hint: Any) -> object:
    if type(value) is hint and hint in (int, str, CodeSet):
        return value
    origin, options = typing.get_origin(hint) or hint, typing.get_args(hint)
    if origin in _UNIONS:
        return _first_that_fits(value, options)
    if hint in (CodeSet, Codebook):
        return _codes(value, hint)
    if origin is np.ndarray:
        return _array(value)
    # A function gets the same types from Python as it would from the recipe that is recorded.
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if origin in _LISTS:
        items = _items(value, options)
        return items if origin is list else tuple(items)
    if hint in (int, float, complex):
        return _number(value, hint)
    if origin in (Path, os.PathLike):
        if not isinstance(value, str | os.PathLike):
            raise _MismatchError
        return Path(value)
    if origin is Literal and value not in options:
        raise _MismatchError
    if hint in (bool, str, type(None)) and not isinstance(value, hint):
        raise _MismatchError
    return value


def _first_that_fits(value: object, hints: Sequence[Any]) -> object:
    for hint in hints:
        with suppress(_MismatchError, ZcaqError):
            return _convert(value, hint)
    raise _MismatchError


def _codes(value: object, kind: type) -> object:
    if isinstance(value, np.ndarray | list | tuple):
        return as_codeset(value) if kind is CodeSet else as_codebook(value)
    if not isinstance(value, (Recipe, kind)):
        raise _MismatchError
    return value


def _items(value: object, hints: Sequence[Any]) -> list[object]:
    if isinstance(value, str) or not isinstance(value, Sequence):
        raise _MismatchError
    all_alike = len({*hints} - {...}) == 1
    return [_convert(item, hints[0] if all_alike else Any) for item in value]


def _array(value: object) -> object:
    if isinstance(value, Recipe):
        return value
    try:
        array = np.array(value)
    except ValueError:
        raise _MismatchError from None
    if array.dtype.kind not in "biufc":
        raise _MismatchError
    return array


def _number(value: object, kind: type) -> object:
    if kind is complex and isinstance(value, complex):
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise _MismatchError
    if kind is int and not is_whole(value):
        raise _MismatchError
    return value if kind is complex else kind(value)


def _noun(hint: Any) -> str:
    origin, options = typing.get_origin(hint) or hint, typing.get_args(hint)
    if origin in _UNIONS:
        nouns = {_noun(option): None for option in options if option is not type(None)}
        return listing(list(nouns), "or")
    if origin is Literal:
        return listing([literal(option) for option in options], "or")
    if origin in _LISTS:
        return f"a list in which each item is {_noun(options[0])}" if options else "a list"
    return _NOUNS.get(origin, "a value")
