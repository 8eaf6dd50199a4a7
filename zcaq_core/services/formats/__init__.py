"""Read the files that researchers have, and write those that their papers and tools need.

A text file goes through `text`, and a binary file through its own reader. Both end as tables, from
which `infer` makes a set.
"""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO

from numpy.typing import ArrayLike

from zcaq_core.model.codeset import CodeSet, as_codeset
from zcaq_core.model.errors import LimitError, ZcaqError, listing
from zcaq_core.services.files import atomic_write
from zcaq_core.services.formats.file_limits import MAX_FILE_BYTES, require_bytes
from zcaq_core.services.formats.latex import write_tex
from zcaq_core.services.formats.matlab import write_mat
from zcaq_core.services.formats.numpy_files import write_npz
from zcaq_core.services.formats.options import Layout, Options, as_keywords, some
from zcaq_core.services.formats.reading import Source, read_sets
from zcaq_core.services.formats.record import write_json
from zcaq_core.services.formats.write_text import write_csv, write_txt

__all__ = ["load", "save"]

_WRITERS = {
    ".json": write_json,
    ".txt": write_txt,
    ".csv": write_csv,
    ".npz": write_npz,
    ".mat": write_mat,
    ".tex": write_tex,
}


def load(
    source: Source,
    /,
    *,
    phases: int | None = None,
    layout: Layout | None = None,
    variables: str | Sequence[str] = (),
    line: int | None = None,
    header: bool | None = None,
    index: bool | None = None,
    symbols: str | None = None,
    tolerance: float | None = None,
) -> CodeSet:
    """Read a set from text, CSV, JSON, NPY, NPZ or MAT. The contents show the format.

    The keywords are needed only where a file could be read in two ways, and the error names them.

    Args:
        source: A path, an open file, or a list with a string for each sequence.
        phases: The alphabet: digits go from 0 to ``phases - 1``, and entries snap to its roots.
        layout: Where the members are: in ``"rows"`` or ``"columns"``; ``"arrays"`` for blocks or
            the first axis; ``"pages"`` for the last axis; ``"sets"`` if each block is a set.
        variables: The variables to take, in this order.
        line: In a file of several sets, take the one that starts on this line.
        header: Whether the first row of numbers is a header.
        index: Whether the first column of numbers is an index.
        symbols: The character for each digit from 0 up, such as ``"+j-i"``.
        tolerance: How far an entry may be from its true value.

    >>> load(["+ + -", "1, 1i, 1"])
    <CodeSet: 2 quaternary sequences of length 3>
    """
    options = Options("", phases, layout, variables, line, header, index, symbols, tolerance)
    try:
        found = read_sets(source, options)
    except ZcaqError as error:
        error.args = (f"{error}{as_keywords(str(error))}",)
        raise
    if len(found) > 1:
        lines = [each.line for each in found if each.line]
        choose = f", on lines {some(lines, 4)}. Choose one with line=, or" if lines else ";"
        raise ZcaqError(
            f"{getattr(source, 'name', source)} holds {len(found):,} sets{choose} measure them "
            "all with 'zcaq check'. If each line is one sequence, give layout=\"rows\"."
        )
    return found[0].codes


def save(codes: CodeSet | ArrayLike, path: str | os.PathLike[str]) -> None:
    """Write a set as .json, .txt, .csv, .npz, .mat or .tex. Each reads back to the same set.

    The file names the recipe and the plugins that made the set. A failed write leaves an earlier
    file as it was.
    """
    write, codes = writer_for(path), as_codeset(codes)
    try:
        with atomic_write(path) as file:
            write(codes, file)
            require_bytes(file.tell(), MAX_FILE_BYTES, "the file")
    except LimitError as error:
        raise LimitError(f"cannot write {path}: {error}") from None


def writer_for(path: str | os.PathLike[str]) -> Callable[[CodeSet, IO[bytes]], None]:
    """Return the writer for a file's suffix."""
    if not isinstance(path, str | os.PathLike):
        raise ZcaqError("save takes the set and then the path, as in save(codes, 'quad.json').")
    if (suffix := Path(path).suffix.lower()) not in _WRITERS:
        raise ZcaqError(f"cannot write {path}: the name must end in {listing([*_WRITERS], 'or')}.")
    return _WRITERS[suffix]
