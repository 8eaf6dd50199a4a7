"""Show how time and memory grow with size. Each job has a process of its own (Linux or macOS).

python tests/benchmarks/bench_scale.py
"""

import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc

import numpy as np

import zcaq_core as zcaq
from zcaq_core.commands import table


def signs(*shape):
    return np.random.default_rng(0).choice([-1.0, 1.0], shape)


def quad(rows, columns):
    return np.asarray(zcaq.build(f"quad(liu({rows}), golay({columns}))"))


def column_pmepr(values):
    return zcaq.measure(values, "column_pmepr")


def build_and_report(recipe):
    return zcaq.report(zcaq.build(recipe))


def build_and_save(recipe):
    with tempfile.TemporaryDirectory() as directory:
        zcaq.save(zcaq.report(zcaq.build(recipe)).codes, f"{directory}/quad.json")


# Each job is the work, and a function that makes its input.
JOBS = {
    "zone and PMEPR, 768x1024 quad": (zcaq.report, lambda: quad(768, 1024)),
    "zone and PMEPR, 3072x2560 quad": (zcaq.report, lambda: quad(3072, 2560)),
    "correlation sum, 4 random 768x1024": (zcaq.correlation_sum, lambda: signs(4, 768, 1024)),
    "correlation sum, 4 random 3072x2560": (zcaq.correlation_sum, lambda: signs(4, 3072, 2560)),
    "PMEPR, 10,000 of length 256": (column_pmepr, lambda: signs(10_000, 256)),
    "PMEPR, 100,000 of length 256": (column_pmepr, lambda: signs(100_000, 256)),
    "PMEPR, 10,000 of length 2560": (column_pmepr, lambda: signs(10_000, 2560)),
    "PMEPR, Golay pair of length 2**20": (column_pmepr, lambda: zcaq.seed("golay", 2**20)[...]),
    "build, verify, save 4096x4096 quad": (
        build_and_save,
        lambda: "quad(golay(4096), golay(4096))",
    ),
    "build and verify 256 users x 256 members x 256": (build_and_report, lambda: "ccc(256, 256)"),
    "design 256x256": (zcaq.design, lambda: "256x256"),
    "design 4096x4096": (zcaq.design, lambda: "4096x4096"),
    "design 4094x4090": (zcaq.design, lambda: "4094x4090"),
}


def measure(name):
    work, make = JOBS[name]
    given = make()
    zcaq.build("golay(2)")
    start = time.perf_counter()
    work(given)
    seconds = time.perf_counter() - start
    unit = 1 if sys.platform == "darwin" else 1024
    resident = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    # Tracing slows the work, so it has a turn of its own, with nothing remembered.
    with zcaq.Registry().activated():
        tracemalloc.start()
        work(given)
    print(
        f"{seconds:.3f} s,{tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB,{resident / 1e6:.0f} MB"
    )


def main():
    lines = (subprocess.check_output([sys.executable, __file__, name], text=True) for name in JOBS)
    rows = [(name, *line.strip().split(",")) for name, line in zip(JOBS, lines, strict=True)]
    print(table(rows, ["work", "time", "allocated beyond the input", "whole process"]))


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
