"""Plugins that are not installed: a plain file, a module, or a function in a notebook."""

import hashlib
import inspect
import marshal
import os
import sys
import types
from pathlib import Path

from zcaq_core.model.claims import Source
from zcaq_core.model.errors import ZcaqError
from zcaq_core.registry.descriptors import Descriptor, SeedProvider
from zcaq_core.registry.loading import Plugin, load_plugin, qualifier

LOCAL = "local"


def load_local(plugin: object) -> Plugin:
    """Load whatever was given to `Registry.register`."""
    if isinstance(plugin, str | os.PathLike):
        return _load_file(Path(plugin))
    if inspect.isfunction(plugin) and plugin.__name__.startswith("zcaq_"):
        name, plugin = plugin.__name__, types.SimpleNamespace(**{plugin.__name__: plugin})
    elif inspect.isfunction(plugin) or isinstance(plugin, Descriptor):
        descriptor = plugin if isinstance(plugin, Descriptor) else SeedProvider(plugin)
        name, plugin = descriptor.name, (descriptor,)
    elif isinstance(plugin, list | tuple):
        raise ZcaqError("register takes one plugin at a time.")
    else:
        name = getattr(plugin, "__name__", type(plugin).__name__)
    loaded = load_plugin(Source(LOCAL, "unknown", name), lambda: plugin)
    codes = [getattr(inspect.unwrap(each.function), "__code__", None) for each in loaded.provides]
    source = Source(LOCAL, _version(marshal.dumps(codes, 2)), name)
    return Plugin(source, loaded.status, loaded.provides, loaded.problem)


def _load_file(path: Path) -> Plugin:
    try:
        text = path.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise ZcaqError(f"cannot read the plugin file {path}: {reason}.") from None

    def run() -> types.ModuleType:
        # Compiled from the text that was hashed. Cached bytecode can miss a quick edit.
        module = types.ModuleType(f"_zcaq_file_{qualifier(path.stem)}")
        module.__file__ = str(path.resolve())
        sys.modules[module.__name__] = module
        exec(compile(text, module.__file__, "exec"), module.__dict__)
        return module

    return load_plugin(Source(path.stem, _version(text), path.name), run, path.resolve())


def _version(content: bytes) -> str:
    return f"sha256:{hashlib.sha256(content).hexdigest()[:12]}"
