"""Build and measure one point. This is all that a worker does, wherever it runs."""

from collections.abc import Iterable
from typing import NamedTuple

from zcaq_core.model.claims import Size
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import UnavailableError, ZcaqError, cause, size_text
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.calls import evaluated
from zcaq_core.registry.parameters import parameters_of
from zcaq_core.registry.registry import Registry
from zcaq_core.services.parallel.digests import file_digest
from zcaq_core.services.reports import standard_figures
from zcaq_core.services.studies.run.dependencies import Dependencies
from zcaq_core.services.studies.spec.plan import WILDCARDS, wildcards
from zcaq_core.services.studies.values import packed

OK, UNAVAILABLE, FAILED = STATUSES = ("ok", "unavailable", "failed")
# The result about the set itself is kept beside those of its metrics, under this name.
SET = ""

_LONGEST_RECIPE = 10_000


class Task(NamedTuple):
    """What to build and to measure.

    Attributes:
        provider: The name that the recipe's wildcard stands for, if it has one.
        files: The name and digest of each file that the recipe or a metric mentions.
    """

    recipe: str
    provider: str
    files: tuple[tuple[str, str], ...]
    metrics: tuple[str, ...]

    @property
    def request(self) -> str:
        """The key of its results."""
        return "\n".join([self.recipe, self.provider, *(digest for _, digest in self.files)])

    def __str__(self) -> str:
        return f"{self.recipe} for {self.provider}" if self.provider else self.recipe

    def changed_file(self) -> str | None:
        """Return the first of its files that is missing or different, as seen from here."""
        return next((name for name, digest in self.files if file_digest(name) != digest), None)


class Result(NamedTuple):
    """One metric of one set, or the facts of the set itself.

    Attributes:
        value: The packed value, or the packed reason why there is none.
        depends: The plugins that had a hand in it.
    """

    request: str
    metric: str
    status: str
    value: str
    depends: tuple[str, ...] = ()


def measured(task: Task, dependencies: Dependencies) -> list[Result]:
    """Do a task. Whatever goes wrong in it is a result too."""
    request, registry = task.request, dependencies.registry
    try:
        recipe = Recipe.parse(task.recipe)
        codes = _built(recipe, task.provider, registry)
        facts = packed(_facts(codes, recipe))
    except UnavailableError as error:
        depends = tuple(sorted(dependencies.take()))
        results = [Result(request, SET, UNAVAILABLE, packed(_reason(error)), depends)]
    except Exception as error:
        dependencies.take()
        return failure(task, _reason(error))
    else:
        builders = dependencies.take()
        results = [Result(request, SET, OK, facts, tuple(sorted(builders)))]
        for metric in task.metrics:
            status, value = _metric(codes, metric, registry)
            depends = tuple(sorted(builders | dependencies.take()))
            results.append(Result(request, metric, status, value, depends))
    if changed := task.changed_file():
        return failure(task, f"{changed} changed while the study ran.")
    return results


def failure(task: Task, reason: str) -> list[Result]:
    """Return the results of a task that gave no set."""
    return [Result(task.request, each, FAILED, packed(reason)) for each in (SET, *task.metrics)]


def _metric(codes: CodeSet, metric: str, registry: Registry) -> tuple[str, str]:
    try:
        return OK, packed(registry.measure(codes, metric))
    except UnavailableError:
        return OK, packed(None)
    except Exception as error:
        name, reason = Recipe.parse(metric).name.rpartition(".")[2], _reason(error)
        return FAILED, packed(reason if reason.startswith(name) else f"{name}: {reason}")


def _reason(error: Exception) -> str:
    return " ".join(str(error).split())[:2000] if isinstance(error, ZcaqError) else cause(error)


def _facts(codes: CodeSet, asked: Recipe) -> dict[str, object]:
    figures = standard_figures(codes)
    concrete = str(codes._recipe or asked)
    return {
        "recipe": concrete if len(concrete) <= _LONGEST_RECIPE else None,
        "count": codes.count,
        "shape": codes.shape,
        "phases": codes.phases,
        "zone": figures["zone"],
        "pmepr": figures["pmepr"],
    }


def _built(recipe: Recipe, provider: str, registry: Registry) -> CodeSet:
    if not provider or not wildcards(recipe):
        return registry.build(recipe)
    if recipe.name not in WILDCARDS:
        args, keywords = evaluated(recipe, lambda inner: _built(inner, provider, registry))
        return registry.seed(recipe.name, *args, **keywords)
    size, phases = wanted_size(recipe)
    if min(size) < 1 or not (offers := registry.offers(size, phases, name=provider)):
        alphabet = "" if phases is None else f" within {phases} phases"
        raise UnavailableError(f"{provider} offers nothing of size {size_text(size)}{alphabet}.")
    return registry.build(offers[0])


def _every_seed(length: int, phases: int | None = None) -> None: ...
def _every_constructor(rows: int, columns: int, phases: int | None = None) -> None: ...


def wanted_size(wildcard: Recipe) -> tuple[Size, int | None]:
    """Return the size and the alphabet that a wildcard asks for."""
    sides: Iterable[str] = WILDCARDS[wildcard.name]
    parameters = parameters_of(_every_seed if "length" in sides else _every_constructor)
    given = parameters.bind(wildcard.name, wildcard.args, dict(wildcard.keywords)).arguments
    return tuple(given[side] for side in sides), given.get("phases")
