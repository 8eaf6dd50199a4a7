"""A set or codebook with its measurements, for a person or as JSON."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from zcaq_core import algebra
from zcaq_core.algebra.kinds import KINDS, TYPE1, Kind, kind_called
from zcaq_core.model.claims import Unpickled
from zcaq_core.model.codebook import Built, Codebook, CodesLike, as_codes, users_of
from zcaq_core.model.codes import describe
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import shorten, size_text
from zcaq_core.model.notebook import html_table
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.registry import active, names_of
from zcaq_core.services.printing import decibels, plain, table, value_text

LABELS = {
    "pmepr": "PMEPR",
    "pmepr_bound": "PMEPR bound",
    "member_pmepr": "member PMEPR",
    "cross_peak": "cross peak",
    "size_bound": "size bound",
}
EQUAL_MEMBERS = "two members of the set are equal"
# These are shown in decibels too.
_POWER_RATIOS = ("pmepr", "pmepr_bound", "member_pmepr")

# A set that came as bare entries shows them as its recipe only while that is of use to a reader.
_MOST_TYPED_OUT = 4096
# A narrower zone than this is as likely to be chance as design.
_LEAST_REMARKABLE_ZONE = 3


@attrs.frozen(repr=False, getstate_setstate=False)
class Report(Unpickled):
    """A set or codebook with what was measured from its entries. It shows as a table.

    Attributes:
        codes: The set or codebook.
        metrics: Each value, by the name of its metric.
        zone_kind: The kind of ``metrics["zone"]``, if one was asked for; otherwise it is Type-I.
    """

    codes: Built
    metrics: Mapping[str, Any]
    zone_kind: str | None = None

    @property
    def recipe(self) -> Recipe | None:
        """The recipe of the set, unless that would only be a long list of its entries."""
        codes = self.codes
        return codes.recipe if codes._data.size <= _MOST_TYPED_OUT else codes._recipe

    def as_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints.

        Examples:
            >>> zcaq.report([[1, 1], [1, -1]]).as_dict()["metrics"]["zone"]
            [2]
        """
        codes, metrics = self.codes, dict(self.metrics)
        for name in _POWER_RATIOS:
            if name in metrics:
                metrics.setdefault(f"{name}_db", decibels(metrics[name]))
        return {
            "recipe": self.recipe and str(self.recipe),
            **({"users": codes.users} if isinstance(codes, Codebook) else {}),
            "count": codes.count,
            "shape": list(codes.shape),
            "phases": codes.phases,
            **({"tolerance": codes.tolerance} if codes.phases is None else {}),
            **({"zone_kind": self.zone_kind} if self.zone_kind else {}),
            "metrics": plain(metrics),
            "notes": notes_on(self),
            "provenance": [attrs.asdict(source) for source in codes.provenance],
        }

    def _rows(self) -> list[tuple[str, str]]:
        codes, metrics = self.codes, dict(self.metrics)
        kind, notes = kind_called(self.zone_kind or "type1"), notes_on(self)
        rows = [("recipe", shorten(str(codes._recipe), 600))] if codes._recipe else []
        rows.append(("codebook" if isinstance(codes, Codebook) else "set", describe(codes)))
        if zone := metrics.pop("zone", None):
            others = [size_text(each) for each in metrics.pop("zones", []) if each != zone]
            remark = f" (also {shorten(', '.join(others))})" if others else ""
            if zone == kind.widest(codes.shape, codes.count) and all(zone):
                remark = f" ({kind.ideal})"
            rows.append((kind.naming(), size_text(zone) + remark))
        rows += [(_label(name, kind), metric_text(name, metrics[name])) for name in metrics]
        if users_of(codes) * codes.count <= _MOST_TYPED_OUT and not all_distinct(codes):
            notes.append(EQUAL_MEMBERS)
        if codes.phases is None:
            rule = f"{2 * codes.tolerance:.2g} for each term, and 0.5 in all"
            each = f"{codes.tolerance:.2g} on each entry"
            rows.append(("tolerance", f"{each}, so a sum counts as zero up to {rule}"))
        return [*rows, *(("note", note) for note in notes)]

    def __str__(self) -> str:
        return table(self._rows())

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return html_table(self._rows())


def _label(metric: str, kind: Kind) -> str:
    """Name a figure. Beside a periodic zone, say which sum it comes from."""
    sums = {"cross_peak": kind.label, "peak_sidelobe": "aperiodic", "merit_factor": "aperiodic"}
    which = sums.get(metric.removesuffix("(each=true)")) if kind.wrap else None
    return " ".join(filter(None, [which, LABELS.get(metric, metric)]))


def all_distinct(codes: CodeSet | Codebook) -> bool:
    """Tell whether no two members of any one user are equal."""
    return all(map(algebra.distinct, codes if isinstance(codes, Codebook) else [codes]))


def metric_text(name: str, value: Any) -> str:
    """Write a metric's value on one line, and a PMEPR in decibels too."""
    if name in _POWER_RATIOS and isinstance(value, float):
        return f"{value_text(value)} ({decibels(value):.3f} dB)"
    return value_text(value)


def notes_on(report: Report) -> list[str]:
    """Return the providers' notes, the other kinds of zone that they claim, and what K implies."""
    codes, metrics, notes = report.codes, report.metrics, list(report.codes.notes)
    kind = kind_called(report.zone_kind or "type1")
    if notes and kind is not TYPE1:
        notes.append("where a note names a zone but not its kind, that zone is Type-I")
    if report.zone_kind is None:
        claimed = {name for name, _ in codes.claim.zones} - {TYPE1.name}
        notes += [_note_on_kind(codes, kind) for kind in KINDS.values() if kind.name in claimed]
    if not isinstance(codes, Codebook) or "zone" not in metrics:
        return notes
    if not all(metrics["zone"]):
        found = algebra.first_violation(codes, [1] * len(codes.shape), kind.name)
        if found and len(found) == 3:
            notes.append(
                "users {} and {} are not orthogonal, so there is no zone".format(*found[2])
            )
    elif metrics.get("size_bound") == codes.users > 1:
        notes.append(f"{codes.users} users meet the size bound: no more can share this zone")
        if kind is TYPE1 and metrics["zone"] == codes.shape:
            notes.append("a complete complementary code: the zone is full, and K = M")
    return notes


def standard_figures(codes: CodeSet | Codebook, zone_kind: str = "type1") -> dict[str, Any]:
    """Return what reports, designs and studies give for every set, whatever is installed."""
    return {
        "zone": algebra.zone(codes, zone_kind),
        "zones": algebra.zones(codes, zone_kind),
        "pmepr": algebra.pmepr(codes),
    }


def report(
    codes: CodesLike, metrics: Iterable[str] = (), *, zone_kind: str | None = None
) -> Report:
    """Measure the zone, PMEPR and PMEPR bound; of a codebook, its cross peak and size bound too.

    Args:
        codes: A set, a codebook or bare entries.
        metrics: Further metrics, such as ``"merit_factor"``. One that does not apply is left out.
        zone_kind: type1, which is the default, type2, czcp, periodic or odd_periodic.

    Returns:
        A `Report`.

    Examples:
        >>> report([[1, 1, 1, -1], [1, 1, -1, 1]])
        set          2 binary sequences of length 4
        zone         4 (full)
        PMEPR        1.769800359 (2.479 dB)
        PMEPR bound  2.000000000 (3.010 dB)
    """
    codes, registry = as_codes(codes), active()
    kind = kind_called(zone_kind or "type1").name
    values = standard_figures(codes, kind)
    bundled: dict[str, dict[str, str]] = {"pmepr_bound": {}}
    if isinstance(codes, Codebook):
        bundled |= {"member_pmepr": {}, "cross_peak": {"kind": kind}, "size_bound": {"kind": kind}}
    for name, keywords in bundled.items():
        # Qualified, so that a stranger's metric of the same name does not stop every report.
        if names_of(registry).matches("metric", f"zcaq.{name}"):
            values[name] = registry.measure(codes, f"zcaq.{name}", **keywords)
    for name in [metrics] if isinstance(metrics, str) else metrics:
        if name not in values:
            values[name] = measured_in_kind(codes, name, kind)
    found = {name: value for name, value in values.items() if value is not None}
    return Report(codes, found, zone_kind and kind)


def measured_in_kind(codes: CodeSet | Codebook, metric: str, zone_kind: str) -> Any:
    """Measure, and pass the kind of zone to a bundled metric that takes one and is given none."""
    registry, call = active(), Recipe.parse(metric)
    entry = names_of(registry).find("metric", call.name)
    takes = entry.source.distribution == "zcaq" and "kind" in entry.descriptor.parameters.named
    if takes and not call.args and "kind" not in dict(call.keywords):
        return registry.measure(codes, call, kind=zone_kind)
    return registry.measure(codes, call)


def with_wider_kinds(codes: Built) -> Built:
    """Return a set with a note for each kind of zone that is at least twice its Type-I zone."""
    least = max(2 * math.prod(algebra.zone(codes)), _LEAST_REMARKABLE_ZONE)
    for kind in KINDS.values():
        defined = kind.applies(codes.shape, codes.count, users_of(codes))
        possible = defined and math.prod(kind.widest(codes.shape, codes.count)) >= least
        if possible and math.prod(algebra.zone(codes, kind.name)) >= least:
            codes = codes.claiming(note=_note_on_kind(codes, kind))
    return codes


def _note_on_kind(codes: CodeSet | Codebook, kind: Kind) -> str:
    zone = size_text(algebra.zone(codes, kind.name))
    return f"its {kind.naming()} is {zone}; see --zone-kind {kind.name}"
