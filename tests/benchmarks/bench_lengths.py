"""Show how wide a binary zone there is at every length. It takes about five minutes.

python tests/benchmarks/bench_lengths.py

At each length the widest pair on offer is built and measured. `best` builds that pair and many more
for their PMEPR, so its zone is at least as wide.
"""

import numpy as np

import zcaq_core as zcaq
from zcaq_core.commands import table

LENGTHS = np.arange(1, 4097)


def widest_zone(length):
    pairs = (offer for offer in zcaq.offers(length, 2) if offer.count == 2)
    return zcaq.measure(zcaq.build(max(pairs, key=lambda offer: offer.zone)), "zone")[0]


def has_eight(length):
    """Tell whether eight binary sequences have a full zone, and are distinct if there are eight."""
    name = "concatenate" if length > 1 else "user_set"
    eight = zcaq.build(zcaq.offers(length, 2, name=name, count=8)[0])
    distinct = zcaq.measure(eight, "distinct") or 2**length < 8
    return distinct and zcaq.measure(eight, "zone") == (length,)


def main():
    ratios = np.array([widest_zone(int(length)) for length in LENGTHS]) / LENGTHS
    least = f"1/{1 / ratios.min():.1f}, at {LENGTHS[ratios.argmin()]:,}"
    rows = [("Least zone ratio, every length to 4,096", least)]
    for first, last in (257, 1024), (1025, 4096):
        rows.append(
            (f"Mean ratio, {first:,} to {last:,}", f"{ratios[first - 1 : last].mean():.3f}")
        )
    for length in 1023, 4095:
        zone = zcaq.measure(zcaq.seed("best", length, phases=2), "zone")[0]
        rows.append((f"Zone of best({length}, phases=2)", str(zone)))
    eights = sum(has_eight(int(length)) for length in LENGTHS)
    rows.append(("Lengths to 4,096 with a full zone for a set of 8", f"{eights:,}"))
    print(table(rows, ["binary pairs and sets", "measured"]))


if __name__ == "__main__":
    main()
