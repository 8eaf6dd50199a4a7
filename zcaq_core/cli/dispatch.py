"""Find the command that was named, among the core's and the plugins', and parse its arguments."""

import importlib
import re
from collections.abc import Callable
from contextlib import nullcontext
from decimal import Decimal
from functools import partial
from typing import Any

import cyclopts

from zcaq_core import __version__
from zcaq_core.model.errors import ZcaqError, shorten
from zcaq_core.registry.descriptors import Command
from zcaq_core.registry.discovery import is_standard
from zcaq_core.registry.names import Names
from zcaq_core.registry.running import running

# Each is a module of this package with a function called `command`.
COMMANDS = ("build", "check", "design", "list", "plot", "plugins", "study")

# As in 6.6 or 66e-1.
_FRACTION = re.compile(r"\.\d|[eE]-\d")

_EPILOGUE = """\
With any command:
  --plugin FILE    load a plugin from a plain .py file
  --disable NAME   switch off a plugin or a whole distribution
  --traceback      show where an error came from

Exit status: 0 done; 1 a requirement or claim is not met; 2 bad input."""


def dispatch(names: Names, tokens: list[str]) -> object:
    """Run a command line, and return what it has to print."""
    if tokens[0] in ("help", "--help", "-h"):
        tokens = [*tokens[1:2], "--help"]
    name = tokens[0]
    unqualified = name.removeprefix("zcaq.")
    if name == "--version":
        return __version__
    app = cyclopts.App(
        name="zcaq",
        help="Build, verify and compare complementary sequences and arrays.",
        help_epilogue=_EPILOGUE,
        help_format="plaintext",
        version=__version__,
        default_parameter=cyclopts.Parameter(negative=(), show_default=False),
        config=_never_round,
    )
    if name in ("--help", "-h"):
        # Only the summaries are needed here, so a faulty signature cannot spoil the help.
        for shown, summary in _summaries(names).items():
            app.command(cyclopts.App(name=shown, help=summary))
    elif name.startswith("-"):
        raise ZcaqError(f"{name} must come after a command. See 'zcaq --help'.")
    elif unqualified in COMMANDS:
        app.command(_core_command(unqualified), name=name)
    elif not names.matches("command", name):
        recipe = "(" in name[:80] and len(name) < 200
        hint = f' To build a recipe, write zcaq build "{name}".' if recipe else ""
        raise ZcaqError(names.unknown("command", name, COMMANDS) + hint)
    else:
        entry = names.find("command", name)
        # A standard command speaks for zcaq, so its messages need no name in front.
        with nullcontext() if is_standard(entry.source) else running(entry):
            app.command(entry.descriptor.function, name=name)
            return _call(app, tokens)
    return _call(app, tokens)


def _summaries(names: Names) -> dict[str, str]:
    summaries = {name: Command(_core_command(name)).summary for name in COMMANDS}
    for entry in (each for each in names.entries if isinstance(each.descriptor, Command)):
        shown = entry.qualified if entry.descriptor.name in COMMANDS else names.shortest(entry)
        summaries[shown] = entry.descriptor.summary
    return summaries


def _core_command(name: str) -> Callable[..., Any]:
    function: Callable[..., Any] = importlib.import_module(f"zcaq_core.cli.{name}").command
    return function


def _call(app: cyclopts.App, tokens: list[str]) -> object:
    try:
        function, bound, _ = app.parse_args(
            tokens, print_error=False, exit_on_error=False, verbose=False
        )
    except cyclopts.UnusedCliTokensError as error:
        raise ZcaqError(
            f"{shorten(' '.join(error.unused_tokens or ()))!r} is left over. Write a size as "
            "24x32, quote a whole recipe, and repeat a flag for each value. "
            f"See 'zcaq {tokens[0]} --help'."
        ) from None
    except cyclopts.CycloptsError as error:
        raise ZcaqError(f"{error} See 'zcaq {tokens[0]} --help'.") from None
    try:
        return function(*bound.args, **bound.kwargs)
    except SystemExit as error:
        # rich, which prints the help, answers a closed pipe with status 1.
        if isinstance(error.__context__, BrokenPipeError):
            raise error.__context__ from None
        raise


def _never_round(_app: object, _commands: object, arguments: cyclopts.ArgumentCollection) -> None:
    """Have cyclopts refuse 6.6 for an ``int``, wherever in a type that stands, and not make it 7.

    cyclopts calls this once each argument has its tokens, and before it converts them.
    """
    for argument in arguments:
        has_fraction = any(_FRACTION.search(token.value) for token in argument.tokens)
        if has_fraction and not argument.parameter.converter:
            exact = cyclopts.Parameter(converter=partial(cyclopts.convert, converter=_exactly))
            argument.parameter = cyclopts.Parameter.combine(argument.parameter, exact)


def _exactly(kind: type, text: str) -> Any:
    value = cyclopts.convert(kind, [text])
    if isinstance(value, int) and _FRACTION.search(text) and Decimal(text) != value:
        raise cyclopts.CoercionError(msg=f"{shorten(text)} is not a whole number.")
    return value
