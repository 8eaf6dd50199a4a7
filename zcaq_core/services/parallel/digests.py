"""Digests of packages and files, which show a change in time or a difference between machines."""

import hashlib
import importlib.util
import os
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

READY_FOLDER = "studies"
STORE_FILE = "results.sqlite"

_MODULE = rb"[\w.]+(?: +as +\w+)?"
_IMPORT = re.compile(
    rb"^[ \t]*(?:from +(\w+)[\w.]* +import\b|import +(%s(?: *, *%s)*) *(?:[#;]|$))"
    % (_MODULE, _MODULE),
    re.MULTILINE,
)


class Code(NamedTuple):
    """The files of a module or package: their digest, their imports, and when they last changed."""

    digest: str
    imports: frozenset[str]
    changed: float


def digest(content: bytes) -> str:
    """Return a short SHA-256."""
    return hashlib.sha256(content).hexdigest()[:32]


def code_of(name: str) -> Code | None:
    """Read a top-level module or package from disk, without importing it."""
    roots = roots_of(name)
    return read_code(roots) if roots else None


def code_differences(modules: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Say which of these modules, each with its digest, are missing or different here."""
    for name, wanted in modules:
        if (code := code_of(name)) is None:
            yield f"it lacks the module {name}"
        elif code.digest != wanted:
            yield f"its {name} has different code"


def file_digest(name: str) -> str | None:
    """Return the digest of an ordinary file, or `None` if there is none to read by this name."""
    try:
        if not os.path.isfile(path := os.path.abspath(os.path.expanduser(name))):
            return None
        facts = os.stat(path)
        return _file_digest(path, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns)
    except (OSError, ValueError):
        return None


@lru_cache(maxsize=256)
def _file_digest(path: str, *state: int) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def roots_of(name: str) -> list[Path]:
    """Return the file or the folders of a top-level module or package."""
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return []
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    return [Path(place) for place in places if os.path.exists(place)]


def read_code(roots: Iterable[Path]) -> Code:
    """Read these files, and everything in these folders."""
    lines, imports, changed = [], set[str](), 0.0
    for label, path in sorted(each for root in roots for each in _files(root)):
        try:
            changed = max(changed, path.stat().st_mtime)
            if path.suffix != ".py":
                lines.append(f"{label} {file_digest(str(path))}")
                continue
            # A checkout on Windows has other line ends, and is the same code.
            text = path.read_bytes().replace(b"\r\n", b"\n")
        except OSError:
            continue
        lines.append(f"{label} {digest(text)}")
        for single, several in _IMPORT.findall(text):
            imports.update(re.findall(r"(?:^|,)\s*(\w+)", (single or several).decode()))
    return Code(digest(repr(lines).encode()), frozenset(imports), changed)


def _files(root: Path) -> Iterator[tuple[str, Path]]:
    if root.is_file():
        yield root.name, root
    for folder, folders, names in os.walk(root):
        folders[:] = [name for name in folders if not name.startswith((".", "__pycache__"))]
        for path in (Path(folder, name) for name in names if not name.startswith(".")):
            # Neither a study nor what it writes is code, even where it lies inside a package.
            ready = path.parent.name == READY_FOLDER and path.suffix == ".toml"
            if path.suffix == ".py" or not (ready or STORE_FILE in names):
                yield path.relative_to(root).as_posix(), path
