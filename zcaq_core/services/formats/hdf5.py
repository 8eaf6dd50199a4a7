"""HDF5 files: plain ones, and those of MATLAB (v7.3) and Octave, which reverse the axes."""

import io
import math
import re
from typing import Any

import numpy as np

from zcaq_core.model.errors import ZcaqError
from zcaq_core.services.extras import require_extra
from zcaq_core.services.formats.file_limits import Budget
from zcaq_core.services.formats.infer.tables import variable
from zcaq_core.services.formats.infer.variables import HEADER, Variables
from zcaq_core.services.formats.matlab import characters
from zcaq_core.services.formats.options import Options, some


def read_hdf5(data: bytes, options: Options) -> Variables:
    """Return the datasets of an HDF5 file, with those in groups and in MATLAB's cells."""
    h5py = require_extra("h5py", "hdf5", "a MAT file of version 7.3, or any HDF5 file,")
    found: Variables = {}
    budget = Budget()
    unmarked: list[str] = []

    def visit(name: str, node: Any, depth: int, octave: bool = False) -> None:
        budget.variable(depth)
        if name and name != HEADER and not options.wants(name):
            found[name] = None
        elif isinstance(node, h5py.Group):
            # Octave wraps each variable in a group, whose "value" is the variable itself.
            wrapper = "OCTAVE_NEW_FORMAT" in node.attrs
            for key in sorted(node, key=_natural):
                # Other kinds of link can lead to other files.
                if key[0] == "#" or not isinstance(node.get(key, getlink=True), h5py.HardLink):
                    continue
                if wrapper and key == "value":
                    visit(name, node[key], depth + 1, octave=True)
                elif not wrapper and (not octave or isinstance(node[key], h5py.Group)):
                    visit(f"{name}.{key}" if name else key, node[key], depth + 1)
        elif isinstance(node, h5py.Dataset) and node.shape is not None:
            dataset(name, node, depth, octave)

    def dataset(name: str, node: Any, depth: int, octave: bool) -> None:
        if node.is_virtual or node.external:
            raise ZcaqError(f"{some([name])} keeps its numbers in another file, which is not read.")
        budget.array(name, node.shape)
        largest = max(math.prod(node.shape), math.prod(node.chunks or ()))
        budget.unpack(largest * node.dtype.itemsize)
        kind = node.attrs.get("MATLAB_class", b"")
        matlab = octave or bool(kind) or data.startswith(b"MATLAB")
        found[name] = None
        if h5py.check_ref_dtype(node.dtype):
            del found[name]
            for number, index in enumerate(np.ndindex(node.shape), start=1):
                visit(f"{name}{{{number}}}", node.file[node[index]], depth + 1)
        elif not node.attrs.get("MATLAB_empty") and (values := _numbers(node)) is not None:
            values = values.T if matlab else values
            if not matlab and values.ndim > 1:
                unmarked.append(name)
            text = kind in (b"char", "char") and values.ndim == 2
            found[name] = characters(values) if text else variable(name, values, matlab=matlab)

    with h5py.File(io.BytesIO(data), "r") as file:
        visit("", file, 0)
    if unmarked:
        options.note(
            f"took the axes of {some(unmarked)} in HDF5's own order, as h5py shows them. MATLAB's "
            "h5write and Julia reverse that order, which swaps the rows and columns of an array."
        )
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
