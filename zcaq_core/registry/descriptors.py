"""What the hooks hand over: a plain function, and the little that its signature cannot say."""

import inspect
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar

import attrs

from zcaq_core.model.claims import Offer
from zcaq_core.model.errors import ZcaqError
from zcaq_core.model.recipe import CONSTANTS, NAME, Recipe
from zcaq_core.registry.parameters import Parameters, parameters_of

RECIPES = "seed or constructor"


def _texts(examples: Sequence[str]) -> tuple[str, ...]:
    return (str(examples),) if isinstance(examples, str | Recipe) else tuple(map(str, examples))


@attrs.frozen(eq=False, slots=False)
class Descriptor:
    """A named function. Its signature and docstring describe its parameters.

    The class variables hold all that the rest of the core needs to know of a kind of descriptor.
    """

    kind: ClassVar[str]
    hook: ClassVar[str]
    # Names are unique within a namespace, and its members get the same conformance checks.
    namespace: ClassVar[str]
    # How many of the function's first parameters zcaq fills in, and whether it may print.
    supplied: ClassVar[int] = 0
    prints: ClassVar[bool] = False

    function: Callable[..., Any]
    name: str = attrs.field(kw_only=True)

    @name.default
    def _name_of_function(self) -> str:
        return getattr(self.function, "__name__", "")

    def __attrs_post_init__(self) -> None:
        if not callable(self.function):
            raise ZcaqError(f"a {self.kind} needs a function, got {self.function!r}.")
        well_formed = isinstance(self.name, str) and re.fullmatch(NAME, self.name)
        if not well_formed or self.name.lower() in CONSTANTS:
            raise ZcaqError(
                f"{self.name!r} cannot name a {self.kind}: give name= with letters, digits and _."
            )

    @property
    def parameters(self) -> Parameters:
        """The parameters that a user can give."""
        return parameters_of(self.function, self.supplied)

    @property
    def summary(self) -> str:
        """The first paragraph of the function's docstring, on one line."""
        return " ".join((inspect.getdoc(self.function) or "").partition("\n\n")[0].split())


@attrs.frozen(eq=False, slots=False)
class Provider(Descriptor):
    """A function that returns a set, or a recipe to build and record in place of its own call."""

    namespace = RECIPES
    size_names: ClassVar[tuple[str, ...]]

    offers: Callable[..., Iterable[Offer]] | None = attrs.field(
        default=None,
        kw_only=True,
        validator=attrs.validators.optional(attrs.validators.is_callable()),
    )
    examples: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=_texts)
    multiplies: bool = attrs.field(default=False, kw_only=True)


class SeedProvider(Provider):
    """A family of sequences.

    Args:
        function: Returns the set. A parameter called ``length`` is the length of its sequences.
        name: Its name in recipes; by default the function's.
        offers: ``offers(length, phases)`` yields what it could build, best first. Left out, a
            function that needs only ``length`` is tried at that length and measured.
        examples: Cheap recipes, which ``zcaq list`` shows and the conformance checks build.
        multiplies: Whether the sizes of the sets that it takes multiply to give its own. A result
            past the limit is then refused before they are built.
    """

    kind = "seed"
    hook = "zcaq_seed_providers"
    size_names = ("length",)


class ArrayConstructor(Provider):
    """A way to make a set of arrays.

    As `SeedProvider`, with ``rows`` and ``columns`` in place of ``length``. A parameter
    annotated `CodeSet` takes another recipe.
    """

    kind = "constructor"
    hook = "zcaq_array_constructors"
    size_names = ("rows", "columns")


@attrs.frozen(eq=False, slots=False)
class Metric(Descriptor):
    """A measurement: ``function(codes, ...)`` returns it, or `None` where it does not apply.

    Args:
        function: Takes a `CodeSet`, and then any parameters of its own.
        name: Its name; by default the function's.
        examples: Cheap calls such as ``"ber(ebn0_db=4)"``, for a metric with required parameters.
    """

    kind = namespace = "metric"
    hook = "zcaq_metrics"
    supplied = 1

    examples: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=_texts)


class Command(Descriptor):
    """A subcommand. Its flags come from the signature, and the text that it returns is printed."""

    kind = namespace = "command"
    hook = "zcaq_commands"
    prints = True


DESCRIPTORS: tuple[type[Descriptor], ...] = (SeedProvider, ArrayConstructor, Metric, Command)
