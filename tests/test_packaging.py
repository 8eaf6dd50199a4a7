"""The wheel, run from outside the checkout as if no extra were installed."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import zcaq_core as zcaq


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    built = tmp_path_factory.mktemp("wheel")
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", built]
    subprocess.run(command, cwd=Path(__file__).parent.parent, check=True, capture_output=True)
    with zipfile.ZipFile(next(built.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    return site


@pytest.fixture
def bare_zcaq(site, tmp_path):
    absent = tmp_path / "absent"
    absent.mkdir()
    for name in ("dask", "distributed", "h5py", "numba"):
        (absent / f"{name}.py").write_text(f"raise ModuleNotFoundError('no {name}', name='{name}')")
    environment = os.environ | {"PYTHONPATH": f"{site}{os.pathsep}{absent}"}

    def run(*arguments):
        command = [sys.executable, "-m", "zcaq_core", *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run


def test_the_wheel_holds_two_packages_and_nothing_else(site):
    names = {path.name for path in site.iterdir()}
    assert names == {"zcaq_core", "zcaq_plugins", f"zcaq-{zcaq.__version__}.dist-info"}


def test_it_works_without_extras_and_carries_its_data(bare_zcaq, site):
    assert "catalogue(18, entry=1)" in bare_zcaq("design", "18x26", "-o", "best.mat").stdout
    assert "18x26 (full)" in bare_zcaq("check", "best.mat").stdout
    assert str(site / "zcaq_plugins" / "studies" / "seeds.toml") in bare_zcaq("study").stdout
    assert bare_zcaq("new", "lab").returncode == 0
    assert "failed" not in bare_zcaq("plugins").stdout


@pytest.mark.parametrize(
    ("extra", "arguments"),
    [
        ("search", ["search", "10"]),
        ("hdf5", ["check", "new.mat"]),
        ("dask", ["study", "seeds", "--out", "out", "--scheduler", "tcp://127.0.0.1:1"]),
    ],
)
def test_a_feature_that_needs_an_extra_names_it(bare_zcaq, tmp_path, extra, arguments):
    (tmp_path / "new.mat").write_bytes(b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n\x1a\n")
    outcome = bare_zcaq(*arguments)
    assert outcome.returncode == 2
    assert f"pip install '.[{extra}]'" in outcome.stderr
