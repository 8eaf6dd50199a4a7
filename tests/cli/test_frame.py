"""What every command shares: flags, help, exit status, and ending cleanly."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import zcaq_core as zcaq
from processes import ZCAQ, started
from zcaq_core.cli.dispatch import COMMANDS

# As in a user's shell, where output waits in a buffer until the end.
BUFFERED = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")

PLUGIN = """
import dataclasses, sys, time
import zcaq_core as zcaq

def slow(length):
    print("started", file=sys.stderr, flush=True)
    time.sleep(60)

def shout(word: str, *, times: int = 1):
    '''Say a word.'''
    return word * times

def add(first: int, *more: int, step: int | float = 1, pair: tuple[int, int] | None = None):
    return first, more, step, pair

@dataclasses.dataclass
class Box:
    width: int = 1
    depth: float = 1

def pick(*, size: int | None = 1, word: int | str = 1, sizes: list[int] = [], box: Box = None):
    return size, word, sizes, box

def unmet():
    print("so far")
    raise zcaq.NotMetError("not met \\x1b[2J")

def zcaq_seed_providers(): return [zcaq.SeedProvider(slow)]
def zcaq_commands(): return [zcaq.Command(each) for each in (shout, add, pick, unmet)]
"""


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "lab.py").write_text(PLUGIN)
    return ["--plugin", str(tmp_path / "lab.py")]


def test_help_lists_every_command(cli, plugin):
    shown = cli(*plugin)
    assert shown == cli("--help", *plugin) == cli("help", *plugin)
    assert all(f" {name} " in shown.out for name in [*COMMANDS, "shout", "--plugin", "--disable"])
    assert "--times" in cli("help", "shout", *plugin).out
    assert cli("--version").out == f"{zcaq.__version__}\n"


def test_a_plugin_s_command_takes_its_flags_from_its_signature(cli, plugin):
    assert cli("shout", "a", *plugin, "--times", "3") == (0, "aaa\n", "")
    assert cli(*plugin, "unmet") == (1, "so far\n", "zcaq: unmet: not met  [2J\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["biuld"], "Did you mean build?"),
        (["golay(8)"], 'write zcaq build "golay(8)"'),
        (["build"], "See 'zcaq build --help'."),
        (["build", "golay(8)", "--jsno"], "--jsno"),
        (["--json", "list"], "--json must come after a command"),
        (["list", "--plugin"], "--plugin needs a value"),
        (["--disable", "--json", "list"], "--disable needs a value"),
    ],
)
def test_a_wrong_command_line_exits_2(arguments, message, cli):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    "line",
    [
        "add 6.6",
        "add 1 2 6.6",
        "add 1 --pair 2 6.6",
        "pick --size=6.6",
        "pick --sizes [1,6.6]",
        "pick --box.width 6.6",
        "design 8 --count 6.6",
    ],
)
def test_a_whole_number_is_never_rounded(cli, plugin, line):
    status, out, err = cli(*line.split(), *plugin)
    assert (status, out) == (2, "")
    assert "6.6 is not a whole number" in err


def test_a_whole_number_may_be_spelt_in_any_way(cli, plugin):
    shown = cli("add", "6.0", "1e3", "0x1e", "--step", "0.5", *plugin).out
    assert shown == "(6, (1000, 30), 0.5, None)\n"


def test_a_fraction_goes_to_whichever_type_can_hold_it(cli, plugin):
    shown = cli("pick", "--size", "none", "--word", "6.6", "--box.depth", "66e-1", *plugin).out
    assert shown == "(None, '6.6', [], Box(width=1, depth=6.6))\n"


def test_no_command_needs_a_private_name_of_cyclopts(cli, plugin, monkeypatch):
    monkeypatch.delattr("cyclopts._convert")
    assert cli("--help").status == cli("add", "6", *plugin).status == 0
    assert "66e-1 is not a whole number" in cli("add", "66e-1", *plugin).err


def test_traceback_shows_the_error_itself(cli):
    with pytest.raises(zcaq.UnavailableError):
        cli("build", "liu(25)", "--traceback")


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_plain_build_prints_what_the_parser_s_would(flags, cli):
    assert cli("build", "liu(6)", *flags) == cli("build", *flags, "--", "liu(6)")


def test_a_plain_build_imports_nothing_heavy():
    heavy = [
        "rich",
        "scipy",
        "matplotlib",
        "numba",
        "dask",
        "h5py",
        "importlib.metadata",
    ]
    code = (
        "import sys; from zcaq_core.cli.main import main\n"
        "main(['build', 'quad(liu(24), golay(32))'])\n"
        f"print([name for name in {heavy} if name in sys.modules])"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "16x32" in run.stdout
    assert run.stdout.endswith("[]\n")


@posix
@pytest.mark.parametrize("arguments", [["build", "liu(3)"], ["unmet"], ["--help"]])
def test_a_closed_pipe_ends_in_silence(arguments, plugin):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*ZCAQ, *plugin, *arguments]
    run = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, env=BUFFERED)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_one_line():
    with open("/dev/full", "w") as full:
        command = [*ZCAQ, "build", "liu(3)"]
        run = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, env=BUFFERED)
    assert (run.returncode, run.stderr.count(b"\n")) == (2, 1)
    assert b"No space left" in run.stderr


@posix
def test_ctrl_c_is_one_line(plugin):
    # A job in the background inherits an ignored SIGINT, unless it is handled here first.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([*ZCAQ, *plugin, "build", "slow(2)"], stderr=subprocess.PIPE) as process:
        signal.signal(signal.SIGINT, before)
        assert process.stderr.readline() == b"started\n"
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"zcaq: interrupted.\n", 130)


@posix
@pytest.mark.parametrize("script", [ZCAQ, [Path(sys.executable).with_name("zcaq")]])
def test_ctrl_c_while_numpy_loads_is_one_line(script, tmp_path):
    # As NumPy's compiled modules do, it turns the interrupt into an error of its own.
    numpy = """
import signal
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    raise ImportError("numpy._core failed to import") from None
"""
    (tmp_path / "numpy.py").write_text(numpy)
    with started(*script, "list", env=os.environ | {"PYTHONPATH": str(tmp_path)}) as command:
        assert (command.stderr.read(), command.wait()) == ("zcaq: interrupted.\n", 130)
