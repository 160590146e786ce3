"""``python -m benchmarks``, on one small case."""

import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks need os.wait4")
SQUARE = "4 4\n2 4\n1 3\n2 4\n1 3\n"


def run(folder, suite, case, files):
    """Runs a case with these texts in place of its real instances."""
    (folder / "partitioning").mkdir()
    for name, text in files.items():
        (folder / "partitioning" / name).write_text(text)
    command = [sys.executable, "-m", "benchmarks", suite, "--only", case, "--data", folder]
    return subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)


def test_a_listing_is_counted(tmp_path):
    done = run(tmp_path, "counting", "karate", {"karate.graph": SQUARE})
    assert done.returncode == 0
    assert "| karate, all optimal bisections | 2, " in done.stdout


def test_a_case_that_we_do_not_answer_fails_the_run(tmp_path):
    done = run(tmp_path, "counting", "karate", {"karate.graph": "4 4\n2 4\n"})
    assert done.returncode == 1
    assert "| karate, all optimal bisections | " in done.stdout


def test_a_value_that_is_not_the_known_one_fails_the_run(tmp_path):
    done = run(tmp_path, "formats", "uk.graph", {"uk.graph": SQUARE, "uk-OUT-BEST.2.ptn": "0\n0\n1\n1\n"})
    assert done.returncode == 1
    assert "WRONG" in done.stdout
