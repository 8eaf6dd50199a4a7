"""Read and write sets."""

import json
import os
from pathlib import Path

from numpy.typing import ArrayLike

from zcaq_core.model.codeset import CodeSet, as_codeset
from zcaq_core.model.errors import ZcaqError, cause
from zcaq_core.services.files import atomic_write
from zcaq_core.services.formats.record import read_record, write_json

__all__ = ["load", "save"]


def load(path: str | os.PathLike[str]) -> CodeSet:
    """Read a set from a file."""
    try:
        return read_record(json.loads(Path(path).read_bytes()))
    except (OSError, ValueError) as error:
        raise ZcaqError(f"cannot read {path}: {cause(error)}") from None


def save(codes: CodeSet | ArrayLike, path: str | os.PathLike[str]) -> None:
    """Write a set to a file."""
    if Path(path).suffix.lower() != ".json":
        raise ZcaqError(f"cannot write {path}: the name must end in .json.")
    with atomic_write(path) as file:
        write_json(as_codeset(codes), file)
