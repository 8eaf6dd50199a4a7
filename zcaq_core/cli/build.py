"""``zcaq build``."""

import zcaq_core as zcaq
from zcaq_core.cli.flags import Json, Metrics, Output
from zcaq_core.services.printing import json_text


def command(
    recipe: str, /, *, output: Output = None, metrics: Metrics = (), json: Json = False
) -> str:
    """Build a set from its recipe, verify it, and report its zone and PMEPR.

    Args:
        recipe: Such as "quad(liu(24), golay(32))". 'zcaq list' shows the names.
    """
    if output is not None:
        from zcaq_core.services.formats import writer_for

        # A wrong suffix should not cost a long build.
        writer_for(output)
    report = zcaq.report(zcaq.build(recipe), metrics)
    if output is not None:
        zcaq.save(report.codes, output)
    return json_text(report.as_dict()) if json else str(report)
