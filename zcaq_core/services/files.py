"""Write files so that a failure never costs the user what was there before."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from zcaq_core.model.errors import ZcaqError


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Open a binary file that takes the place of ``path`` only once it is complete."""
    with _writing(path):
        # Through a link to its target, so that the link stays a link.
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise ZcaqError(f"cannot write {path}: it is not an ordinary file.")
        if target.exists() and not os.access(target, os.W_OK):
            raise ZcaqError(f"cannot write {path}: it is read-only.")
        draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
        try:
            with draft.open("xb+") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()


def make_directory(path: str | os.PathLike[str]) -> Path:
    """Create a directory and its parents, unless it is there already."""
    with _writing(path):
        if Path(path).is_file():
            raise ZcaqError(f"cannot write into {path}: it is a file, not a directory.")
        Path(path).mkdir(parents=True, exist_ok=True)
    return Path(path)


@contextmanager
def _writing(path: str | os.PathLike[str]) -> Iterator[None]:
    if "\0" in os.fspath(path):
        raise ZcaqError(f"cannot write {path!r}: that is not a path.")
    try:
        yield
    except OSError as error:
        raise ZcaqError(f"cannot write {path}: {error.strerror or error}.") from None
