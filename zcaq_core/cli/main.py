"""Parse the command line, run one command, and turn whatever happens into an exit status."""

import importlib
import logging
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import cyclopts

from zcaq_core import __version__
from zcaq_core.model.errors import PluginError, ZcaqError, cause
from zcaq_core.registry.descriptors import Command
from zcaq_core.registry.names import Entry
from zcaq_core.registry.registry import Registry, split_names
from zcaq_core.registry.running import running

# Each is a module of this package with a function called `command`.
COMMANDS = ("build", "check", "design", "list", "new", "plot", "plugins", "study")

_EPILOGUE = """\
With any command:
  --plugin FILE    load a plugin from a plain .py file
  --disable NAME   switch off a plugin or a whole distribution
  --traceback      show where an error came from

Exit status: 0 done; 1 a requirement or claim is not met; 2 bad input."""

log = logging.getLogger("zcaq")


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``zcaq`` with these arguments, and return its exit status."""
    tokens = list(sys.argv[1:] if argv is None else argv)
    traceback = "--traceback" in tokens
    try:
        with _notes_on_stderr():
            _run([token for token in tokens if token != "--traceback"])
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes again as it exits, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return _fail("interrupted.", 130)
    except (ZcaqError, MemoryError, OSError) as error:
        if traceback:
            raise
        if isinstance(error, ZcaqError):
            return _fail(str(error), error.exit_status)
        return _fail("out of memory." if isinstance(error, MemoryError) else cause(error), 2)
    return 0


def _fail(message: str, status: int) -> int:
    print(f"zcaq: {message}", file=sys.stderr)
    return status


def _run(tokens: list[str]) -> None:
    files, disable = _take("--plugin", tokens), _take("--disable", tokens)
    registry = Registry(disable=disable)
    for file in files:
        try:
            registry.register(file)
        except PluginError as error:
            log.warning("%s", error)
    for word in split_names(disable):
        if not any(plugin.is_called(word) for plugin in registry.plugins):
            log.warning("--disable %s matches no plugin; see 'zcaq plugins'.", word)
    with registry.activated():
        result = _dispatch(registry, tokens or ["--help"])
    if result is not None:
        # A name that the terminal's encoding lacks must not cost the user the whole result.
        encoding = sys.stdout.encoding or "utf-8"
        print(str(result).encode(encoding, "backslashreplace").decode(encoding))


def _take(flag: str, tokens: list[str]) -> list[str]:
    """Remove each ``flag VALUE`` or ``flag=VALUE`` from ``tokens``, and return the values."""
    values = []
    while hits := [i for i, token in enumerate(tokens) if token.partition("=")[0] == flag]:
        _, equals, value = tokens.pop(hits[0]).partition("=")
        if not equals and hits[0] == len(tokens):
            raise ZcaqError(f"{flag} needs a value.")
        values.append(value if equals else tokens.pop(hits[0]))
    return values


def _dispatch(registry: Registry, tokens: list[str]) -> object:
    app = cyclopts.App(
        name="zcaq",
        help="Build, verify and compare complementary sequences and arrays.",
        help_epilogue=_EPILOGUE,
        help_format="plaintext",
        version=__version__,
        default_parameter=cyclopts.Parameter(negative=(), show_default=False),
    )
    name, names = tokens[0], registry._names
    owner: Entry | None = None
    if name in COMMANDS:
        app.command(_core_command(name), name=name)
    elif name.startswith("-"):
        for each in COMMANDS:
            app.command(_core_command(each), name=each)
        for entry in names.entries:
            if isinstance(entry.descriptor, Command):
                shown = (
                    entry.qualified if entry.descriptor.name in COMMANDS else names.shortest(entry)
                )
                # Only its summary is needed here, so a faulty signature cannot spoil the help.
                app.command(cyclopts.App(name=shown, help=entry.descriptor.summary))
    elif not names.matches("command", name):
        raise ZcaqError(names.unknown("command", name, COMMANDS))
    else:
        owner = names.find("command", name)
    if owner is None:
        return _parse(app, tokens)()
    with running(owner):
        app.command(owner.descriptor.function, name=name)
        return _parse(app, tokens)()


def _core_command(name: str) -> Callable[..., Any]:
    function: Callable[..., Any] = importlib.import_module(f"zcaq_core.cli.{name}").command
    return function


def _parse(app: cyclopts.App, tokens: list[str]) -> Callable[[], object]:
    try:
        function, bound, _ = app.parse_args(
            tokens, print_error=False, exit_on_error=False, verbose=False
        )
    except cyclopts.CycloptsError as error:
        command = "" if tokens[0].startswith("-") else f" {tokens[0]}"
        raise ZcaqError(f"{error} See 'zcaq{command} --help'.") from None
    return lambda: function(*bound.args, **bound.kwargs)


@contextmanager
def _notes_on_stderr() -> Iterator[None]:
    handler, level = logging.StreamHandler(sys.stderr), log.level
    handler.setFormatter(logging.Formatter("note: %(message)s"))
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
