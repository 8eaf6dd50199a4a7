"""``zcaq build``."""

import zcaq_core as zcaq
from zcaq_core.cli.flags import Json, Metrics, Output, Show, ZoneKind
from zcaq_core.services.command_ends import print_report
from zcaq_core.services.results import check_output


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
    print_report(report, output, show=show, json=json)
