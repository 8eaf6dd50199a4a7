"""Set the parameters that papers state beside what zcaq builds. It takes about a minute.

python tests/benchmarks/bench_published.py

Each point is either met by a set that is built and measured here, or listed under "What is
missing" in docs/families.md. The exit status is 1 if one is neither, or both.
"""

import json
import re
import sys
from collections import Counter
from pathlib import Path

import numpy as np

import zcaq_core as zcaq
from zcaq_core.commands import table

TESTS = Path(__file__).parent.parent
POINTS = json.loads((TESTS / "data" / "published.json").read_text())["points"]
PAGE = TESTS.parent / "docs" / "families.md"
# The row of the table for binary sets, by their count, number of sides and kind of zone.
ROWS = {
    (2, 1, "type1"): "Pairs",
    (2, 1, "czcp"): "Cross pairs",
    (2, 1, "periodic"): "Periodic Golay pairs",
    (4, 1, "type1"): "Four sequences",
    (4, 2, "type1"): "Four arrays",
}


def name_of(point):
    """Write a point as the table does: its size, and its zone unless that is full."""
    size = "x".join(map(str, point["size"]))
    return size if point["zone"] == point["size"] else f"({size}, {point['zone'][0]})"


def is_listed(point):
    label = ROWS.get((point["count"], len(point["size"]), point["zone_kind"]))
    section = PAGE.read_text(encoding="utf-8").partition("## What is missing")[2]
    row = re.search(rf"^\| {label} \|([^|]*)\|", section, re.MULTILINE)
    names = re.findall(r"\(\d+, \d+\)|[\dx]+", row[1]) if row else []
    return (point["phases"], point["users"]) == (2, 1) and name_of(point) in names


def is_met(point):
    wanted = {key: point[key] for key in ("phases", "count", "users", "zone_kind")}
    for offer in zcaq.offers(point["size"], **wanted):
        if np.greater_equal(offer.zone, point["zone"]).all():
            zone = zcaq.measure(zcaq.build(offer), "zone", kind=point["zone_kind"])
            return np.greater_equal(zone, point["zone"]).all()
    # A set may have a wider zone than its offer promised.
    try:
        return bool(zcaq.design(point["size"], zone=point["zone"], **wanted))
    except zcaq.NotMetError:
        return False


def main():
    verdicts = {
        (True, False): "met",
        (False, True): "listed as missing",
        (False, False): "neither met nor listed",
        (True, True): "met, and yet listed",
    }
    counts = Counter(dict.fromkeys(verdicts.values(), 0))
    faults = 0
    for point in POINTS:
        met, listed = bool(is_met(point)), is_listed(point)
        counts[verdicts[met, listed]] += 1
        if met == listed:
            faults += 1
            print(f"{verdicts[met, listed]}: {point}")
    rows = [(verdict, str(count)) for verdict, count in counts.items()]
    print(table([*rows, ("in all", str(len(POINTS)))], ["published points", "count"]))
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
