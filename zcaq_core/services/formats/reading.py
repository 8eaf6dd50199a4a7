"""The stages of reading, in order: bytes, tables, their sets, their meaning and their axes."""

import logging
import os
from collections.abc import Callable, Sequence
from typing import IO, Any, NamedTuple, TypeAlias

import attrs

from zcaq_core.model.codebook import Built, Codebook, all_members
from zcaq_core.model.codes import describe
from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import LimitError, ZcaqError, shorten
from zcaq_core.services.formats import own_files, record, saved_text
from zcaq_core.services.formats.file_limits import MAX_TEXT_BYTES, require_bytes
from zcaq_core.services.formats.infer import workspace
from zcaq_core.services.formats.infer.arrangement import arrange
from zcaq_core.services.formats.infer.grouping import divide
from zcaq_core.services.formats.infer.meaning import interpret, unpack_bytes
from zcaq_core.services.formats.infer.parts import join_parts
from zcaq_core.services.formats.infer.tables import Table, Variables
from zcaq_core.services.formats.infer.users import arrange_users, for_users
from zcaq_core.services.formats.infer.variables import without_strays
from zcaq_core.services.formats.json_files import parse_json, read_object
from zcaq_core.services.formats.options import Options
from zcaq_core.services.formats.refusals import ReadError, Way, some, way
from zcaq_core.services.formats.sources import read_bytes, read_variables
from zcaq_core.services.formats.text.decoding import decode
from zcaq_core.services.formats.text.parsing import read_members, read_text

Source: TypeAlias = str | os.PathLike[str] | IO[Any] | Sequence[str]

# Past this size, a refusal offers its flags without trying them.
_MOST_BYTES_TO_TRY = 2**20

log = logging.getLogger("zcaq")


class Found(NamedTuple):
    """A set or codebook, ``how`` its members lay, and its ``line`` or ``variables``."""

    codes: CodeSet | Codebook
    how: str
    line: int | None = None
    variables: tuple[str, ...] = ()


Reader: TypeAlias = Callable[[Options], list[Found]]


def read_sets(source: Source, options: Options, name: str = "") -> list[Found]:
    """Return every set in a file. Each error and note begins with its ``name``, or its path."""
    return _reported(source, options, name, only_one=False)


def read_one(source: Source, options: Options) -> CodeSet | Codebook:
    """Return the one set or codebook in a file. An error also gives its flags as keywords."""
    return _reported(source, options, "", only_one=True)[0].codes


def _reported(source: Source, options: Options, name: str, *, only_one: bool) -> list[Found]:
    typed = isinstance(source, list | tuple) and source and all(isinstance(s, str) for s in source)
    name = "" if typed else name or _name_of(source)
    data = b""

    def read(options: Options) -> list[Found]:
        found = _typed(source, options) if typed else _read(data, options)  # type: ignore[arg-type]
        if only_one and len(found) > 1:
            raise _several(found, options)
        return found

    try:
        data = b"" if typed else read_bytes(source)  # type: ignore[arg-type]
        found = read(options)
    except ReadError as error:
        refusal = _tried(error, read, options) if len(data) <= _MOST_BYTES_TO_TRY else error
        raise ZcaqError(refusal.render(name, keywords=only_one)) from error.__cause__
    except ZcaqError as error:
        if name:
            error._callers += (name,)
        raise
    except MemoryError:
        raise LimitError(f"{name or 'the set'}: there is not enough memory to read it.") from None
    for note in options.notes:
        log.warning("%s%s", name and f"{name}: ", note)
    if len(found) > 1:
        how = f", with their members {found[0].how}" if found[0].codes.count > 1 else ""
        log.info("%s: read %d sets%s.", name, len(found), how)
    elif name:
        how = f", {found[0].how}" if all_members(found[0].codes).count > 1 else ""
        log.info("%s: read %s%s.", name, describe(found[0].codes), how)
    return found


def _name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
    elif hasattr(source, "read"):
        name = str(getattr(source, "name", "the stream"))
    else:
        shown = shorten(repr(source))
        raise ZcaqError(f"give a path, an open file or a list of strings, not {shown}.")
    return name if name.isprintable() and name else repr(name)


def _tried(error: ReadError, read: Reader, options: Options, depth: int = 2) -> ReadError:
    """Return a refusal with only those ways out that do read the file.

    A way that leads to a second doubt is joined with the ways out of that. If none is left, the
    file has a fault besides the doubt, and that is reported in its place.
    """
    working: list[Way] = []
    faults: list[ReadError] = []
    for each in error.ways:
        if all(getattr(options, key) == value for key, value in each.options.items()):
            continue
        try:
            trial = attrs.evolve(options, notes=[], **each.options)
            read(trial)
            working.append(each)
        except ReadError as further:
            if error.doubt and further.doubt and depth:
                further = _tried(further, read, trial, depth - 1)
                working += [each.then(more) for more in further.ways if further.doubt]
            faults += [] if further.doubt else [further]
        except ZcaqError:
            continue
    if error.doubt and faults and not working:
        return _tried(faults[0], read, options, 0)
    error.ways = working[:6]
    return error


def _several(found: list[Found], options: Options) -> ReadError:
    first, count = found[0], len(found)
    lines = [each.line for each in found if each.line]
    ways = [way("the first is wanted", line=first.line)]
    if not lines:
        ways = [way("the first is wanted", variables=first.variables)]
    if len({(each.codes.count, each.codes.shape) for each in found}) == 1:
        ways.append(way("they are the users of a codebook", users=count))
    if lines and options.layout is None:
        ways.append(way("each line is one sequence", layout="rows"))
    where = f", on lines {some(lines, 4)}" if lines else ""
    problem = f"it holds {count:,} sets{where}; 'zcaq check' measures them all."
    return ReadError(problem, ways=ways, doubt=True)


def _typed(members: Sequence[str], options: Options) -> list[Found]:
    if (codes := saved_text.read_recorded(members, options)) is None:
        tables = read_members(members, options)
        tables = join_parts(tables, options) if options.numbers == "parts" else tables
        codes = interpret(tables, options)(arrange(tables, "rows")[0])
    return [Found(for_users(codes, options.users), "")]


def _read(data: bytes, options: Options) -> list[Found]:
    if (variables := read_variables(data, options)) is not None:
        return _from_variables(variables, options)
    text = decode(data)
    options = attrs.evolve(options, remarks=text[:2048] + text[2048:][-2048:])
    if not text or text.isspace():
        raise ReadError("it is empty.")
    if (parsed := parse_json(text)) is not None:
        if isinstance(parsed, dict) and parsed.get("format") == "zcaq":
            codes = record.read_record(parsed, options)
            return _as_saved(own_files.unaltered(codes, options), options)
        return _from_variables(read_object(parsed), options)
    require_bytes(len(text), MAX_TEXT_BYTES, "as plain text, its size")
    if (stamp := saved_text.read_stamp(text)) is not None:
        if not (options.layout or options.variables):
            return _as_saved(own_files.from_text(text, stamp, options), options)
        options = own_files.as_stamped(options, stamp)
    return _from_tables(read_text(text, options), options)


def _as_saved(codes: Built, options: Options) -> list[Found]:
    dealt = for_users(codes, options.users)
    how = "as zcaq saved them" if dealt is codes else f"dealt in order from {describe(codes)}"
    return [Found(dealt, how)]


def _from_variables(variables: Variables, options: Options) -> list[Found]:
    header = own_files.take_header(variables)
    options = attrs.evolve(options, remarks=f"{options.remarks} {workspace.remarks(variables)}")
    tables = workspace.choose(variables, options)
    if header and len(tables) == 1 and not options.layout:
        if (codes := own_files.from_array(tables[0], header, options)) is not None:
            return _as_saved(codes, options)
        options.note("the array is not the one that zcaq saved, so its header was left out.")
    return _from_tables([tables], options)


def _from_tables(groups: list[list[Table]], options: Options) -> list[Found]:
    groups = [[unpack_bytes(table, options) for table in group] for group in groups]
    groups = [each for group in groups for each in divide(join_parts(group, options), options)]
    tables = [table for group in groups for table in group]
    try:
        # The whole file has one meaning, although a single set may not use the highest digit.
        make = interpret(tables, options)
    except ReadError as error:
        error.ways += without_strays(tables, options)
        raise
    if options.line is not None:
        starts = [group[0].line for group in groups if group[0].line]
        groups = [group for group in groups if group[0].line == options.line]
        if not groups:
            where = f" They start on lines {some(starts)}." if starts else ""
            raise ReadError(f"no set starts on line {options.line}.{where}")
    if (book := arrange_users(groups, options)) is not None:
        members, how, users = book
        return [Found(for_users(make(members), users), how, groups[0][0].line)]
    found = []
    for group in groups:
        values, how = arrange(group, options.layout)
        names = tuple(dict.fromkeys(table.variable for table in group))
        found.append(Found(make(values), how, group[0].line, names))
    return found
