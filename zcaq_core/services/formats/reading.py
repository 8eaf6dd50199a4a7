"""The stages of reading, in order: bytes, tables, their meaning, and their arrangement."""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from typing import IO, Any, NamedTuple, TypeAlias

import attrs
import numpy as np

from zcaq_core.model.alphabet import within
from zcaq_core.model.codeset import CodeSet, describe
from zcaq_core.model.errors import LimitError, ZcaqError, shorten, size_text
from zcaq_core.services.formats.file_limits import MAX_TEXT_BYTES, require_bytes
from zcaq_core.services.formats.infer.arrangement import arrange, separate
from zcaq_core.services.formats.infer.meaning import interpret
from zcaq_core.services.formats.infer.tables import Table
from zcaq_core.services.formats.infer.variables import Variables, choose, remarks, saved_header
from zcaq_core.services.formats.json_files import parse_json, read_object
from zcaq_core.services.formats.options import Options, some
from zcaq_core.services.formats.record import labelled, read_record, require_version
from zcaq_core.services.formats.sources import read_bytes, read_variables
from zcaq_core.services.formats.text.decoding import decode
from zcaq_core.services.formats.text.parsing import read_members, read_text
from zcaq_core.services.formats.write_text import read_stamp

Source: TypeAlias = str | os.PathLike[str] | IO[Any] | Sequence[str]

log = logging.getLogger("zcaq")


class Found(NamedTuple):
    """A set, and the line of the file on which it starts."""

    codes: CodeSet
    line: int | None = None


def read_sets(source: Source, options: Options) -> list[Found]:
    """Return every set in a file. Each error and note begins with the file's name."""
    if isinstance(source, list | tuple) and source and all(isinstance(s, str) for s in source):
        return _typed(source, options)
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
    elif hasattr(source, "read"):
        name = str(getattr(source, "name", "the stream"))
    else:
        raise ZcaqError(
            f"give a path, an open file or a list of strings, not {shorten(repr(source))}."
        )
    name = options.name or (name if name.isprintable() and name else repr(name))
    try:
        return _read(read_bytes(source), attrs.evolve(options, name=name))  # type: ignore[arg-type]
    except ZcaqError as error:
        joint = ", " if re.match(r"line [0-9]+[,:]", str(error)) else ": "
        error.args = (f"{name}{joint}{error}",)
        raise
    except MemoryError:
        raise LimitError(f"{name}: there is not enough memory to read it.") from None


def _typed(members: Sequence[str], options: Options) -> list[Found]:
    tables = read_members(members, options)
    values, _ = arrange(tables, "rows")
    return [Found(interpret(tables, options)(values))]


def _read(data: bytes, options: Options) -> list[Found]:
    if (variables := read_variables(data, options)) is not None:
        return _from_variables(variables, attrs.evolve(options, remarks=remarks(variables)))
    text = decode(data)
    options = attrs.evolve(options, remarks=text[:2048] + text[2048:][-2048:])
    if not text or text.isspace():
        raise ZcaqError("it is empty.")
    if (record := parse_json(text)) is not None:
        if record.get("format") == "zcaq":
            return [Found(_saved_json(record, options))]
        return _from_variables(read_object(record), options)
    require_bytes(len(text), MAX_TEXT_BYTES, "as plain text, its size")
    if (stamp := read_stamp(text)) is None:
        return _from_tables(read_text(text, options), options)
    options = _as_saved(stamp, attrs.evolve(options, header=False, index=False))
    if options.layout or options.variables:
        return _from_tables(read_text(text, options), options)
    [tables] = read_text(text, attrs.evolve(options, layout="rows"))
    values, _ = arrange(tables, "rows")
    shape = (stamp["count"], *stamp["shape"])
    if values.shape != (np.prod(shape[:-1], dtype=object), shape[-1]):
        raise ZcaqError(
            f"line 1 states a set of {size_text(shape)}, but there are {len(values)} rows of "
            f"{values.shape[1]}. If the file was edited and is not cut short, delete that line."
        )
    return [Found(_announced(interpret(tables, options)(values.reshape(shape)), options))]


def _from_variables(variables: Variables, options: Options) -> list[Found]:
    header = saved_header(variables)
    if header is not None:
        require_version(header.get("version"))
    tables = choose(variables, options)
    if header is None or options.layout or len(tables) > 1:
        return _from_tables([tables], options)
    [table] = tables
    # NPZ has the members first. MATLAB has them last, and drops last axes of length 1.
    matlab = table.name != "entries"
    count, shape = header.get("count"), header.get("shape")
    sides = [*shape, count] if isinstance(shape, list) and len(shape) in (1, 2) else []
    sides = sides if matlab else sides[-1:] + sides[:-1]
    padded = [*table.values.shape, 1, 1][: max(len(sides), table.values.ndim)]
    if sides != padded:
        options.note("the array is not the one that zcaq saved, so its header was left out.")
        return _from_tables([tables], options)
    values = table.values.reshape(padded)
    tolerance = header.get("tolerance") if values.dtype == complex else None
    exact = _as_saved({"tolerance": tolerance}, options)
    make = interpret([attrs.evolve(table, digits=False)], exact)
    codes = make(np.moveaxis(values, -1, 0) if matlab else values)
    return [Found(_announced(labelled(codes, header, options), options))]


def _saved_json(record: Mapping[str, Any], options: Options) -> CodeSet:
    codes = read_record(record, options)
    if not within(codes.phases, options.phases):
        raise ZcaqError(f"it holds {describe(codes)}, which --phases {options.phases} rules out.")
    unused = [
        key
        for key in ("layout", "variables", "line", "symbols", "tolerance")
        if getattr(options, key)
    ]
    if unused:
        options.note(f"zcaq's own JSON is exact, so {some(unused)} had no effect.")
    return _announced(codes, options)


def _as_saved(saved: Mapping[str, Any], options: Options) -> Options:
    """Return ``options`` with the alphabet that zcaq stated when it wrote the file."""
    if saved.get("phases") and not within(saved["phases"], options.phases):
        raise ZcaqError(f"line 1 states {saved['phases']} phases, which --phases rules out.")
    phases, tolerance = saved.get("phases") or options.phases, saved.get("tolerance")
    return attrs.evolve(options, phases=phases, tolerance=options.tolerance or tolerance)


def _announced(codes: CodeSet, options: Options, how: str = "as zcaq saved them") -> CodeSet:
    log.info("%s: read %s%s.", options.name, describe(codes), f", {how}" * (codes.count > 1))
    return codes


def _from_tables(groups: list[list[Table]], options: Options) -> list[Found]:
    # The whole file has one meaning, although a single set may not use the highest digit.
    make = interpret([table for group in groups for table in group], options)
    layout = None if options.layout == "sets" else options.layout
    if options.layout == "sets":
        groups = [each for group in groups for each in separate(group)]
    if options.line is not None:
        starts = [group[0].line for group in groups if group[0].line]
        groups = [group for group in groups if group[0].line == options.line]
        if not groups:
            where = f" They start on lines {some(starts)}." * bool(starts)
            raise ZcaqError(f"no set starts on line {options.line}.{where}")
    arranged = [arrange(group, layout) for group in groups]
    sets = [make(values) for values, _ in arranged]
    if len(sets) == 1:
        _announced(sets[0], options, arranged[0][1])
    else:
        log.info(
            "%s: read %d sets, with their members %s.", options.name, len(sets), arranged[0][1]
        )
    return [Found(codes, group[0].line) for codes, group in zip(sets, groups, strict=True)]
