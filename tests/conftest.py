import json
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import zcaq_core as zcaq
from zcaq_core.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the zcaq command in this process, in an empty directory."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def registry():
    """A registry of the test's own, which the functions of zcaq_core use meanwhile."""
    with zcaq.Registry().activated() as fresh:
        yield fresh
