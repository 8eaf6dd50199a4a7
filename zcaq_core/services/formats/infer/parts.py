"""Join real and imaginary parts that a file keeps in separate columns, rows or variables."""

import functools
import re

import attrs
import numpy as np

from zcaq_core.model.alphabet import Array
from zcaq_core.services.formats.infer.meaning import are_digits
from zcaq_core.services.formats.infer.precision import common_modulus
from zcaq_core.services.formats.infer.tables import Table, owner_of
from zcaq_core.services.formats.options import Options
from zcaq_core.services.formats.refusals import ReadError, way

_BEFORE, _AFTER = r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))", r"(?![a-z])"
_REAL = re.compile(rf"{_BEFORE}(?i:real|re|in[-_ ]?phase|i){_AFTER}")
_IMAGINARY = re.compile(rf"{_BEFORE}(?i:imaginary|imag|im|quadrature|q){_AFTER}")
_MENTION = re.compile(r"(?<![a-z])re(?:al)?(?![a-z]).*(?<![a-z])im(?:ag\w*)?(?![a-z])", re.I | re.S)


def join_parts(tables: list[Table], options: Options) -> list[Table]:
    """Return the tables as complex ones, if their names or the user say that they are parts."""
    if options.numbers not in (None, "parts"):
        return tables
    joined = _by_variables(tables) or _each(tables, options, named=True)
    if options.numbers == "parts":
        joined = joined or _in_order(tables, options)
    elif joined is None:
        _require_no_sign_of_parts(tables, options)
    elif common_modulus(joined) and (common_modulus(tables) or are_digits(tables)):
        if options.phases and are_digits(tables):
            return tables
        raise _doubt(tables)
    elif are_digits(tables):
        return tables
    if joined:
        options.note("joined real and imaginary parts into complex entries.")
    return joined or tables


def _require_no_sign_of_parts(tables: list[Table], options: Options) -> None:
    """Refuse bits in a file that speaks of parts, and signs that are scaled as QPSK's parts are."""
    first = tables[0].values
    if first.dtype.kind == "c" or tables[0].digits is not None or options.phases:
        return
    if first.dtype.kind == "f" and abs(abs(first.flat[0]) - 0.5**0.5) < 0.004:
        suspect = bool(common_modulus(tables))
    else:
        suspect = _mentions_parts(options.remarks) and are_digits(tables)
    try:
        suspect = suspect and bool(common_modulus(_in_order(tables, options)))
    except ReadError:
        return
    if suspect:
        raise _doubt(tables)


@functools.lru_cache(maxsize=1)
def _mentions_parts(remarks: str) -> bool:
    return bool(_MENTION.search(remarks))


def _doubt(tables: list[Table]) -> ReadError:
    other = "digits" if are_digits(tables) else "entries"
    return ReadError(
        "these could be real and imaginary parts, I and Q, or sequences of their own.",
        ways=[way("they are parts", numbers="parts"), way("they are sequences", numbers=other)],
        doubt=True,
    )


def _pairs(names: list[str]) -> list[tuple[int, int, str]]:
    """Return where each real part and its imaginary part are, and their stem, if all are parts.

    >>> _pairs(["re_a", "re_b", "im_a", "im_b"]), _pairs(["p", "q"])
    ([(0, 2, '_a'), (1, 3, '_b')], [])
    """
    waiting: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        if _IMAGINARY.search(name):
            waiting.setdefault(_IMAGINARY.sub("", name, 1), []).append(position)
    pairs = []
    for position, name in enumerate(names):
        stem, count = _REAL.subn("", name, 1)
        if count and waiting.get(stem):
            pairs.append((position, waiting[stem].pop(0), stem))
    return pairs if 2 * len(pairs) == len(names) else []


def _by_variables(tables: list[Table]) -> list[Table] | None:
    if len(tables) % 2:
        return None
    joined = []
    for real, imaginary, stem in _pairs([table.variable for table in tables]):
        if (table := _of_two(tables[real], tables[imaginary])) is None:
            return None
        name = stem.strip("._")
        joined.append(attrs.evolve(table, variable=name, owner=owner_of(name)))
    return joined or None


def _of_two(real: Table, imaginary: Table) -> Table | None:
    if real.sides != imaginary.sides or "c" in real.values.dtype.kind + imaginary.values.dtype.kind:
        return None
    values = _complex(real.values, imaginary.values.reshape(real.values.shape))
    return attrs.evolve(real, values=values, digits=False)


def _complex(real: Array, imaginary: Array) -> Array:
    values = real.astype(np.complex64 if real.dtype == np.float32 else complex)
    values.imag = imaginary
    return values


def _each(tables: list[Table], options: Options, *, named: bool) -> list[Table] | None:
    joined = []
    for table in tables:
        if (each := _within(table, options, named=named)) is None:
            return None
        joined.append(each)
    return joined


def _within(table: Table, options: Options, *, named: bool) -> Table | None:
    """Join the columns or rows of one table, by their labels if ``named``, or else two by two."""
    shape = table.values.shape
    if (named and not table.labels) or len(table.sides) < 2 or table.values.dtype.kind == "c":
        return None
    if len(shape) > 2:
        if shape[-1] != 2:
            return None
        values = _complex(table.values[..., 0], table.values[..., 1])
        return attrs.evolve(table, values=values, place=lambda at: table.place((*at, 0)))
    axis = int(options.layout == "columns" or (options.layout != "rows" and shape[0] >= shape[1]))
    pairs = [(k, k + 1, "") for k in range(0, shape[axis] - 1, 2)]
    if named:
        pairs = _pairs([x for x in table.labels if _REAL.search(x) or _IMAGINARY.search(x)][-64:])
        # An index may be headed i as well.
        pairs = pairs or _pairs(list(table.labels[1:]))
        axis = int(table.habit != "rows")
    if 2 * len(pairs) != shape[axis] or (named and len(table.labels) > shape[axis] + 2):
        return None
    reals, imaginaries, _ = zip(*pairs, strict=True)
    values = _complex(table.values.take(reals, axis), table.values.take(imaginaries, axis))
    return attrs.evolve(
        table,
        values=values,
        digits=False,
        place=lambda at: table.place((at[0], reals[at[1]]) if axis else (reals[at[0]], at[1])),
    )


def _in_order(tables: list[Table], options: Options) -> list[Table]:
    """Join parts that have no names: within each table if that gives entries, or across two."""
    within = _each(tables, options, named=False)
    across = [_of_two(*tables[k : k + 2]) for k in range(0, len(tables) - 1, 2)]
    joined = [table for table in across if table is not None]
    if 2 * len(joined) == len(tables) and not (within and common_modulus(within)):
        return joined
    if within is None:
        raise ReadError(
            "real and imaginary parts must come in pairs: of columns, of rows, of variables, or "
            "along a last axis of length 2."
        )
    return within
