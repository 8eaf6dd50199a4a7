"""Plugins that are not installed: a plain file, a module, or a function in a notebook."""

import inspect
import os
import sys
import types
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from pathlib import Path

import attrs

from zcaq_core.model.claims import Source
from zcaq_core.model.errors import LimitError, ZcaqError
from zcaq_core.registry.descriptors import ArrayConstructor, Descriptor, SeedProvider
from zcaq_core.registry.loading import (
    REGISTERED,
    Plugin,
    StillImportingError,
    load_plugin,
    namespace,
    qualifier,
)
from zcaq_core.registry.versions import version_of_functions, version_of_text

LOCAL = "local"
_LARGEST_FILE = 2**26

# What the plugin file that is being run has given to `register`.
_in_file: ContextVar[list[Descriptor] | None] = ContextVar("in_file", default=None)


def collected(plugin: object) -> bool:
    """Count a function or descriptor as part of the plugin file that is being run, if one is."""
    if (registered := _in_file.get()) is None or not (descriptor := _as_descriptor(plugin)):
        return False
    registered.append(descriptor)
    return True


def load_local(plugin: object, loaded: Callable[[], list[Plugin]]) -> Plugin:
    """Load whatever was given to `Registry.register`."""
    if isinstance(plugin, str | os.PathLike):
        return _load_file(Path(plugin))
    if isinstance(plugin, list | tuple):
        raise ZcaqError("register takes one plugin at a time.")
    name = getattr(plugin, "__name__", type(plugin).__name__)
    installed = None
    if descriptor := _as_descriptor(plugin):
        name, plugin = descriptor.name, types.SimpleNamespace(**{REGISTERED: [descriptor]})
    elif inspect.isfunction(plugin):
        plugin = types.SimpleNamespace(**{name: plugin})
    elif inspect.ismodule(plugin):
        same = (p.source for p in loaded() if p.module == name and p.source.distribution != LOCAL)
        installed = next(same, None)
    try:
        result = load_plugin(installed or Source(LOCAL, "unknown", name), lambda: plugin)
    except StillImportingError:
        raise ZcaqError(f"{name} cannot be registered until it has been imported.") from None
    version = version_of_functions(result.provides)
    return result if installed else attrs.evolve(result, source=Source(LOCAL, version, name))


def superseding(new: Plugin, plugins: Iterable[Plugin]) -> Iterator[Plugin]:
    """Yield ``new``, and what is left of ``plugins`` once it replaces its earlier versions."""
    yield new
    names = {(namespace(each), each.name) for each in new.provides}
    for old in plugins:
        if old.source.distribution != new.source.distribution:
            yield old
        elif old.source.plugin == new.source.plugin and not _namesakes(old, new):
            if old.file != new.file:
                raise ZcaqError(f"{old.file} and {new.file} have the same name; rename one.")
        elif new.source.distribution != LOCAL or not old.provides:
            yield old
        elif kept := tuple(d for d in old.provides if (namespace(d), d.name) not in names):
            yield attrs.evolve(old, provides=kept)


def _namesakes(old: Plugin, new: Plugin) -> bool:
    """Tell whether these are two things, such as a seed and a metric, registered under one name."""
    singles = [
        p.provides[0] for p in (old, new) if [d.name for d in p.provides] == [p.source.plugin]
    ]
    return new.source.distribution == LOCAL and len({namespace(each) for each in singles}) == 2


def _as_descriptor(plugin: object) -> Descriptor | None:
    if isinstance(plugin, Descriptor):
        return plugin
    if not callable(plugin) or not inspect.isfunction(inspect.unwrap(plugin)):
        return None
    if getattr(plugin, "__name__", "").startswith("zcaq_"):
        return None
    arrays = {*ArrayConstructor.size_names} <= {*inspect.signature(plugin).parameters}
    return ArrayConstructor(plugin) if arrays else SeedProvider(plugin)


def _load_file(path: Path) -> Plugin:
    try:
        with path.open("rb") as file:
            text = file.read(_LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise ZcaqError(f"cannot read the plugin file {path}: {reason}.") from None
    if len(text) > _LARGEST_FILE:
        raise LimitError(f"the plugin file {path} is past the limit of 64 MiB.")

    def run() -> types.ModuleType:
        # Compiled from the text that was hashed. Cached bytecode can miss a quick edit.
        module = types.ModuleType(f"_zcaq_file_{qualifier(path.stem)}")
        module.__file__ = str(path.resolve())
        sys.modules[module.__name__] = module
        token = _in_file.set(module.__dict__.setdefault(REGISTERED, []))
        try:
            exec(compile(text, module.__file__, "exec"), module.__dict__)
        finally:
            _in_file.reset(token)
        return module

    return load_plugin(Source(path.stem, version_of_text(text), path.name), run, path.resolve())
