"""NPY and NPZ. Each header is checked before its array is read, and nothing is unpickled."""

import io
import json
import math
import warnings
import zipfile
from typing import IO

import numpy as np
from numpy.lib import format as npy

from zcaq_core.model.codeset import CodeSet
from zcaq_core.model.errors import ZcaqError
from zcaq_core.services.formats.file_limits import Budget
from zcaq_core.services.formats.infer.tables import Table, variable
from zcaq_core.services.formats.infer.variables import HEADER, Variables
from zcaq_core.services.formats.json_files import strings
from zcaq_core.services.formats.options import Options, some
from zcaq_core.services.formats.record import header

_BLOCK = 2**20


def read_npy(data: bytes, options: Options) -> Variables:
    """Return the one array of an NPY file."""
    return {"array": _read("array", io.BytesIO(data), len(data), Budget())}


def read_npz(data: bytes, options: Options) -> Variables:
    """Return the arrays of an NPZ file."""
    found: Variables = {}
    budget = Budget()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [each for each in archive.infolist() if each.filename.endswith(".npy")]
        if not members:
            raise ZcaqError("this archive holds no NumPy array. Save a spreadsheet as CSV.")
        for member in members:
            name = member.filename.removesuffix(".npy")
            budget.variable()
            found[name] = None
            # The other methods expand a whole block at once, whatever size was asked for.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ZcaqError("this archive is not compressed as NumPy does it.")
            if name == HEADER or options.wants(name):
                with archive.open(member) as file:
                    found[name] = _read(name, file, member.file_size, budget)
    return found


def _read(name: str, file: IO[bytes], size: int, budget: Budget) -> Table | list[str] | None:
    wide = npy.read_magic(file) != (1, 0)
    # NumPy would read as long a header as the file declares before it looks at the length.
    start = io.BytesIO(file.read(2**14))
    with warnings.catch_warnings(action="ignore"):
        read_header = npy.read_array_header_2_0 if wide else npy.read_array_header_1_0
        shape, fortran, dtype = read_header(start)
    if dtype.hasobject:
        raise ZcaqError(
            f"{some([name])} holds pickled objects, which could run code and are never loaded. "
            "Save an array of numbers, or leave it out with --variable."
        )
    budget.array(name, shape)
    needed = math.prod(shape) * dtype.itemsize
    if needed > size:
        raise ZcaqError(f"{some([name])} declares {needed:,} bytes, but the file is cut short.")
    if dtype.kind not in "biufcUS" or not needed:
        return None
    budget.unpack(needed)
    data = bytearray(start.read(needed))
    while len(data) < needed and (more := file.read(min(_BLOCK, needed - len(data)))):
        data += more
    values = np.frombuffer(data, dtype).reshape(shape, order="F" if fortran else "C")
    if dtype.kind not in "US":
        return variable(name, values.astype(dtype.newbyteorder("="), copy=False))
    rows = values.astype(str).tolist() if values.ndim in (1, 2) else [str(values.item())]
    return [" ".join(row) for row in rows] if values.ndim == 2 else strings(rows)


def write_npz(codes: CodeSet, file: IO[bytes]) -> None:
    """Write ``entries``, as ``np.asarray`` gives them, and the header."""
    flat = CodeSet(codes._data.reshape(1, -1), codes.phases)
    layout = {
        "descr": npy.dtype_to_descr(flat[0, :1].dtype),
        "fortran_order": False,
        "shape": (codes.count, *codes.shape),
    }
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        # In pieces, since the entries as doubles are eight times the size of the set.
        with archive.open("entries.npy", "w", force_zip64=True) as member:
            npy.write_array_header_1_0(member, layout)
            for start in range(0, flat.shape[0], _BLOCK):
                member.write(flat[0, start : start + _BLOCK].tobytes())
        with archive.open(f"{HEADER}.npy", "w") as member:
            npy.write_array(member, np.array(json.dumps(header(codes))))
