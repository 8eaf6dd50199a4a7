"""What a provider promises: a claim about a set that it built, an offer of one that it could."""

import math
import re
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any, TypeAlias

import attrs
import numpy as np

from zcaq_core.model.alphabet import require_phases
from zcaq_core.model.errors import ZcaqError, shorten
from zcaq_core.model.recipe import Recipe

Size: TypeAlias = tuple[int, ...]
SizeLike: TypeAlias = int | str | Sequence[int]


def is_whole(value: object) -> bool:
    """Tell whether ``value`` is a whole number. MATLAB has no integers to speak of, so 24.0 is."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return isinstance(value, Integral) or (math.isfinite(value) and value % 1 == 0)


def as_size(size: SizeLike, what: str = "a size") -> Size:
    """Read a length, shape or zone.

    >>> as_size(24), as_size("24x32"), as_size([24, 32])
    ((24,), (24, 32), (24, 32))
    """
    sides: Sequence[Any]
    if isinstance(size, str):
        words = re.split(r"[xX\u00d7*,]", size)
        sides = [int(w) if re.fullmatch(r"\s*[0-9]{1,18}\s*", w) else w for w in words]
    else:
        sides = size if isinstance(size, Sequence) else np.atleast_1d(size).tolist()
    whole = [int(side) for side in sides if is_whole(side) and int(side) > 0]
    if len(whole) != len(sides) or len(whole) not in (1, 2):
        raise ZcaqError(
            f"{what} is one or two positive whole numbers, such as 24 or 24x32, "
            f"got {shorten(repr(size))}."
        )
    return tuple(whole)


def _zone(zone: SizeLike) -> Size:
    return as_size(zone, "a zone")


def _bound(bound: object) -> float | None:
    if bound is not None and (not isinstance(bound, Real) or math.isnan(bound)):
        raise ZcaqError(f"a PMEPR bound must be a number, got {shorten(repr(bound))}.")
    return None if bound is None or bound == math.inf else float(bound)


def _recipe(recipe: Recipe | str) -> Recipe:
    return Recipe.parse(recipe)


def _alphabet(phases: int | None) -> int | None:
    return None if phases is None else require_phases(phases)


@attrs.frozen
class Claim:
    """The zones that a set reaches, and a bound that its column PMEPR keeps under."""

    zones: tuple[Size, ...] = ()
    pmepr_bound: float | None = None

    @property
    def zone(self) -> Size | None:
        """The zone that was claimed last."""
        return self.zones[-1] if self.zones else None

    def plus(self, zone: SizeLike | None, pmepr_bound: float | None) -> "Claim":
        """Return this claim together with a further one."""
        bounds = [each for each in (self.pmepr_bound, _bound(pmepr_bound)) if each is not None]
        zones = self.zones if zone is None else (*self.zones, _zone(zone))
        return Claim(zones, min(bounds, default=None))


@attrs.frozen
class Offer:
    """A set that a provider could build, described without building it.

    Args:
        recipe: The call that builds it.
        zone: A zone that it reaches.
        pmepr_bound: A bound on its column PMEPR, if one is known.
        phases: An alphabet that holds its entries; `None` for unrestricted phases.
        count: How many sequences or arrays it has.
    """

    recipe: Recipe = attrs.field(converter=_recipe)
    zone: Size = attrs.field(converter=_zone, kw_only=True)
    pmepr_bound: float | None = attrs.field(default=None, converter=_bound, kw_only=True)
    phases: int | None = attrs.field(default=2, converter=_alphabet, kw_only=True)
    count: int = attrs.field(default=2, converter=int, kw_only=True)


@attrs.frozen(order=True)
class Source:
    """A plugin, as a result records it. A local file's version is a hash of its text."""

    distribution: str
    version: str
    plugin: str

    def __str__(self) -> str:
        return f"{self.plugin} ({self.distribution} {self.version})"
