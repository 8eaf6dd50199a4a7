"""A set with its measurements, for a person or as JSON."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs
from numpy.typing import ArrayLike

from zcaq_core import algebra
from zcaq_core.model.codeset import CodeSet, as_codeset, describe
from zcaq_core.model.errors import shorten, size_text
from zcaq_core.model.recipe import Recipe
from zcaq_core.registry.registry import active, names_of
from zcaq_core.services.printing import plain, table, value_text

LABELS = {"pmepr": "PMEPR", "pmepr_bound": "PMEPR bound"}

# A set that came as bare entries shows them as its recipe only while that is of use to a reader.
_MOST_TYPED_OUT = 4096


@attrs.frozen(repr=False)
class Report:
    """A set, ``codes``, and the ``metrics`` measured from its entries."""

    codes: CodeSet
    metrics: Mapping[str, Any]

    @property
    def recipe(self) -> Recipe | None:
        """The recipe of the set, unless that would only be a long list of its entries."""
        codes = self.codes
        return codes.recipe if codes._data.size <= _MOST_TYPED_OUT else codes._recipe

    def as_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        codes = self.codes
        return {
            "recipe": self.recipe and str(self.recipe),
            "count": codes.count,
            "shape": list(codes.shape),
            "phases": codes.phases,
            **({"tolerance": codes.tolerance} if codes.phases is None else {}),
            "metrics": plain(self.metrics),
            "notes": list(codes.notes),
            "provenance": [attrs.asdict(source) for source in codes.provenance],
        }

    def __str__(self) -> str:
        codes, metrics = self.codes, dict(self.metrics)
        rows = [("recipe", shorten(str(codes._recipe), 600))] if codes._recipe else []
        rows.append(("set", describe(codes)))
        if zone := metrics.pop("zone", None):
            others = [size_text(each) for each in metrics.pop("zones", []) if each != zone]
            also = f" (also {shorten(', '.join(others))})" if others else ""
            rows.append(("zone", size_text(zone) + (" (full)" if zone == codes.shape else also)))
        rows += [(LABELS.get(name, name), value_text(value)) for name, value in metrics.items()]
        if codes.phases is None:
            rule = f"{2 * codes.tolerance:.2g} for each term, and 0.5 in all"
            each = f"{codes.tolerance:.2g} on each entry"
            rows.append(("tolerance", f"{each}, so a sum counts as zero up to {rule}"))
        return table([*rows, *(("note", note) for note in codes.notes)])

    __repr__ = __str__


def standard_figures(codes: CodeSet) -> dict[str, Any]:
    """Return what reports, designs and studies give for every set, whatever is installed."""
    return {
        "zone": algebra.zone(codes),
        "zones": algebra.zones(codes),
        "pmepr": algebra.pmepr(codes),
    }


def report(codes: CodeSet | ArrayLike, metrics: Iterable[str] = ()) -> Report:
    """Measure a set's zone, zones, PMEPR and PMEPR bound, and any further ``metrics``.

    A metric that does not apply is left out.

    >>> report([[1, 1, 1, -1], [1, 1, -1, 1]])
    set          2 binary sequences of length 4
    zone         4 (full)
    PMEPR        1.769800359
    PMEPR bound  2.000000000
    """
    codes, registry = as_codeset(codes), active()
    values = standard_figures(codes)
    # Qualified, so that a stranger's metric of the same name does not stop every report.
    if names_of(registry).matches("metric", "zcaq.pmepr_bound"):
        values["pmepr_bound"] = registry.measure(codes, "zcaq.pmepr_bound")
    for name in [metrics] if isinstance(metrics, str) else metrics:
        if name not in values:
            values[name] = registry.measure(codes, name)
    return Report(codes, {name: value for name, value in values.items() if value is not None})
