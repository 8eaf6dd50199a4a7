"""The file from which a search resumes."""

import hashlib
import json
import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import attrs

from zcaq_core import ZcaqError
from zcaq_core.commands import atomic_write, make_directory
from zcaq_plugins.search.findings import Findings
from zcaq_plugins.search.shards import Plan

FORMAT, VERSION = "zcaq-search-checkpoint", 1

_SECONDS_BETWEEN_SAVES = 2.0

log = logging.getLogger("zcaq")


@attrs.define
class Checkpoint:
    """How many of a plan's shards are done, in their order, and what they held.

    Attributes:
        chosen: Whether the user named the file. If so it is kept at the end, and a fault in it is
            an error. Otherwise it is only a convenience, and must never stop a search.
    """

    plan: Plan
    path: Path | None = None
    chosen: bool = False
    done: int = 0
    found: Findings = attrs.Factory(Findings)
    _saved: float = attrs.Factory(time.monotonic)

    @classmethod
    def open(cls, plan: Plan, path: Path | None) -> "Checkpoint":
        """Return the state in ``path``, or in the user's cache directory; a new one if none is."""
        state = cls(plan, path or _cached(plan), chosen=path is not None)
        try:
            if state.path and os.path.exists(state.path):
                state._read(state.path)
        except ZcaqError as error:
            if state.chosen:
                raise ZcaqError(f"{error} Name another file with --checkpoint.") from None
            log.warning("%s Starting afresh.", error)
        if state.chosen and not state.done:
            # Better to learn now than in an hour that it cannot be written.
            state.save()
        return state

    def add(self, found: Findings) -> None:
        """Record the next shard."""
        total = self.found + found
        # One statement with no call in it, so that an interrupt cannot land between the two.
        self.done, self.found = self.done + 1, total
        if time.monotonic() - self._saved > _SECONDS_BETWEEN_SAVES:
            self.save()

    def save(self) -> None:
        """Write the file."""
        if self.path is None:
            return
        record = {"format": FORMAT, "version": VERSION, **_question(self.plan), "done": self.done}
        record["found"] = attrs.asdict(self.found)
        try:
            if not self.chosen:
                make_directory(self.path.parent)
            with atomic_write(self.path) as file:
                file.write(json.dumps({**record, "sha256": _digest(record)}).encode() + b"\n")
        except ZcaqError as error:
            if self.chosen:
                raise
            log.warning("%s This search will not be able to resume; see --checkpoint.", error)
            self.path = None
        self._saved = time.monotonic()

    @contextmanager
    def kept_on_failure(self) -> Iterator[None]:
        """Save what is done if the block fails or is interrupted, and say how to go on."""
        try:
            yield
        except BaseException as error:
            if self.done:
                self.save()
                # A reader that has seen enough expects silence.
                if self.path and not isinstance(error, BrokenPipeError):
                    log.warning(
                        "the work so far is kept in %s; the same command resumes.", self.path
                    )
            raise

    def finish(self) -> None:
        """Keep the complete result in a file that the user named, and remove any other."""
        if self.chosen:
            self.save()
        elif self.path:
            with suppress(OSError):
                self.path.unlink()

    def _read(self, path: Path) -> None:
        try:
            # Any real checkpoint is far smaller.
            small = path.is_file() and path.stat().st_size < 2**16
            record = json.loads(path.read_bytes()) if small else None
        except OSError as error:
            raise ZcaqError(f"cannot read {path}: {error.strerror}.") from None
        except (ValueError, RecursionError):
            record = None
        if not isinstance(record, dict) or record.get("format") != FORMAT:
            raise ZcaqError(f"{path} is not a search checkpoint.")
        version = record.get("version")
        if isinstance(version, int) and version > VERSION:
            raise ZcaqError(
                f"{path} is a checkpoint of version {version}, and this zcaq reads version "
                f"{VERSION}; a newer zcaq can resume it."
            )
        if record.pop("sha256", None) != _digest(record):
            raise ZcaqError(f"{path} is damaged: its checksum does not match.")
        if any(record[key] != value for key, value in _question(self.plan).items()):
            zone = f" --zone {record['zone']}" if record["zone"] else ""
            other = f"zcaq search {record['length']} --phases {record['phases']}{zone}"
            raise ZcaqError(f"{path} belongs to another search, '{other}'.")
        zone, count, best = (record["found"][key] for key in ("zone", "count", "best"))
        self.done, self.found = record["done"], Findings(zone, count, best and tuple(best))


def _question(plan: Plan) -> dict[str, Any]:
    return {**plan.space._asdict(), "zone": plan.zone}


def _digest(record: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()


def _cached(plan: Plan) -> Path | None:
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    name = f"search-{plan.space.length}-{plan.space.phases}-{plan.zone or 'widest'}.json"
    return Path(cache, "zcaq", name) if os.path.isabs(cache) else None
