import json
import os
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

_common = {"deadline": None, "database": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("quick", max_examples=40, derandomize=True, **_common)
settings.register_profile("long", max_examples=1000, derandomize=False, **_common)
settings.load_profile(os.environ.get("OPTIPROOF_PROFILE", "quick"))

_DATA = Path(os.environ["OPTIPROOF_DATA"]).resolve() if os.environ.get("OPTIPROOF_DATA") else None


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    """Every test runs in an empty folder of its own, since some commands save files where they run."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_works():
    """A shell starts background jobs with SIGINT ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


class _Instances(type(Path())):
    """``make data`` cannot fetch every file. A test that names a missing one is skipped."""

    def __truediv__(self, name):
        path = Path(self, name)
        if not path.exists():
            pytest.skip(f"{path} is missing")
        return _Instances(path) if path.is_dir() else path


@pytest.fixture(scope="session")
def data():
    """The folder of real instances."""
    if _DATA is None or not _DATA.is_dir():
        pytest.skip("OPTIPROOF_DATA does not name the folder of real instances")
    return _Instances(_DATA)


@dataclass
class Reply:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capfd):
    """Run the command line in this process: ``cli("solve", "balanced", path, "-k", 2, "--json").json``."""
    from optiproof.cli import run

    def call(*words):
        capfd.readouterr()
        code = run([str(word) for word in words])
        return Reply(code, *capfd.readouterr())

    return call


@pytest.fixture
def cli_process():
    """Like `cli`, in a process of its own."""

    def call(*words, stdin=None):
        command = [sys.executable, "-m", "optiproof.cli", *map(str, words)]
        done = subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=300)
        return Reply(done.returncode, done.stdout, done.stderr)

    return call
