"""The one value that seeds, constructors, metrics, files and plots all speak."""

from __future__ import annotations

import functools
import logging
import os
from collections.abc import Callable, Iterator
from numbers import Real
from typing import Any, TypeAlias, TypeVar, cast

import attrs
import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from zcaq_core.model import alphabet
from zcaq_core.model.alphabet import Array
from zcaq_core.model.claims import Claim, Size, SizeLike, Source
from zcaq_core.model.errors import ZcaqError, counted, shorten, size_text
from zcaq_core.model.limits import MAX_TYPED_ENTRIES, MAX_TYPED_MEMBERS, require_entries
from zcaq_core.model.recipe import Recipe

T = TypeVar("T")

DEFAULT_TOLERANCE = 1e-12


def _sealed(data: Array) -> Array:
    data = np.ascontiguousarray(data)
    data.flags.writeable = False
    return data


@attrs.frozen(eq=False, repr=False)
class CodeSet:
    """M sequences ``(M, L)`` or M arrays ``(M, L, N)`` of entries with modulus 1. Immutable.

    Make one with `from_values` or `from_digits`, or from a recipe with `zcaq_core.build`.
    ``np.asarray`` gives the entries, and indexing or unpacking gives them member by member.
    Two sets are equal when their entries are, wherever they came from.

    Attributes:
        phases: The fewest roots of unity that hold the entries; `None` if they are unrestricted.
        tolerance: How far an unrestricted entry may be from its true value; 0 for a q-ary set.
        claim: What its provider promised. The registry has checked it.
        provenance: Every plugin that had a hand in it.
        notes: What its providers add, such as that a zone is proved widest.

    >>> pair = CodeSet.from_values([[1, 1, -1], [1, 1j, 1]])
    >>> pair.count, pair.shape, pair.phases, pair.digits.tolist()
    (2, (3,), 4, [[0, 0, 2], [0, 3, 0]])
    """

    _data: Array = attrs.field(converter=_sealed)
    phases: int | None
    tolerance: float = 0.0
    claim: Claim = attrs.field(factory=Claim)
    provenance: tuple[Source, ...] = ()
    notes: tuple[str, ...] = ()
    _recipe: Recipe | None = None
    # Figures that depend on the entries alone. Copies that only change a label share it.
    _memo: dict[object, Any] = attrs.field(factory=dict)

    @classmethod
    def from_values(
        cls, entries: ArrayLike, *, phases: int | None = None, tolerance: float | None = None
    ) -> CodeSet:
        """Make a set from complex entries, and find its alphabet.

        Args:
            entries: Any array-like of shape ``(M, L)`` or ``(M, L, N)``.
            phases: Insist that every entry is one of this many roots of unity.
            tolerance: How far an entry may be from its true value. By default 1e-9 when looking
                for an alphabet and 1e-12 if there is none; 1e-6 for single precision.
        """
        values = _numbers(entries)
        if tolerance is None and values.dtype in (np.float16, np.float32, np.complex64):
            tolerance = 1e-6
        if tolerance is not None and not (isinstance(tolerance, Real) and 0 < tolerance <= 0.1):
            raise ZcaqError(f"tolerance must be above 0 and at most 0.1, got {tolerance!r}.")
        if phases is not None:
            phases = alphabet.require_phases(phases)
        if found := alphabet.find_digits(values, phases, tolerance or 1e-9):
            return cls(*found)
        values = values.astype(complex)
        drift = float(np.abs(np.abs(values) - 1).max())
        if drift > DEFAULT_TOLERANCE:
            values /= np.abs(values)
        return cls(values, None, tolerance or max(DEFAULT_TOLERANCE, 2 * drift))

    @classmethod
    def from_digits(cls, digits: ArrayLike, phases: int) -> CodeSet:
        """Make a set from integer phases: k means ``exp(-2 pi i k / phases)``, for any whole k."""
        phases = alphabet.require_phases(phases)
        k = _numbers(digits)
        fractional = k.dtype.kind == "f" and not (np.isfinite(k).all() and (k % 1 == 0).all())
        if k.dtype.kind == "c" or fractional:
            raise ZcaqError("phase digits must be whole numbers; for entries, use from_values.")
        if k.min() < 0 or k.max() >= phases:
            # An unsigned 64-bit number and a signed one would meet as floats, and lose digits.
            k = np.mod(k, np.uint16(phases) if k.dtype.kind == "u" else np.int16(phases))
        return cls(*alphabet.smallest_alphabet(k.astype(alphabet.digit_type(phases)), phases))

    @property
    def count(self) -> int:
        """M, the number of sequences or arrays."""
        return len(self._data)

    @property
    def shape(self) -> Size:
        """The size of one member: ``(L,)`` or ``(L, N)``."""
        return tuple(self._data.shape[1:])

    @property
    def digits(self) -> Array:
        """The integer phases, as a new signed array."""
        if self.phases is None:
            raise ZcaqError("a set with unrestricted phases has no digits; use np.asarray.")
        return self._data.astype(np.int32)

    @property
    def recipe(self) -> Recipe | None:
        """The recipe that builds this set.

        A set made from bare entries has them typed out, as ``pair(...)`` or ``entries(...)``.
        Past 2**18 entries or 4,096 members that is no use to anyone, and there is no recipe.
        """
        too_long = self._data.size > MAX_TYPED_ENTRIES or self.count > MAX_TYPED_MEMBERS
        if self._recipe is not None or too_long:
            return self._recipe
        keywords: dict[str, object] = {"columns": self.shape[1]} if len(self.shape) == 2 else {}
        if self.phases is None:
            keywords["tolerance"] = self.tolerance
        elif self.phases > 2:
            keywords["phases"] = self.phases
        name = "pair" if self._data.shape[:-1] == (2,) else "entries"
        return Recipe.call(name, *(spell(row, self.phases) for row in self._data), **keywords)

    def claiming(
        self, *, zone: SizeLike | None = None, pmepr_bound: float | None = None, note: str = ""
    ) -> CodeSet:
        """Return this set with its provider's promise, which the registry then checks.

        Promises add up: an earlier one still has to hold.
        """
        notes = (*self.notes, str(note)) if note else self.notes
        return attrs.evolve(self, claim=self.claim.plus(zone, pmepr_bound), notes=notes)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        """Return the entries as a new array: float64 if binary, otherwise complex128."""
        if copy is False:
            raise ValueError("a CodeSet is immutable, so its entries are always copied")
        return np.asarray(self[...], dtype=dtype)

    def __getitem__(self, index: Any) -> Array:
        part: Array = self._data[index]
        return part.copy() if self.phases is None else alphabet.roots(self.phases)[part]

    def __iter__(self) -> Iterator[Array]:
        return (self[m] for m in range(self.count))

    def __len__(self) -> int:
        return self.count

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CodeSet):
            return NotImplemented
        return self.phases == other.phases and np.array_equal(self._data, other._data)

    def __hash__(self) -> int:
        return hash((self.phases, self._data.shape, tuple(self._data.flat[:256].tolist())))

    def __reduce__(self) -> tuple[type[CodeSet], tuple[object, ...]]:
        return CodeSet, attrs.astuple(self, recurse=False)[:-1]

    def __repr__(self) -> str:
        recipe = f", {shorten(str(self._recipe), 120)}" if self._recipe else ""
        return f"<CodeSet: {describe(self)}{recipe}>"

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


def describe(codes: CodeSet) -> str:
    """Say what a set is: ``4 binary 24x32 arrays``."""
    kind = alphabet.alphabet_name(codes.phases)
    if len(codes.shape) == 1:
        return f"{counted(codes.count, f'{kind} sequence')} of length {codes.shape[0]}"
    return counted(codes.count, f"{kind} {size_text(codes.shape)} array")


def keeps_to(codes: CodeSet, phases: int | None) -> bool:
    """Tell whether every entry is one of these roots of unity. +1 is in every alphabet."""
    return alphabet.within(codes.phases, phases) or (codes.phases == 2 and not codes._data.any())


def spell(stored: Array, phases: int | None) -> str:
    """Write stored entries row by row: signs if binary, digits if q-ary, or complex numbers."""
    flat = stored.reshape(-1)
    if phases is None:
        return " ".join(f"{z.real!r}{z.imag:+}j" for z in flat.tolist())
    if phases > 10:
        return " ".join(map(str, flat.tolist()))
    symbols = b"+-" if phases == 2 else b"0123456789"
    return flat.tobytes().translate(symbols.ljust(256)).decode()


def remembered(measure: Callable[[CodeSet], T]) -> Callable[[CodeSet], T]:
    """Make ``measure`` run once for each set. Its result must never be changed."""

    @functools.wraps(measure)
    def recall(codes: CodeSet) -> T:
        if measure not in codes._memo:
            codes._memo[measure] = measure(codes)
        return cast("T", codes._memo[measure])

    return recall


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


def _numbers(entries: ArrayLike) -> Array:
    try:
        values = np.asarray(entries)
    except (ValueError, TypeError):
        raise ZcaqError("the members of a set must all have the same size.") from None
    if values.dtype.kind not in "iufc":
        named = isinstance(entries, str | os.PathLike | Recipe)
        hint = " zcaq.build makes a set from a recipe, and zcaq.load from a file." * named
        raise ZcaqError(f"entries must be numbers, got {shorten(repr(entries))}.{hint}")
    if values.ndim not in (2, 3) or values.size == 0:
        hint = " For one sequence x, give [x]." if values.ndim == 1 and values.size else ""
        raise ZcaqError(
            f"a set has shape (M, L) or (M, L, N) with no side of 0, got {values.shape}.{hint}"
        )
    require_entries(*values.shape)
    return values
