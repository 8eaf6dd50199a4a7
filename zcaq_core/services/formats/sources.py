"""Get a file's bytes, and know its format by them. A name's suffix is often wrong."""

import os
from collections.abc import Callable
from typing import IO, Any

from zcaq_core.model.errors import ZcaqError, cause
from zcaq_core.services.formats.file_limits import MAX_FILE_BYTES, require_bytes
from zcaq_core.services.formats.hdf5 import is_hdf5, read_hdf5
from zcaq_core.services.formats.infer.tables import Variables
from zcaq_core.services.formats.matlab import read_mat
from zcaq_core.services.formats.numpy_files import read_npy, read_npz
from zcaq_core.services.formats.options import Options
from zcaq_core.services.formats.refusals import ReadError

_CHUNK = 2**20


def read_bytes(source: str | os.PathLike[str] | IO[Any]) -> bytes:
    """Return all that is in a file or a stream, which may be one that never ends."""
    try:
        if not isinstance(source, str | os.PathLike):
            return _drain(source)
        if os.path.isdir(source):
            raise ReadError("this is a directory; name a file in it.")
        with open(source, "rb") as file:
            require_bytes(os.fstat(file.fileno()).st_size, MAX_FILE_BYTES, "its size")
            return _drain(file)
    except (OSError, ValueError) as error:
        raise ReadError(f"cannot read it: {getattr(error, 'strerror', None) or error}.") from None


def _drain(file: IO[Any]) -> bytes:
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        size += len(chunks[-1])
        require_bytes(size, MAX_FILE_BYTES, "its size")
    return b"".join(chunks)


def read_variables(data: bytes, options: Options) -> Variables | None:
    """Return the variables of a binary file, or `None` if it is in no binary format."""
    reader: Callable[[bytes, Options], Variables]
    if is_hdf5(data) or data.startswith(b"MATLAB 7.3 MAT-file"):
        kind, reader = "HDF5", read_hdf5
    elif data[124:128] in (b"\0\1IM", b"\1\0MI") or data.startswith(b"MATLAB 5.0 MAT-file"):
        kind, reader = "MAT", read_mat
    elif data.startswith(b"\x93NUMPY"):
        kind, reader = "NPY", read_npy
    elif data.startswith((b"PK\3\4", b"PK\5\6")):
        kind, reader = "NPZ", read_npz
    elif data[:1] == b"\x80" and data[1:2] in (b"\2", b"\3", b"\4", b"\5"):
        raise ReadError("this is a pickle, which could run code and is never loaded; use np.save.")
    else:
        return None
    try:
        return reader(data, options)
    except (ZcaqError, MemoryError):
        raise
    except Exception as error:
        # zipfile, zlib, NumPy and h5py have a dozen kinds of error for a damaged file between them.
        raise ReadError(f"this {kind} file is cut short or damaged ({cause(error)}).") from error
