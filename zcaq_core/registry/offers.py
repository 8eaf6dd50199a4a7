"""Ask one provider what it can make."""

import itertools
from collections.abc import Callable, Iterator
from typing import Final, Literal, NamedTuple, TypeAlias, get_args

import attrs

from zcaq_core.algebra.kinds import KINDS
from zcaq_core.algebra.zero_zones import zone
from zcaq_core.model.alphabet import require_phases, within
from zcaq_core.model.claims import Offer, Size, SizeLike, as_count, as_size, as_zone_kind, fits
from zcaq_core.model.codebook import Codebook, users_of
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import (
    LimitError,
    PluginError,
    UnavailableError,
    ZcaqError,
    listing,
    shorten,
    size_text,
)
from zcaq_core.model.limits import require_entries, require_users
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.descriptors import Provider
from zcaq_core.registry.names import Entry, Names
from zcaq_core.registry.parameters import Parameters, parameters_of
from zcaq_core.registry.running import frames_of, running

# How far to look for a family's nearest lengths: by its offers, or by trying to build.
_REACH_OF_OFFERS, _REACH_OF_TRIALS = 1024, 32
# How many offers that do not suit to pass over. A provider's offers may have no end.
_PATIENCE = 64

# `None` sets no limit. "any" also calls up the families whose phases are unrestricted.
Phases: TypeAlias = int | Literal["any"] | None
ANY: Final = "any"
# What sets may be judged by. Only a request by the second sees offers that have no zone.
BY_ZONE, BY_CORRELATION = "zone", "max_correlation"


def as_phases(phases: object) -> Phases:
    """Read the alphabet of a request. A command line gives its number as text.

    >>> as_phases("4"), as_phases("any"), as_phases(None)
    (4, 'any', None)
    """
    if not isinstance(phases, str):
        return None if phases is None else require_phases(phases)
    if phases.lower() == ANY:
        return ANY
    if not (phases.isdecimal() and len(phases) < 20):
        raise ZcaqError(f'phases must be a whole number or "any", got {shorten(repr(phases))}.')
    return require_phases(int(phases))


def as_ranking(by: str) -> str:
    """Read what sets are to be judged by. The name may have a hyphen."""
    name = str(by).lower().replace("-", "_")
    if name not in (BY_ZONE, BY_CORRELATION):
        raise ZcaqError(f"by must be {BY_ZONE} or {BY_CORRELATION}, got {shorten(repr(by))}.")
    return name


def understands_any(parameters: Parameters) -> bool:
    """Tell whether a function's annotation of ``phases`` allows ``Literal["any"]``."""
    hint = parameters.hints.get("phases")
    return any(ANY in get_args(option) for option in (hint, *get_args(hint)))


class Request(NamedTuple):
    """What offers are wanted for. With one user they are sets, and with more, codebooks."""

    size: Size
    phases: Phases = None
    zone_kind: str = "type1"
    users: int = 1
    members: int | None = None

    @classmethod
    def of(cls, size: SizeLike, phases: object, zone_kind: str, users: int | None) -> "Request":
        """Check what a user asked for."""
        sides = as_size(size)
        require_entries(2, *sides)
        users = 1 if users is None else as_count(users, "users")
        require_users(users, 1, *sides)
        return cls(sides, as_phases(phases), as_zone_kind(zone_kind), users)

    @property
    def alphabet(self) -> int | None:
        """The order of the roots of unity that it keeps to, if it does."""
        return None if self.phases == ANY else self.phases

    def phases_for(self, parameters: Parameters) -> Phases:
        """Return its phases as a function with these parameters can take them."""
        return self.phases if understands_any(parameters) else self.alphabet

    def served_by(self, offer: Offer) -> Offer | None:
        """Return an offer as one of the kind that is wanted, if it suits."""
        enough = offer.users >= self.users if self.users > 1 else offer.users == 1
        if not enough or not within(offer.phases, self.alphabet):
            return None
        if offer.zone_kind == self.zone_kind:
            return offer
        # Users that are not orthogonal have no zone of any kind.
        if not all(offer.zone):
            return attrs.evolve(offer, zone_kind=self.zone_kind)
        # With no aperiodic sidelobe at all, every zone that rests on R alone is full.
        full = (offer.zone_kind, offer.zone) == ("type1", self.size)
        if full and not KINDS[self.zone_kind].has_second_sum:
            return attrs.evolve(offer, zone_kind=self.zone_kind)
        return None


class Offering(NamedTuple):
    """A provider, with what it needs to list its offers at a given size."""

    entry: Entry
    names: Names
    build: Callable[[Recipe], CodeSet | Codebook]
    # Only a provider that is asked by name may answer with entries of other moduli than 1.
    by_name: bool = True

    @property
    def provider(self) -> Provider:
        """The descriptor."""
        assert isinstance(self.entry.descriptor, Provider)
        return self.entry.descriptor

    def at(self, request: Request, limit: int, by: str = BY_ZONE) -> list[Offer]:
        """Return the first ``limit`` of its offers that suit a request."""
        size, provider = request.size, self.provider
        if provider.many_users != (request.users > 1) or not provider.size_arguments(size):
            return []
        if not KINDS[request.zone_kind].applies(size, users=request.users):
            return []
        declares = self.provider.offers is not None
        # A provider may ask what there is at its own size, and must not be asked in turn.
        if any(frame.for_offers or not declares for frame in frames_of(self.entry, size)):
            return []
        try:
            with running(self.entry, size, for_offers=True):
                offers = self._declared(request) if declares else self._by_trial(request)
                tried = itertools.islice(offers, limit + _PATIENCE)
                suited = (request.served_by(o) for o in tried if all(o.zone) or by != BY_ZONE)
                first = itertools.islice(filter(None, suited), limit)
                return [offer for offer in first if request.members in (None, offer.count)]
        except (UnavailableError, LimitError):
            return []

    def nearest_lengths(self, request: Request, builds: Callable[[int], bool]) -> tuple[int, ...]:
        """Return the closest length below the one requested, and the closest above.

        An offer may have more users or other arguments than the call that was refused, so each
        length must be one at which that call ``builds``.
        """
        (length,) = request.size
        by_trial = _REACH_OF_TRIALS if length < 2**12 else 0
        reach = _REACH_OF_OFFERS if self.provider.offers else by_trial
        below = range(length - 1, max(0, length - reach - 1), -1)
        above = range(length + 1, length + reach + 1)
        nearest: list[int] = []
        for side in (below, above):
            on_offer = (n for n in side if self.at(request._replace(size=(n,)), 1))
            confirmed = filter(builds, itertools.islice(on_offer, _REACH_OF_TRIALS))
            nearest += itertools.islice(confirmed, 1)
        return tuple(nearest)

    def _declared(self, request: Request) -> Iterator[Offer]:
        size, ask = request.size, self.provider.offers
        assert ask is not None
        args, keywords = self.provider.size_arguments(size) or ((), {})
        optional: dict[str, object] = {"zone_kind": request.zone_kind}
        optional["phases"] = request.phases_for(parameters_of(ask))
        optional |= {"users": request.users} if self.provider.many_users else {}
        named = parameters_of(ask).named
        # A plugin of API 1 may have a `count` of its own, which then has a default.
        if "count" in named and named["count"].default in (None, named["count"].empty):
            optional["count"] = request.members
        given = ask(*args, **keywords, **{k: v for k, v in optional.items() if k in named})
        for offer in [given] if isinstance(given, Offer) else given or ():
            if not isinstance(offer, Offer):
                junk = shorten(repr(offer))
                raise PluginError(f"{self.entry} offers {junk}, which is not a zcaq.Offer.")
            if not fits(offer.zone, size):
                raise PluginError(
                    f"{self.entry} offers zone {size_text(offer.zone)} at size {size_text(size)}, "
                    "which it does not fit."
                )
            recipe = self.names.qualify_names(self.entry.source, offer.recipe)
            yield offer if recipe == offer.recipe else attrs.evolve(offer, recipe=recipe)

    def call_for(self, request: Request) -> Recipe | None:
        """Return its call for a request, if it needs nothing that a request does not say."""
        parameters, names = self.provider.parameters, self.provider.size_names
        phases = request.phases_for(parameters)
        keywords: dict[str, object] = dict(zip(names, request.size, strict=False))
        if self.provider.many_users and "users" in parameters.named:
            keywords["users"] = request.users
        needed = {*parameters.required} - {"phases"}
        if len(names) != len(request.size) or not needed <= {*keywords} <= {*parameters.named}:
            return None
        if "phases" in parameters.required or (phases and "phases" in parameters.named):
            keywords["phases"] = phases or 2
        by_position = [n for n, p in parameters.named.items() if p.kind is p.POSITIONAL_ONLY]
        args = [keywords.pop(name) for name in by_position if name in keywords]
        return Recipe.call(self.names.shortest(self.entry), *args, **keywords)

    def misnamed(self) -> str | None:
        """Say so if only the names of its parameters keep it from being asked for a size."""
        provider, parameters = self.provider, self.provider.parameters
        supplied = ("phases", "users") if provider.many_users else ("phases",)
        required = [name for name in parameters.required if name not in supplied]
        whole = all(parameters.hints.get(name, int) is int for name in required)
        if provider.offers or not whole or len(required) != len(provider.size_names):
            return None
        if self.call_for(Request((1,) * len(required))):
            return None
        return (
            f"design, best and studies cannot ask {provider.name} for a size. Rename "
            f"{listing(required)} to {listing(provider.size_names)}, or give it offers."
        )

    def _by_trial(self, request: Request) -> Iterator[Offer]:
        """Build its call and measure the result. Lacking K users, it may have some more."""
        more = _PATIENCE if request.users > 1 and "users" in self.provider.parameters.named else 0
        for users in range(request.users, request.users + more + 1):
            call = self.call_for(request._replace(users=users))
            if not call:
                return
            try:
                codes = self.build(call)
            except UnavailableError:
                continue
            if codes.count < (request.members or 0):
                continue  # more users may come with more members
            recorded, kind = codes.recipe or call, KINDS[request.zone_kind]
            allowed = codes.unimodular or self.by_name
            if allowed and kind.applies(codes.shape, codes.count, users_of(codes)):
                yield Offer(
                    recorded if recorded.name == call.name else call,
                    zone=zone(codes, kind.name),
                    pmepr_bound=codes.claim.pmepr_bound,
                    phases=codes.phases,
                    count=codes.count,
                    zone_kind=kind.name,
                    users=users_of(codes),
                )
            return
