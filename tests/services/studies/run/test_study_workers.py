"""Serial, parallel, Dask and killed-then-resumed runs give the same results.csv."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import zcaq_core as zcaq

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

STUDY = """
    recipes = ["quad(noise({L}), golay(2))", "liu({L})", 'noise_from("a.txt")']
    metrics = ["zone", "pmepr", "merit_factor", "noise_sum({T})"]
    [grid]
    L = { from = 2, to = 24 }
    T = [0.1]
"""


@pytest.fixture
def serial(lab):
    """Lay out the study, and give the bytes of its results.csv from a plain run."""
    lab.write("s.toml", STUDY)
    lab.write("a.txt", "1 1\n1 -1")
    lab.write("fail-7", "")
    statuses = {each["status"] for each in lab.study("s.toml", "serial", [lab.plugin()])}
    assert statuses == {"ok", "unavailable", "failed"}
    lab.calls()
    return Path("serial/results.csv").read_bytes()


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def stalled_process(lab):
    until((lab.home / "stalled").exists)
    return int((lab.home / "stalled").read_text())


def has_ended(process):
    listing = subprocess.run(["ps", "-o", "stat=", "-p", str(process)], capture_output=True)
    return listing.stdout.strip()[:1] in (b"", b"Z")


def test_local_processes_agree_and_outlive_a_killed_worker(lab, serial):
    lab.write("stall-13", "")
    with ThreadPoolExecutor(1) as killer:
        killed = killer.submit(lambda: os.kill(stalled_process(lab), signal.SIGKILL))
        lab.study("s.toml", plugins=["noise.py"], jobs=2)
        killed.result()
    assert Path("out/results.csv").read_bytes() == serial


def test_a_point_that_crashes_its_process_fails_alone(lab):
    lab.plugin()
    lab.write("crash-3", "")
    # With no guard on __name__, as a first script is written.
    script = """
        import zcaq_core as zcaq
        zcaq.register("noise.py")
        for record in zcaq.study({"recipes": ["noise(2)", "noise(3)"]}, jobs=2):
            print(record["status"], record["reason"])
    """
    done = subprocess.run([sys.executable, lab.write("run.py", script)], capture_output=True)
    lines = done.stdout.decode().splitlines()
    assert lines == ["ok None", "failed the process that worked on it crashed or was killed."]


@pytest.mark.parametrize(("stop", "jobs"), [("SIGINT", 2), ("SIGKILL", 1), ("SIGKILL", 2)])
def test_the_same_command_carries_on_after_a_stop(lab, serial, stop, jobs):
    lab.write("stall-23", "")
    arguments = ["study", "s.toml", "--out", "out", "--plugin", "noise.py", "--jobs", str(jobs)]
    with subprocess.Popen(
        [sys.executable, "-m", "zcaq_core", *arguments],
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        worker = stalled_process(lab)
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if stop == "SIGINT" else os.kill)(command.pid, getattr(signal, stop))
        error = command.communicate(timeout=30)[1].decode()
    until(lambda: has_ended(worker))
    if stop == "SIGINT":
        assert command.returncode == 130
        assert error.endswith("the same command carries on.\nzcaq: interrupted.\n")
        assert "Traceback" not in error
    assert not Path("out/results.csv").exists()
    lab.calls()
    lab.study("s.toml", plugins=["noise.py"])
    assert Path("out/results.csv").read_bytes() == serial
    again = [call for call in lab.calls() if call.startswith("noise")]
    assert "noise 23" in again
    assert "noise 2" not in again


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A real cluster on loopback, whose workers see neither the study's files nor its packages."""
    distributed = pytest.importorskip("distributed")
    with contextlib.chdir(tmp_path_factory.mktemp("cluster")):
        cluster = distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=100,
        )
    with cluster:
        yield cluster


def test_a_worker_with_a_missing_or_different_plugin_is_reported(cluster, lab, cli):
    import distributed

    lab.write("s.toml", 'recipes = ["noise(4)"]')
    lab.install("lab_a", lab.code())
    command = ("study", "s.toml", "--out", "out", "--scheduler", cluster.scheduler_address)
    result = cli(*command)
    assert result.status == 2
    assert "2 of 2 workers" in result.err
    assert "it lacks the plugin seeds (lab-a 1.0)" in result.err
    for name in ("lab_a", "lab_a-1.0.dist-info"):
        shutil.copytree(f"site/{name}", f"theirs/{name}")
    path = str(lab.home / "theirs")
    with distributed.Client(cluster, set_as_default=False) as client:
        client.run(exec, f"import sys; sys.path.append({path!r})")
        try:
            lab.install("lab_a", lab.code(), "2.0")
            assert "(lab-a 1.0), and the study has 2.0" in cli(*command).err
            lab.install("lab_a", lab.code(seed=1))
            assert "its lab_a has different code" in cli(*command).err
            lab.write("theirs/lab_a/seeds.py", lab.code(seed=1))
            assert "restart the worker" in cli(*command).err
            assert not lab.calls()
            # A plugin that only the workers have takes no part there.
            best = partial(
                lab.study, {"recipes": ["best(7)"]}, None, disable=["lab_a", "catalogue"]
            )
            assert best(scheduler=cluster.scheduler_address) == best()
            assert not lab.calls()
        finally:
            client.run(exec, f"import sys; sys.path.remove({path!r})")


def test_dask_agrees_and_outlives_a_killed_worker(cluster, lab, serial, caplog):
    lab.write("stall-13", "")
    with (
        zcaq.Registry().activated(),
        ThreadPoolExecutor(1) as killer,
        caplog.at_level("INFO", "zcaq"),
    ):
        zcaq.register("noise.py")
        killed = killer.submit(lambda: os.kill(stalled_process(lab), signal.SIGKILL))
        zcaq.study("s.toml", "out", scheduler=cluster.scheduler_address)
        killed.result()
    assert Path("out/results.csv").read_bytes() == serial
    assert "a worker cannot see a.txt" in caplog.text


def test_a_plugin_file_reaches_a_worker_that_cannot_read_it(lab):
    from zcaq_core.services.studies.run.measuring import Task
    from zcaq_core.services.studies.run.remote import Setup, work
    from zcaq_core.services.studies.run.staleness import Fingerprints

    registry = zcaq.Registry()
    path = registry.register(lab.plugin())
    setup = Setup.of(registry, Fingerprints.of(registry))
    path.unlink()
    (results,) = work(setup, [Task("noise(4)", "", (), ())]).results
    assert (results[0].status, lab.calls()) == ("ok", ["noise 4"])


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(zcaq.ZcaqError, match="extra 'dask'"):
        zcaq.study({"recipes": ["liu(3)"]}, scheduler="unused")
