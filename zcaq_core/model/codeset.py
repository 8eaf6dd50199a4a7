"""One user's code: the value that seeds, constructors, metrics, files and plots all speak."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from typing import Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike

from zcaq_core.model import alphabet
from zcaq_core.model.alphabet import Array
from zcaq_core.model.codes import Codes, describe
from zcaq_core.model.errors import ZcaqError, counted, shorten, size_text
from zcaq_core.model.limits import MAX_TYPED_MEMBERS, require_entries
from zcaq_core.model.recipe import Recipe


@attrs.frozen(eq=False, repr=False)
class CodeSet(Codes):
    """M sequences ``(M, L)`` or M arrays ``(M, L, N)`` of entries with modulus 1. Immutable.

    Make one with `from_values` or `from_digits`, or from a recipe with `build`. ``np.asarray``
    gives the entries, and indexing or unpacking gives them member by member. Two sets are equal
    when their entries are, wherever they came from.

    Examples:
        >>> pair = CodeSet.from_values([[1, 1, -1], [1, 1j, 1]])
        >>> pair.count, pair.shape, pair.phases, pair.digits.tolist()
        (2, (3,), 4, [[0, 0, 2], [0, 3, 0]])
    """

    @staticmethod
    def _require_shape(shape: tuple[int, ...]) -> None:
        if len(shape) not in (2, 3) or 0 in shape:
            hints = {1: " For one sequence x, give [x].", 4: " For K sets, use zcaq.Codebook."}
            hint = "" if 0 in shape else hints.get(len(shape), "")
            raise ZcaqError(
                f"a set has shape (M, L) or (M, L, N) with no side of 0, got {shape}.{hint}"
            )
        require_entries(*shape)

    def __getitem__(self, index: Any) -> Array:
        return self._values(index)

    def __iter__(self) -> Iterator[Array]:
        return (self[m] for m in range(self.count))

    def _typed_out(self) -> Recipe | None:
        if self.count > MAX_TYPED_MEMBERS:
            return None
        keywords: dict[str, object] = {"columns": self.shape[1]} if len(self.shape) == 2 else {}
        if self.phases is None:
            keywords["tolerance"] = self.tolerance
        elif self.phases > 2:
            keywords["phases"] = self.phases
        name = "pair" if self._data.shape[:-1] == (2,) else "entries"
        return Recipe.call(name, *(spell(row, self.phases) for row in self._data), **keywords)

    def _description(self) -> str:
        return describe_members(self)

    def _repr_html_(self) -> str:
        from html import escape

        rows = [("set", describe(self))]
        rows += [("recipe", shorten(str(self._recipe), 120))] if self._recipe else []
        rows += [("claim", f"zone {size_text(self.claim.zone)}")] if self.claim.zone else []
        rows += [("note", note) for note in self.notes]
        q = self.phases
        rows += [("digits", f"k means exp(-2 pi i k / {q})")] if q and q > 2 else []
        wide = 4 if q is None else 64 if q <= 10 else 20
        for m, member in enumerate(map(np.atleast_2d, self._data[:4])):
            lines = [
                (spell(row, q) if q else " ".join(f"{z:+.4f}" for z in row))
                + " ..." * (member.shape[1] > wide)
                for row in member[: 3 if len(member) > 4 else 4, :wide]
            ]
            rows.append((f"[{m}]", "\n".join(lines + ["..."] * (len(member) > 4))))
        rows += [("...", f"and {self.count - 4} more")] if self.count > 4 else []
        cell = '<tr><th>{}</th><td><pre style="text-align:left;margin:0">{}</pre></td></tr>'
        return f"<table>{''.join(cell.format(key, escape(text)) for key, text in rows)}</table>"


def describe_members(codes: Codes) -> str:
    """Say what one user has: ``4 binary 24x32 arrays``."""
    kind = alphabet.alphabet_name(codes.phases)
    if len(codes.shape) == 1:
        return f"{counted(codes.count, f'{kind} sequence')} of length {codes.shape[0]}"
    return counted(codes.count, f"{kind} {size_text(codes.shape)} array")


def spell(stored: Array, phases: int | None) -> str:
    """Write stored entries row by row: signs if binary, digits if q-ary, or complex numbers."""
    flat = stored.reshape(-1)
    if phases is None:
        return " ".join(f"{z.real!r}{z.imag:+}j" for z in flat.tolist())
    if phases > 10:
        return " ".join(map(str, flat.tolist()))
    symbols = b"+-" if phases == 2 else b"0123456789"
    return flat.tobytes().translate(symbols.ljust(256)).decode()


SetLike: TypeAlias = CodeSet | ArrayLike


def as_codeset(entries: SetLike) -> CodeSet:
    """Return a set as it is, and make one of anything else."""
    if isinstance(entries, CodeSet):
        return entries
    codes = CodeSet.from_values(entries)
    if codes.shape[-1] <= 4 < codes.count:
        logging.getLogger("zcaq").warning(
            "took the first axis to count the members, which gives %s. If the last axis counts "
            "them, as in MATLAB, give np.moveaxis(x, -1, 0).",
            describe(codes),
        )
    return codes


__all__ = ["CodeSet", "SetLike", "as_codeset", "describe", "describe_members", "spell"]
