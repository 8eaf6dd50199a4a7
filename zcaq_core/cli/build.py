"""``zcaq build``."""

import zcaq_core as zcaq
from zcaq_core.cli.flags import Json, Metrics, Output, Show, ZoneKind
from zcaq_core.services.printing import json_text
from zcaq_core.services.results import check_output, print_and_save
from zcaq_core.services.showing import with_entries


def command(
    recipe: str,
    /,
    *,
    zone_kind: ZoneKind = None,
    output: Output = None,
    metrics: Metrics = (),
    show: Show = False,
    json: Json = False,
) -> None:
    """Build a set from its recipe, verify it, and report its zone and PMEPR.

    Args:
        recipe: Such as "quad(liu(24), golay(32))". 'zcaq list' shows the names.
    """
    check_output(output)
    report = zcaq.report(zcaq.build(recipe), metrics, zone_kind=zone_kind)
    text = json_text(report.as_dict()) if json else str(report)
    if show:
        text = with_entries(text, [("", report)], json=json)
    print_and_save(text, report.codes, output, json=json)
