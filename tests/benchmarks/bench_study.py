"""Points per second of ``zcaq study``, beside a bare loop that stores and writes nothing.

    python tests/benchmarks/bench_study.py [POINTS]

Every point is a different pair of length 24, with its zone and PMEPR. A study's time is that of
the whole command, so it includes starting, storing and drawing. The first row has a tenth of the
points, to show how memory grows. Peak memory is that of the largest process (Linux or macOS).
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import zcaq_core as zcaq
from zcaq_core.commands import table

RECIPE = "liu(24, phases=16, g=[{A}, {B}, {C}, {D}, {E}, 0])"
LOOPED = 2000


def study(folder, out, points, jobs=1):
    """Return the seconds and the peak megabytes of one command."""
    ends = {"A": max(1, points // 10_000), "B": min(10, points // 1000), "C": 10, "D": 10, "E": 10}
    grid = "".join(f"{name} = {{ from = 1, to = {end} }}\n" for name, end in ends.items())
    (folder / "study.toml").write_text(f'recipes = ["{RECIPE}"]\n[grid]\n{grid}')
    arguments = ["study", "study.toml", "--out", out, "--jobs", str(jobs)]
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "zcaq_core", *arguments], cwd=folder, stdout=subprocess.DEVNULL
    ) as command:
        _, status, usage = os.wait4(command.pid, 0)
    seconds = time.perf_counter() - start
    assert status == 0
    assert (folder / out / "results.csv").read_bytes().count(b",ok,") == points
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def bare_loop():
    """Return the points per second of the script that a researcher would write."""
    zcaq.build("liu(24)")
    start = time.perf_counter()
    for k in range(LOOPED):
        pair = zcaq.build(RECIPE.format(**dict(zip("ABCDE", f"{k:05}", strict=True))))
        zcaq.measure(pair, "zone"), zcaq.measure(pair, "pmepr")
    return LOOPED / (time.perf_counter() - start)


def main(points):
    if points not in (10_000, 100_000):
        sys.exit("POINTS is 10000 or 100000.")
    runs = [
        ("one job", "small", points // 10, 1),
        ("one job", "one", points, 1),
        ("two jobs", "two", points, 2),
        ("all stored", "one", points, 1),
    ]
    peer = bare_loop()
    rows = [("bare loop", f"{LOOPED:,}", f"{peer:,.0f}", "1.00", "")]
    with tempfile.TemporaryDirectory() as name:
        for label, out, size, jobs in runs:
            seconds, megabytes = study(Path(name), out, size, jobs)
            rate = size / seconds
            rows.append(
                (label, f"{size:,}", f"{rate:,.0f}", f"{rate / peer:.2f}", f"{megabytes:.0f}")
            )
        one, two = (Path(name, out, "results.csv").read_bytes() for out in ("one", "two"))
        assert one == two
    print(table(rows, ("run", "points", "points a second", "against the loop", "peak MB")))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
