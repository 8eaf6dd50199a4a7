"""MAT files of version 7.3, which are HDF5 with the axes reversed, and plain HDF5 files."""

import io
import math
import re
from typing import Any

import numpy as np

from zcaq_core.model.errors import ZcaqError
from zcaq_core.services.extras import require_extra
from zcaq_core.services.formats.limits import Budget
from zcaq_core.services.formats.matlab import characters
from zcaq_core.services.formats.options import Options, some
from zcaq_core.services.formats.tables import variable
from zcaq_core.services.formats.variables import HEADER, Variables


def read_hdf5(data: bytes, options: Options) -> Variables:
    """Return the datasets of an HDF5 file, with those in groups and in MATLAB's cells."""
    h5py = require_extra("h5py", "hdf5", "a MAT file of version 7.3, or any HDF5 file,")
    found: Variables = {}
    budget = Budget()

    def visit(name: str, node: Any, depth: int) -> None:
        budget.variable(depth)
        if name and name != HEADER and not options.wants(name):
            found[name] = None
        elif isinstance(node, h5py.Group):
            for key in sorted(node, key=_natural):
                # Other kinds of link can lead to other files.
                if key[0] != "#" and isinstance(node.get(key, getlink=True), h5py.HardLink):
                    visit(f"{name}.{key}" if name else key, node[key], depth + 1)
        elif isinstance(node, h5py.Dataset) and node.shape is not None:
            dataset(name, node, depth)

    def dataset(name: str, node: Any, depth: int) -> None:
        if node.is_virtual or node.external:
            raise ZcaqError(f"{some([name])} keeps its numbers in another file, which is not read.")
        budget.array(name, node.shape)
        largest = max(math.prod(node.shape), math.prod(node.chunks or ()))
        budget.unpack(largest * node.dtype.itemsize)
        kind = node.attrs.get("MATLAB_class", b"")
        matlab = bool(kind) or data.startswith(b"MATLAB")
        found[name] = None
        if h5py.check_ref_dtype(node.dtype):
            del found[name]
            for number, index in enumerate(np.ndindex(node.shape), start=1):
                visit(f"{name}{{{number}}}", node.file[node[index]], depth + 1)
        elif not node.attrs.get("MATLAB_empty") and (values := _numbers(node)) is not None:
            values = values.T if matlab else values
            text = kind in (b"char", "char") and values.ndim == 2
            found[name] = characters(values) if text else variable(name, values, matlab=matlab)

    with h5py.File(io.BytesIO(data), "r") as file:
        visit("", file, 0)
    return found


def _numbers(node: Any) -> Any:
    dtype = node.dtype
    if dtype.kind in "biufc":
        return np.asarray(node[()], dtype.newbyteorder("="))
    if dtype.names != ("real", "imag") or dtype["real"].kind not in "iuf":
        return None
    # From a damaged type h5py can make fields that overlap, and then writes past its buffer.
    if dtype["real"] != dtype["imag"] or dtype.itemsize < 2 * dtype["real"].itemsize:
        raise ValueError("the real and imaginary parts do not have one type")
    record = np.asarray(node[()])
    values = record["real"].astype(np.complex64 if dtype["real"] == np.float32 else complex)
    values.imag = record["imag"]
    return values


def _natural(name: str) -> str:
    """Sort X2 before X10. HDF5 does not keep the order in which variables were saved."""
    return re.sub(r"[0-9]+", lambda number: number[0].zfill(20), name)
