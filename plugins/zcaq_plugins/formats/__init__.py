"""Read the files that researchers have, and write those that their papers and tools need.

A text file is split into rows of words by `text`, and a binary file into variables by `binary`.
From either, `infer` weighs the possible readings and makes the sets. Imports point that way alone.

This module is imported at each start of zcaq, so it only knows each format by its first bytes, and
imports a reader or writer when that is called.
"""

import importlib
from collections.abc import Callable
from typing import Any

import zcaq_core as zcaq


def _is_hdf5(data: bytes) -> bool:
    # The signature may follow a user block of 512, 1024... bytes.
    starts = [0, *(2**n for n in range(9, len(data).bit_length()))]
    signed = any(data.startswith(b"\x89HDF\r\n\x1a\n", start) for start in starts)
    return signed or data.startswith(b"MATLAB 7.3 MAT-file")


def _is_mat(data: bytes) -> bool:
    marked = data[124:128] in (b"\0\1IM", b"\1\0MI") or data.startswith(b"MATLAB 5.0 MAT-file")
    return marked and not _is_hdf5(data)


def _is_npy(data: bytes) -> bool:
    return data.startswith(b"\x93NUMPY")


def _is_npz(data: bytes) -> bool:
    return data.startswith((b"PK\3\4", b"PK\5\6"))


def _later(path: str, summary: str) -> Callable[..., Any]:
    """Return a function of this package that is imported when it is first called."""

    def call(argument: Any, /, **options: Any) -> Any:
        module, _, name = path.rpartition(".")
        return getattr(importlib.import_module(f"{__name__}.{module}"), name)(argument, **options)

    call.__doc__ = summary
    return call


def _format(
    name: str,
    summary: str,
    *suffixes: str,
    read: str = "",
    write: str = "",
    recognises: Callable[[bytes], bool] | None = None,
) -> zcaq.Format:
    return zcaq.Format(
        name,
        suffixes=suffixes,
        read=_later(f"reading.{read}", summary) if read else None,
        write=_later(write, summary) if write else None,
        recognises=recognises,
        any_modulus=True,
    )


@zcaq.hookimpl
def zcaq_formats() -> list[zcaq.Format]:
    return [
        _format("text", "Text, CSV, LaTeX, JSON and the lists in a script.", read="from_text"),
        _format("typed", "A JSON list with a string for each sequence.", read="from_typed"),
        _format("txt", "A line for each sequence or row.", ".txt", write="saved_text.write_txt"),
        _format("csv", "The entries as numbers.", ".csv", write="saved_text.write_csv"),
        _format("tex", "A LaTeX document.", ".tex", write="latex.write_tex"),
        _format(
            "mat",
            "MATLAB's files, of versions 5 to 7.",
            ".mat",
            read="from_mat",
            write="binary.matlab.write_mat",
            recognises=_is_mat,
        ),
        _format(
            "npz",
            "An archive of NumPy arrays.",
            ".npz",
            read="from_npz",
            write="binary.numpy_files.write_npz",
            recognises=_is_npz,
        ),
        _format("numpy", "What np.save writes.", ".npy", read="from_npy", recognises=_is_npy),
        _format("hdf5", "HDF5, and MAT version 7.3.", ".h5", read="from_hdf5", recognises=_is_hdf5),
    ]
