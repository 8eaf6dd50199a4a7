"""A worker's side: set up the same plugins as the study has, and measure a batch of tasks."""

import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from zcaq_core.model.claims import Source
from zcaq_core.model.errors import ZcaqError, listing
from zcaq_core.registry.discovery import discover
from zcaq_core.registry.loading import Plugin
from zcaq_core.registry.local import version_of_text
from zcaq_core.registry.registry import Registry, names_of
from zcaq_core.services.studies.run.dependencies import Dependencies
from zcaq_core.services.studies.run.measuring import Result, Task, measured
from zcaq_core.services.studies.run.staleness import Fingerprints, code_of, key_of

# A batch that takes longer returns what it has, so that little is lost if the run is killed.
_SECONDS_FOR_A_BATCH = 1.0

_lock = threading.Lock()
_thread = threading.local()
# A worker of a cluster outlives many studies, and keeps the code that it first imported.
_imported: dict[str, str] = {}


class Setup(NamedTuple):
    """What a worker needs to match the study's registry.

    Attributes:
        installed: The plugins that it must have installed.
        modules: The name and digest of each module or package that the plugins are made of.
        files: The path and the content of each plugin that is a plain file.
        run: Tells this run from any other.
    """

    installed: tuple[Source, ...]
    modules: tuple[tuple[str, str], ...]
    files: tuple[tuple[str, bytes], ...]
    run: float

    @classmethod
    def of(cls, registry: Registry, code: Fingerprints) -> "Setup":
        """Describe a registry, or refuse one whose plugins cannot be sent."""
        if code.unsaved:
            raise ZcaqError(
                f"{listing([source.plugin for source in code.unsaved])} cannot reach other "
                "processes: put it in a plugin file and register that, or run with one job."
            )
        loaded = [plugin for plugin in names_of(registry).plugins if plugin.status == "ok"]
        installed = tuple(plugin.source for plugin in loaded if plugin.file is None)
        files = tuple((str(p.file), _content(p.file, p.source)) for p in loaded if p.file)
        return cls(installed, tuple(code.modules.items()), files, time.time())


class Reply(NamedTuple):
    """What came of a batch.

    Attributes:
        results: For each of its first tasks, the results, or `None` if a file is out of reach.
        problem: Why this worker cannot serve, if it cannot.
    """

    results: list[list[Result] | None]
    seconds: float = 0.0
    problem: str | None = None


def work(setup: Setup, tasks: Sequence[Task]) -> Reply:
    """Measure as many of the tasks as time allows, and at least one."""
    with _lock:
        plugins, problem = _prepared(setup)
    if problem:
        return Reply([], problem=problem)
    if getattr(_thread, "setup", None) != setup:
        _thread.setup, _thread.dependencies = setup, Dependencies(plugins)
    results: list[list[Result] | None] = []
    began = time.monotonic()
    for task in tasks:
        results.append(None if task.changed_file() else measured(task, _thread.dependencies))
        if time.monotonic() - began > _SECONDS_FOR_A_BATCH:
            break
    return Reply(results, time.monotonic() - began)


def _content(file: Path, source: Source) -> bytes:
    try:
        if version_of_text(content := file.read_bytes()) == source.version:
            return content
    except OSError:
        pass
    raise ZcaqError(f"{file} has changed since it was registered; register it again.")


@lru_cache(maxsize=8)
def _prepared(setup: Setup) -> tuple[list[Plugin], str]:
    # A plugin that only the worker has would change what is on offer there.
    extra = [found.source for found in discover() if found.source not in setup.installed]
    registry = Registry(disable=[f"{each.distribution}.{each.plugin}" for each in extra])
    problems = list(_plugin_problems(setup, registry)) or list(_module_problems(setup))
    with tempfile.TemporaryDirectory(prefix="zcaq-") as folder:
        for name, content in setup.files:
            path = Path(name)
            # In its own place if it is there, so that it finds whatever lies beside it.
            if not path.is_file() or path.read_bytes() != content:
                path = Path(folder, name.replace("\\", "/").rpartition("/")[2])
                path.write_bytes(content)
            try:
                registry.register(path)
            except ZcaqError as error:
                problems.append(str(error).rstrip("."))
    more = [f"and {len(problems) - 5} more"] if len(problems) > 5 else []
    plugins = [p for p in names_of(registry).plugins if p.status != "ok" or p.source not in extra]
    return plugins, "; ".join([*problems[:5], *more])


def _plugin_problems(setup: Setup, registry: Registry) -> Iterator[str]:
    here = {key_of(plugin.source): plugin for plugin in names_of(registry).plugins}
    for source in setup.installed:
        plugin = here.get(key_of(source))
        if plugin is None:
            yield f"it lacks the plugin {source}"
        elif plugin.source != source:
            yield f"it has the plugin {plugin.source}, and the study has {source.version}"
        elif plugin.status == "disabled":
            yield f"it has the plugin {source} switched off"
        elif plugin.status != "ok":
            yield f"its plugin {source} failed to load: {plugin.problem}"


def _module_problems(setup: Setup) -> Iterator[str]:
    for name, digest in setup.modules:
        if (code := code_of(name)) is None:
            yield f"it lacks the module {name}"
        elif _imported.setdefault(name, code.digest) != code.digest:
            yield f"its {name} has changed since it was imported, so restart the worker"
        elif code.digest != digest:
            yield f"its {name} has different code"
