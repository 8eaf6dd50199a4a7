"""Slow loops written straight from the definitions, and strategies for random sets.

Nothing here calls zcaq's own algebra, so these are the tests' expected values.
"""

import itertools
import json
from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

import zcaq_core as zcaq

DATA = Path(__file__).parent / "data"
CASES = {case["name"]: case for case in json.loads((DATA / "values.json").read_text())["cases"]}
CODEBOOKS = {c["name"]: c for c in json.loads((DATA / "codebooks.json").read_text())["cases"]}


def entries_of(case):
    """Return the complex entries of a case in values.json, given by name or as its record."""
    case = CASES[case] if isinstance(case, str) else case

    def row(text):
        if case["phases"] == 2:
            return [{"+": 1, "-": -1}[symbol] for symbol in text]
        return np.exp(-2j * np.pi * np.array([int(k) for k in text]) / case["phases"])

    if "sequences" in case:
        return np.array([row(text) for text in case["sequences"]])
    return np.array([[row(text) for text in array.split()] for array in case["arrays"]])


def case_set(name):
    return zcaq.CodeSet.from_values(entries_of(name))


def as_arrays(entries):
    x = np.asarray(entries)
    return x.reshape(len(x), x.shape[1], -1)


def direct_sum(entries):
    """R(t1, t2) = sum of X[i, j] * conj(X[i + t1, j + t2]), with the origin in the middle."""
    x = as_arrays(entries)
    _, rows, columns = x.shape
    padded = np.pad(x, [(0, 0), (rows - 1, rows - 1), (columns - 1, columns - 1)])
    sums = np.zeros((2 * rows - 1, 2 * columns - 1), complex)
    for i, j in np.ndindex(sums.shape):
        sums[i, j] = np.vdot(padded[:, i : i + rows, j : j + columns], x)
    return sums if np.ndim(entries) == 3 else sums[:, 0]


def direct_zones(entries):
    _, rows, columns = as_arrays(entries).shape
    nonzero = np.abs(direct_sum(as_arrays(entries))) > 1e-7
    clear = {
        (a, b)
        for a, b in itertools.product(range(1, rows + 1), range(1, columns + 1))
        if nonzero[rows - a : rows + a - 1, columns - b : columns + b - 1].sum() == 1
    }
    maximal = [(a, b) for a, b in clear if not {(a + 1, b), (a, b + 1)} & clear]
    return sorted(zone[: np.ndim(entries) - 1] for zone in maximal)


def has_zone(entries, zone):
    return any(np.greater_equal(found, zone).all() for found in direct_zones(entries))


def direct_pmepr(sequence):
    """Sample the envelope densely, and polish every local maximum that comes near the top."""
    x = np.asarray(sequence)
    k = np.arange(len(x))
    if len(x) == 1:
        return abs(x[0]) ** 2

    def power(t):
        return np.abs(np.exp(2j * np.pi * np.multiply.outer(t, k)) @ x) ** 2 / len(x)

    step = 1 / (64 * len(x))
    grid = np.arange(0, 1, step)
    p = power(grid)
    tops = grid[(p >= np.roll(p, 1)) & (p >= np.roll(p, -1)) & (p > 0.995 * p.max())]
    polished = (
        minimize_scalar(
            lambda d, t=t: -power(t + d), bounds=(-step, step), options={"xatol": 1e-13}
        ).fun
        for t in tops
    )
    return max(p.max(), -min(polished))


def cross_at(x, y, shift, wrap=0):
    """C(t) of two sets, term by term. A term that runs off an end comes back times ``wrap``."""
    x, y, total = np.asarray(x), np.asarray(y), 0
    for place in np.ndindex(x.shape[1:]):
        turns, there = np.divmod(np.add(place, shift), x.shape[1:])
        total += wrap ** np.abs(turns).sum() * np.vdot(y[:, *there], x[:, *place])
    return total


WRAPS = {"type1": 0, "type2": 0, "czcp": 0, "periodic": 1, "odd_periodic": -1}


def spoilt_shifts(book, wrap=0):
    """Every shift at which some C_kl of a codebook (K, M, ...) is not zero, but C_kk(0)."""
    x = np.asarray(book)
    return {
        shift
        for shift in itertools.product(*(range(1 - n, n) for n in x.shape[2:]))
        for k, j in np.ndindex(len(x), len(x))
        if (k != j or any(shift)) and abs(cross_at(x[k], x[j], shift, wrap)) > 1e-7
    }


def common_zones(book, kind="type1"):
    """The maximal zones of one kind that the users of (K, M, ...) share. Give a set as [set]."""
    x = np.asarray(book)
    sides, spoilt = x.shape[2:], spoilt_shifts(book, WRAPS[kind])
    length = sides[0]

    def holds(zone):
        if kind == "type2":
            return not any(t == 0 or abs(t) > length - zone[0] for (t,) in spoilt)
        if kind == "czcp":
            tail = range(length - zone[0], length)
            following = np.roll(x[0], -1, axis=0)
            sums = [cross_at(x[0], following, sign * t) for t in tail for sign in (1, -1)]
            own = any(abs(t) <= zone[0] or abs(t) in tail for (t,) in spoilt)
            possible = len(x[0]) > 2 or 2 * zone[0] <= length
            return possible and max(map(abs, sums)) < 1e-7 and not own
        return not any((np.abs(shift) < zone).all() for shift in spoilt)

    clear = [zone for zone in itertools.product(*(range(1, n + 1) for n in sides)) if holds(zone)]
    maximal = [a for a in clear if not any(a != b and np.less_equal(a, b).all() for b in clear)]
    return sorted(maximal) or [(0,) * len(sides)]


def disguised(entries, phases, seed):
    """A random equivalent set, with units of this many phases, or any units for None."""
    random, x = np.random.default_rng(seed), np.asarray(entries)

    def angle():
        return 2j * np.pi * (random.integers(phases) / phases if phases else random.random())

    x = x.conj() if random.integers(2) else x
    x = np.array([np.exp(angle()) * (np.flip(m).conj() if random.integers(2) else m) for m in x])
    for index in np.indices(x.shape[1:]):
        x = x * np.exp(angle() * index)
    return random.permutation(x)


def codebook_case(name):
    """A case of codebooks.json: a Codebook, or a CodeSet where it has one user."""
    case = CODEBOOKS[name]
    digits = [int(symbol) for row in np.ravel(case["digits"]) for symbol in row]
    book = zcaq.Codebook.from_digits(np.reshape(digits, case["shape"]), case["phases"])
    return book if book.users > 1 else book[0]


@st.composite
def code_sets(draw, count=None, dimensions=None, phases=None, longest=8):
    """Random q-ary sets of sequences or arrays."""
    q = draw(st.sampled_from(phases or [2, 3, 4, 5, 6, 8, 12, 16]))
    sides = [draw(st.integers(1, longest)) for _ in range(dimensions or draw(st.integers(1, 2)))]
    shape = (count or draw(st.integers(1, 4)), *sides)
    digits = np.random.default_rng(draw(st.integers(0, 2**32))).integers(q, size=shape)
    return zcaq.CodeSet.from_digits(digits, q)


def pairs(**options):
    return code_sets(count=2, dimensions=1, **options)
