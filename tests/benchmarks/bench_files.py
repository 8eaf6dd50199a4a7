"""CPU seconds to read a pair with a sequence in each column, beside its transpose.

    python tests/benchmarks/bench_files.py

The last row builds a recorded recipe with the formats switched off, beside Python's ``complex``.
"""

import io
import time

import numpy as np

import zcaq_core as zcaq
from zcaq_core.commands import table

LENGTH = 65_535


def seconds(work):
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def reading(rows, gap, header=""):
    text = header + "".join(gap.join(row) + "\n" for row in rows)
    return seconds(lambda: zcaq.load(io.StringIO(text)))


def main():
    rng = np.random.default_rng(0)
    signs = rng.choice([1, -1], (2, LENGTH))
    free = np.exp(2j * np.pi * rng.random((2, LENGTH)))
    numbered = np.vstack([np.arange(LENGTH), signs]).astype(str)
    cases = {
        "1,-1": (signs.astype(str), ",", ""),
        "+ -": (np.where(signs > 0, "+", "-"), " ", ""),
        "1.000000e+00, tabs": (np.char.mod("%e", signs), "\t", ""),
        "1,-1 with a header and an index": (numbered, ",", "n,a,b\n"),
        "complex numbers": (np.array([[f"{z:.15f}" for z in row] for row in free]), ",", ""),
    }
    times = {
        name: (reading(words.T.tolist(), gap, header), reading(words[-2:].tolist(), gap))
        for name, (words, gap, header) in cases.items()
    }
    registry, recipe = zcaq.Registry(disable=["formats"]), zcaq.CodeSet.from_values(free).recipe
    times["a recorded recipe"] = (
        seconds(lambda: registry.build(str(recipe))),
        seconds(lambda: [complex(word) for member in recipe.args for word in member.split()]),
    )
    rows = [(name, f"{a:.3f} s", f"{b:.3f} s", f"{a / b:.1f}x") for name, (a, b) in times.items()]
    print(table(rows, (f"{2 * LENGTH:,} entries", "time", "peer", "ratio")))


if __name__ == "__main__":
    main()
