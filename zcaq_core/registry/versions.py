"""Versions for plugins that have none: a hash that changes when their code does."""

import hashlib
import inspect
import types
from collections.abc import Iterable, Iterator

import numpy as np

from zcaq_core.registry.descriptors import Descriptor


def version_of_functions(descriptors: Iterable[Descriptor]) -> str:
    """Hash some functions. Where they were typed, a file or a cell, makes no difference."""
    parts = [(d.kind, d.name, *_fingerprint(d.function, set())) for d in descriptors]
    return version_of_text(ascii(parts).encode())


def version_of_text(content: bytes) -> str:
    """Hash the text of a file."""
    return f"sha256:{hashlib.sha256(content).hexdigest()[:12]}"


def _fingerprint(value: object, seen: set[int]) -> Iterator[object]:
    """Yield a function's code, with the constants and the functions beside it that it uses."""
    if isinstance(value, int | float | complex | str | bytes | None):
        yield value
    elif isinstance(value, np.ndarray):
        yield value.shape, version_of_text(value.tobytes())
    elif id(value) not in seen:
        seen.add(id(value))
        yield type(value).__name__
        for part in _parts(value):
            yield from _fingerprint(part, seen)


def _parts(value: object) -> Iterable[object]:
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, dict):
        return [*value, *value.values()]
    if isinstance(value, types.CodeType):
        return [value.co_code, *value.co_names, *value.co_consts]
    if not callable(value) or not inspect.isfunction(function := inspect.unwrap(value)):
        return []
    scope = function.__globals__
    used = [scope[name] for name in _names_in(function.__code__) if name in scope]
    beside = [each for each in used if getattr(each, "__globals__", scope) is scope]
    cells = [cell.cell_contents for cell in function.__closure__ or () if cell != types.CellType()]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, *cells, *beside]


def _names_in(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names_in(constant)
