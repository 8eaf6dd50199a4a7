"""Recipes: calls, names and literals, which are parsed and never evaluated."""

from __future__ import annotations

import itertools
import math
import os
import re
from collections.abc import Callable, Iterator, Sequence
from numbers import Integral, Real
from typing import NamedTuple, TypeAlias

import attrs
import numpy as np

from zcaq_core.model.errors import LimitError, ZcaqError, shorten
from zcaq_core.model.limits import (
    MAX_RECIPE_CHARACTERS,
    MAX_RECIPE_DEPTH,
    MAX_RECIPE_DIGITS,
    MAX_RECIPE_ITEMS,
)

Value: TypeAlias = "bool | int | float | str | Recipe | tuple[Value, ...] | None"

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_WORD = re.compile(rf"{NAME}(?:\.{NAME})?")
_TOO_LARGE = 10**MAX_RECIPE_DIGITS
CONSTANTS = {"true": True, "false": False, "none": None}


@attrs.frozen(repr=False)
class Recipe:
    """One call, whose arguments are literals or other recipes. ``str`` gives its text.

    Examples:
        >>> recipe = Recipe.parse("quad(liu(24), golay(32, phases = 2))")
        >>> recipe.name, str(recipe.args[1])
        ('quad', 'golay(32, phases=2)')
    """

    name: str
    args: tuple[Value, ...] = ()
    keywords: tuple[tuple[str, Value], ...] = ()

    @classmethod
    def call(cls, name: str, /, *args: object, **keywords: object) -> Recipe:
        """Write a call as a recipe.

        Args:
            name: The provider or metric.
            *args: Numbers, text, lists or other recipes.
            **keywords: The same, by name.

        Returns:
            The recipe ``name(*args, **keywords)``.

        Examples:
            >>> print(Recipe.call("liu", 12, pi=[2, 1, 3, 4]))
            liu(12, pi=[2, 1, 3, 4])
        """
        for word in (name, *keywords):
            if not isinstance(word, str) or not _WORD.fullmatch(word):
                raise ZcaqError(f"{shorten(repr(word))} cannot be a name in a recipe.")
        pairs = tuple((key, as_value(value)) for key, value in keywords.items())
        recipe = cls(name, tuple(map(as_value, args)), pairs)
        # Whatever is recorded must be readable again.
        depths = list(itertools.islice(_depths(recipe._values), MAX_RECIPE_ITEMS + 1))
        _require_room(max(depths, default=0), len(depths))
        return recipe

    @classmethod
    def parse(cls, text: str | Recipe) -> Recipe:
        """Read a recipe. Nothing in it is evaluated.

        Args:
            text: Its text, or a recipe, which is returned as it is.

        Returns:
            The recipe.

        Examples:
            >>> Recipe.parse("golay( 32 )").args
            (32,)
        """
        if isinstance(text, Recipe):
            return text
        if not isinstance(text, str):
            raise ZcaqError(f"a recipe is text such as 'golay(32)', got {shorten(repr(text))}.")
        return _Parser(text).recipe()

    @property
    def _values(self) -> tuple[Value, ...]:
        return (*self.args, *(value for _, value in self.keywords))

    def __str__(self) -> str:
        parts = [_spell(value) for value in self.args]
        parts += [f"{key}={_spell(value)}" for key, value in self.keywords]
        return f"{self.name}({', '.join(parts)})"

    def __repr__(self) -> str:
        return f"<Recipe {shorten(str(self), 200)}>"


def as_value(value: object, depth: int = 1) -> Value:
    """Return ``value`` as a literal that a recipe can hold."""
    if type(value) is int and abs(value) < _TOO_LARGE:
        return value
    _require_room(depth, len(value) if isinstance(value, list | tuple | range) else 0)
    if isinstance(value, np.ndarray | np.generic):
        _require_room(depth, value.size)
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if value is None or isinstance(value, bool | str | Recipe):
        return value
    if isinstance(value, Integral):
        if abs(int(value)) >= _TOO_LARGE:
            raise LimitError(f"a number in a recipe may have at most {MAX_RECIPE_DIGITS} digits.")
        return int(value)
    # A fraction such as 1/3 would be recorded as a different number.
    if isinstance(value, Real) and math.isfinite(value) and float(value) == value:
        return float(value)
    if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
        return tuple(as_value(item, depth + 1) for item in value)
    raise ZcaqError(
        f"a recipe holds finite numbers, text, lists and other recipes, not {shorten(repr(value))}."
    )


def parts(value: Value) -> Iterator[Value]:
    """Yield a value and everything inside it, at any depth.

    >>> [str(part) for part in parts(Recipe.parse('f(g(1), x="a")'))]
    ['f(g(1), x="a")', 'g(1)', '1', 'a']
    """
    yield value
    if isinstance(value, Recipe | tuple):
        for each in value._values if isinstance(value, Recipe) else value:
            yield from parts(each)


def calls_in(value: Value) -> list[Recipe]:
    """Return a recipe and every recipe inside it, at any depth."""
    return [part for part in parts(value) if isinstance(part, Recipe)]


def with_inputs_changed(recipe: Recipe, change: Callable[[Recipe], Recipe]) -> Recipe:
    """Apply ``change`` to the recipes among a call's arguments and the lists that they hold."""

    def changed(value: Value) -> Value:
        if isinstance(value, tuple):
            return tuple(map(changed, value))
        return change(value) if isinstance(value, Recipe) else value

    keywords = tuple((key, changed(value)) for key, value in recipe.keywords)
    return Recipe(recipe.name, tuple(map(changed, recipe.args)), keywords)


def _depths(values: tuple[Value, ...], depth: int = 1) -> Iterator[int]:
    """Yield how deep each value lies, with those inside lists and inner recipes."""
    for value in values:
        yield depth
        if isinstance(value, (tuple, Recipe)):
            yield from _depths(value._values if isinstance(value, Recipe) else value, depth + 1)


def _require_room(depth: int, items: int) -> None:
    if depth > MAX_RECIPE_DEPTH:
        raise LimitError(f"a recipe may nest at most {MAX_RECIPE_DEPTH} deep.")
    if items > MAX_RECIPE_ITEMS:
        raise LimitError(f"a recipe may have at most {MAX_RECIPE_ITEMS:,} arguments.")


def literal(value: object) -> str:
    """Write ``value`` as a recipe would, or failing that as Python does."""
    try:
        return _spell(as_value(value))
    except ZcaqError:
        return repr(value)


def _spell(value: Value) -> str:
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, tuple):
        return f"[{', '.join(map(_spell, value))}]"
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


# A backslash is an ordinary character, so Windows paths and LaTeX can be typed as they are.
# As in MATLAB, a doubled quote stands for a quote.
_TOKEN = re.compile(
    rf"""(?P<name>{_WORD.pattern})
      | (?P<number>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<text>(?:"[^"]*")++|(?:'[^']*')++)
      | (?P<mark>\S)""",
    re.VERBOSE,
)


class _Parser:
    def __init__(self, text: str) -> None:
        if len(text) > MAX_RECIPE_CHARACTERS:
            raise LimitError(f"a recipe may have at most {MAX_RECIPE_CHARACTERS:,} characters.")
        self.text = text
        self.tokens = (_Token(m.lastgroup or "", m[0], m.start()) for m in _TOKEN.finditer(text))
        self.end = _Token("end", "", len(text))
        self.token, self.ahead = next(self.tokens, self.end), next(self.tokens, self.end)
        self.items = 0

    def recipe(self) -> Recipe:
        if self.token.kind != "name":
            raise self.error("a name, as in quad(liu(24), golay(32))")
        recipe = self.call(depth=1)
        if self.token is not self.end:
            raise self.error("the end of the recipe")
        return recipe

    def call(self, depth: int) -> Recipe:
        name = self.take().text
        args: list[Value] = []
        keywords: dict[str, Value] = {}
        if self.token.text == "(":
            for _ in self.until(")"):
                if self.token.kind == "name" and self.ahead.text == "=":
                    if self.token.text in keywords:
                        raise self.error("each keyword only once")
                    key, _equals = self.take().text, self.take()
                    keywords[key] = self.value(depth)
                elif keywords:
                    raise self.error("name=value, since a keyword came before")
                else:
                    args.append(self.value(depth))
        return Recipe(name, tuple(args), tuple(keywords.items()))

    def value(self, depth: int) -> Value:
        self.items += 1
        _require_room(depth, self.items)
        kind, text, _ = self.token
        if kind == "name" and text.lower() in CONSTANTS:
            return CONSTANTS[self.take().text.lower()]
        if kind == "name":
            return self.call(depth + 1)
        if kind == "text":
            return self.take().text[1:-1].replace(text[0] * 2, text[0])
        if kind == "number":
            if len(text.lstrip("+-")) > MAX_RECIPE_DIGITS or not math.isfinite(float(text)):
                raise self.error(f"a finite number of at most {MAX_RECIPE_DIGITS} digits")
            self.take()
            return int(text) if text.lstrip("+-").isdigit() else float(text)
        if text in ("[", "("):
            return tuple(self.value(depth + 1) for _ in self.until("]" if text == "[" else ")"))
        unclosed = text in ("'", '"')
        raise self.error("a closing quote" if unclosed else "a number, quoted text or a recipe")

    def until(self, closing: str) -> Iterator[None]:
        """Step over an opening bracket, and pause at each item up to the ``closing`` one."""
        self.take()
        while self.token.text != closing:
            yield
            if self.token.text == ",":
                self.take()
            elif self.token.text != closing:
                hint = ' A list has commas. A sequence goes in quotes, as in "1 1i -1".'
                raise self.error(f"',' or '{closing}'", hint if closing == "]" else "")
        self.take()

    def take(self) -> _Token:
        taken, self.token, self.ahead = self.token, self.ahead, next(self.tokens, self.end)
        return taken

    def error(self, expected: str, hint: str = "") -> ZcaqError:
        found = "the end" if self.token is self.end else repr(shorten(self.token.text, 30))
        return ZcaqError(
            f"recipe {shorten(self.text)!r}, character {self.token.start + 1}: "
            f"expected {expected}, found {found}.{hint}"
        )
