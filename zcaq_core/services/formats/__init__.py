"""Read the files that researchers have, and write those that their papers and tools need.

A text file goes through `text`, and a binary file through its own reader. Both end as tables, from
which `infer` makes a set.
"""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO

from zcaq_core.model.codebook import Built, CodesLike, as_codes
from zcaq_core.model.codes import Codes
from zcaq_core.model.errors import LimitError, ZcaqError, listing
from zcaq_core.services.files import atomic_write
from zcaq_core.services.formats.file_limits import MAX_FILE_BYTES, require_bytes
from zcaq_core.services.formats.latex import write_tex
from zcaq_core.services.formats.matlab import write_mat
from zcaq_core.services.formats.numpy_files import write_npz
from zcaq_core.services.formats.options import Layout, Numbers, Options
from zcaq_core.services.formats.reading import Source, read_one
from zcaq_core.services.formats.record import write_json
from zcaq_core.services.formats.saved_text import write_csv, write_txt

__all__ = ["load", "save"]

_WRITERS: dict[str, Callable[[Codes, IO[bytes]], None]] = {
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
    numbers: Numbers | None = None,
    bits: int | None = None,
    users: int | None = None,
) -> Built:
    """Read a set or codebook from text, CSV, JSON, NPY, NPZ or MAT.

    The contents show the format. The keywords are needed only where a file could be read in two
    ways, and the error names them.

    Args:
        source: A path, an open file, or a list with a string for each sequence.
        phases: The alphabet: digits go from 0 to ``phases - 1``, and entries snap to its roots.
        layout: Where the members are: in ``"rows"`` or ``"columns"``; ``"arrays"`` for blocks or
            the first axis; ``"pages"`` for the last axis; ``"wrapped"`` if each block is one
            sequence; ``"sets"`` or ``"lines"`` if each block, or each line, is a set of its own.
        variables: The variables, or named rows or columns, to take, in this order.
        line: In a file of several sets, take the one that starts on this line.
        header: Whether the first row of numbers is a header.
        index: Whether the first column of numbers is an index.
        symbols: The character for each digit from 0 up, such as ``"+j-i"``.
        tolerance: How far an entry may be from its true value.
        numbers: What the numbers are: ``"entries"``, ``"digits"``, real and imaginary ``"parts"``,
            or angles in ``"degrees"``, ``"radians"``, ``"half-turns"`` or ``"turns"``.
        bits: The length of sequences that are packed in hex or in bytes.
        users: Read a codebook: the members, in order, are this many users' sets.

    Returns:
        A `CodeSet`, or a `Codebook` if the file holds one or ``users`` is given.

    Examples:
        >>> load(["+ + -", "1, 1i, 1"])
        <CodeSet: 2 quaternary sequences of length 3>
        >>> load(["++", "+-", "-+", "--"], users=2)
        <Codebook: 2 users, each with 2 binary sequences of length 2>
    """
    options = Options(
        phases=phases,
        layout=layout,
        variables=variables,
        line=line,
        header=header,
        index=index,
        symbols=symbols,
        tolerance=tolerance,
        numbers=numbers,
        bits=bits,
        users=users,
    )
    return read_one(source, options)


def save(codes: CodesLike, path: str | os.PathLike[str]) -> None:
    """Write a set or codebook as .json, .txt, .csv, .npz, .mat or .tex, all of which read back.

    The file names the recipe and the plugins that made it. A failed write leaves an earlier file
    as it was.

    Args:
        codes: A set, a codebook or bare entries.
        path: The file, whose suffix chooses the format.

    Examples:
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save([[1, 1], [1, -1]], f"{folder}/pair.mat")
        ...     load(f"{folder}/pair.mat")
        <CodeSet: 2 binary sequences of length 2>
    """
    write, codes = writer_for(path), as_codes(codes)
    try:
        with atomic_write(path) as file:
            write(codes, file)
            require_bytes(file.tell(), MAX_FILE_BYTES, "the file")
    except LimitError as error:
        raise LimitError(f"cannot write {path}: {error}") from None


def writer_for(path: str | os.PathLike[str]) -> Callable[[Codes, IO[bytes]], None]:
    """Return the writer for a file's suffix."""
    if not isinstance(path, str | os.PathLike):
        raise ZcaqError("save takes the set and then the path, as in save(codes, 'quad.json').")
    if (suffix := Path(path).suffix.lower()) not in _WRITERS:
        raise ZcaqError(f"cannot write {path}: the name must end in {listing([*_WRITERS], 'or')}.")
    return _WRITERS[suffix]
