"""Run a plugin's function: check the arguments, contain its faults, and label what it returns."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import attrs

from zcaq_core.model.alphabet import require_phases, within
from zcaq_core.model.claims import Offer, Size, Source
from zcaq_core.model.codeset import CodeSet, as_codeset, describe
from zcaq_core.model.errors import (
    ClaimError,
    LimitError,
    PluginError,
    UnavailableError,
    ZcaqError,
    shorten,
)
from zcaq_core.model.limits import MAX_RECIPE_DEPTH, require_entries
from zcaq_core.model.recipe import Recipe, Value
from zcaq_core.registry.descriptors import Provider
from zcaq_core.registry.loading import explain
from zcaq_core.registry.names import Entry
from zcaq_core.registry.parameters import parameters_of
from zcaq_core.registry.promises import broken_claim, broken_size, requested_size

# One set of sources for each provider that is running, the outermost first.
_running: ContextVar[tuple[set[Source], ...]] = ContextVar("running", default=())


@contextmanager
def speaking_for(entry: Entry) -> Iterator[None]:
    """Put the function's name on its refusals, and turn its crashes into `PluginError`."""
    name = entry.descriptor.name
    try:
        yield
    except ZcaqError as error:
        if not isinstance(error, PluginError) and not str(error).startswith(f"{name}: "):
            error.args = (f"{name}: {error}",)
        raise
    except BrokenPipeError:
        raise
    except MemoryError:
        raise LimitError(f"{name}: there is not enough memory for this.") from None
    except (Exception, SystemExit) as error:
        raise PluginError(f"{entry} failed with {explain(error)}") from error


def credit(sources: Sequence[Source]) -> None:
    """Count these plugins in the provenance of whatever is being built at the moment."""
    if running := _running.get():
        running[-1].update(sources)


@attrs.frozen
class Call:
    """A provider with arguments that fit it."""

    entry: Entry
    name: str
    bound: inspect.BoundArguments
    size: Size | None
    phases: int | None

    @classmethod
    def of(
        cls, entry: Entry, name: str, args: Sequence[object], keywords: Mapping[str, object]
    ) -> "Call":
        """Check the arguments. ``phases`` is allowed even where the function does not take it."""
        provider = entry.descriptor
        assert isinstance(provider, Provider)
        with speaking_for(entry):
            parameters = parameters_of(provider.function)
            keywords = dict(keywords)
            phases = None if "phases" in parameters.named else keywords.pop("phases", None)
            bound = parameters.bind(name, args, keywords)
            phases = bound.arguments.get("phases", phases)
            if size := requested_size(provider.size_names, bound.arguments):
                for key, side in zip(provider.size_names, size, strict=True):
                    if side < 1:
                        raise UnavailableError(f"{key} must be at least 1, got {side}.", ())
                require_entries(2, *size)
            return cls(entry, name, bound, size, None if phases is None else require_phases(phases))

    def run(self) -> CodeSet | Recipe:
        """Return the checked and labelled set, or the recipe that the provider hands on to."""
        if len(_running.get()) > 2 * MAX_RECIPE_DEPTH:
            raise PluginError(f"{self.entry} calls itself without end.")
        inputs = list(_sets_in(list(self.bound.arguments.values())))
        sources = {self.entry.source, *(s for each in inputs for s in each.provenance)}
        token = _running.set((*_running.get(), sources))
        try:
            with speaking_for(self.entry):
                result = self.entry.descriptor.function(*self.bound.args, **self.bound.kwargs)
        finally:
            _running.reset(token)
        if isinstance(result, Recipe):
            return result
        try:
            codes = as_codeset(result)
        except ZcaqError as error:
            raise PluginError(f"{self.entry} did not return a set: {error}") from None
        notes = dict.fromkeys([*(note for each in inputs for note in each.notes), *codes.notes])
        return attrs.evolve(
            codes, recipe=self.recipe(), provenance=tuple(sorted(sources)), notes=tuple(notes)
        )

    def check(self, codes: CodeSet, offer: Offer | None = None) -> None:
        """Raise an error if ``codes`` is not what was asked for, or not what was promised."""
        problem = broken_size(codes, self.size) or broken_claim(codes, codes.claim)
        problem = problem or (broken_claim(codes, offer) if offer else None)
        if not problem and not within(codes.phases, self.phases):
            if "phases" not in self.bound.arguments:
                raise UnavailableError(
                    f"{self.name}: this gives {describe(codes)}, and phases={self.phases} "
                    "does not allow that.",
                    (),
                )
            problem = f"was limited to {self.phases} phases, but gave {describe(codes)}"
        if problem:
            call = shorten(str(self.recipe() or self.name), 200)
            raise ClaimError(f"{self.entry} broke its promise: {call} {problem}.")

    def recipe(self) -> Recipe | None:
        """Return the call in one spelling: required arguments by position, the rest by name."""
        parameters = self.bound.signature.parameters
        variadic = any(
            parameters[k].kind is inspect.Parameter.VAR_POSITIONAL for k in self.bound.arguments
        )
        args: list[object] = []
        keywords: dict[str, object] = {}
        for key, value in self.bound.arguments.items():
            p = parameters[key]
            if p.kind is p.VAR_POSITIONAL:
                args += value
            elif p.kind is p.VAR_KEYWORD:
                keywords |= value
            elif p.kind is p.POSITIONAL_ONLY or (
                p.kind is not p.KEYWORD_ONLY and (variadic or p.default is p.empty)
            ):
                args.append(value)
            elif not (value is None and p.default is None):
                keywords[key] = value
        try:
            return Recipe.call(
                self.name, *map(_recorded, args), **{k: _recorded(v) for k, v in keywords.items()}
            )
        except ZcaqError:
            # An argument given from Python has no spelling, so the entries will stand for it.
            return None


def evaluated(
    recipe: Recipe, build: Callable[[Recipe], CodeSet]
) -> tuple[list[Any], dict[str, Any]]:
    """Return a recipe's arguments, with each inner recipe built."""

    def value_of(value: Value) -> object:
        if isinstance(value, tuple):
            return tuple(map(value_of, value))
        return build(value) if isinstance(value, Recipe) else value

    return [value_of(v) for v in recipe.args], {key: value_of(v) for key, v in recipe.keywords}


def _sets_in(value: object) -> Iterator[CodeSet]:
    if isinstance(value, CodeSet):
        yield value
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _sets_in(item)


def _recorded(value: object) -> object:
    if isinstance(value, list | tuple):
        return [_recorded(item) for item in value]
    return (value.recipe or value) if isinstance(value, CodeSet) else value
