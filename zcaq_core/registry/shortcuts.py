"""The registry's methods as plain functions, on the active registry."""

from typing import Any, TypeVar

from zcaq_core.model.claims import Offer, SizeLike
from zcaq_core.model.codebook import Built, CodesLike
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.registry import active

T = TypeVar("T")


def build(recipe: str | Recipe | Offer) -> Built:
    """Build a recipe or an offer, and check every promise made along the way.

    >>> build("quad(liu(24), golay(32))")
    <CodeSet: 4 binary 24x32 arrays, quad(liu(24), golay(32))>
    """
    return active().build(recipe)


def seed(name: str, /, *args: object, **keywords: object) -> Built:
    """Build ``name(*args, **keywords)`` with a seed provider."""
    return active().seed(name, *args, **keywords)


def construct(name: str, /, *args: object, **keywords: object) -> Built:
    """Build ``name(*args, **keywords)`` with an array constructor."""
    return active().construct(name, *args, **keywords)


def measure(codes: CodesLike, metric: str, /, **keywords: object) -> Any:
    """Return a metric of a set, or `None` where it does not apply.

    >>> measure(build("liu(24)"), "zone")
    (16,)
    """
    return active().measure(codes, metric, **keywords)


def offers(
    size: SizeLike,
    phases: int | None = None,
    *,
    name: str | None = None,
    limit: int = 1,
    zone_kind: str = "type1",
    users: int | None = None,
) -> list[Offer]:
    """Return what could be built at a length or a shape. See `Registry.offers`."""
    return active().offers(size, phases, name=name, limit=limit, zone_kind=zone_kind, users=users)


def register(plugin: T) -> T:
    """Add a seed function, a descriptor, a module or a file. See `Registry.register`."""
    return active().register(plugin)
