"""Files that a release wrote about a user's own problem, algorithm and model still work."""

import runpy
import shutil
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parents[1] / "samples/v1/own"


@pytest.fixture(autouse=True)
def _in_the_users_folder(tmp_path):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize("name", ["certificate", "algorithm", "model"])
def test_it_checks(cli, name):
    reply = cli("check", f"{name}.json", "--problem", "sample_cover:vertex_cover", "--json")
    assert (reply.code, reply.json["optimality"]) == (0, "recorded")


@pytest.mark.parametrize("name", ["algorithm", "model"])
def test_the_generated_test_still_finds_the_fault(name):
    (test,) = (item for key, item in runpy.run_path(f"{name}-test.txt").items() if key.startswith("test_"))
    with pytest.raises(AssertionError, match="refuted"):
        test()
