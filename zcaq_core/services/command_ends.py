"""The two ends of a command that makes a set: checking the request, and printing the report."""

from pathlib import Path
from typing import Any

from zcaq_core.model.claims import SizeLike
from zcaq_core.registry.offers import Request
from zcaq_core.services.printing import json_text
from zcaq_core.services.reports import Report
from zcaq_core.services.results import print_and_save
from zcaq_core.services.showing import with_entries


def checked_request(
    size: SizeLike,
    *,
    zone: SizeLike | None = None,
    pmepr: float | str | None = None,
    count: int | None = None,
    users: int | None = None,
    zone_kind: str | None = None,
) -> dict[str, Any]:
    """Read the flags that ``zcaq design`` takes, and refuse them as it would.

    Args:
        size: Such as 24 or ``"24x32"``.
        zone: A zone that fits the size.
        pmepr: A ratio, or text such as ``"3.5dB"``.
        count: The number of members.
        users: The number of users.
        zone_kind: A kind of zone that is defined for such sets.

    Returns:
        The same arguments by name, with sizes as tuples and the PMEPR as a ratio. Left out,
        ``users`` is 1 and ``zone_kind`` is type1.

    Examples:
        >>> request = checked_request("24x32", pmepr="10dB")
        >>> request["size"], request["zone"], request["pmepr"]
        ((24, 32), None, 10.0)
    """
    from zcaq_core.services.design.merit import Wanted

    wanted = Wanted.of(Request.of(size, None, zone_kind or "type1", users), zone, pmepr, count)
    return {
        "size": wanted.request.size,
        "zone": wanted.zone,
        "pmepr": wanted.pmepr,
        "count": wanted.request.members,
        "users": wanted.request.users,
        "zone_kind": wanted.request.zone_kind,
    }


def print_report(
    report: Report, output: Path | None = None, *, show: bool = False, json: bool = False
) -> None:
    """Print a report and save its set, as ``zcaq build`` does.

    Args:
        report: What `zcaq_core.report` returned.
        output: The value of ``-o``, as for `print_and_save`.
        show: Whether to print the entries and the correlation sum too.
        json: Whether to print JSON in place of a table.

    Examples:
        >>> print_report(zcaq.report([[1, 1], [1, -1]]))
        set          2 binary sequences of length 2
        zone         2 (full)
        PMEPR        2.000000000 (3.010 dB)
        PMEPR bound  2.000000000 (3.010 dB)
    """
    text = json_text(report.as_dict()) if json else str(report)
    if show:
        text = with_entries(text, [("", report)], json=json)
    print_and_save(text, report.codes, output, json=json)
