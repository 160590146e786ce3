"""``python -m benchmarks``, on one small case."""

import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks need os.wait4")


def bisections(folder, graph):
    """Runs the case that lists the optimal bisections of karate.graph, with this text in that file."""
    (folder / "partitioning").mkdir()
    (folder / "partitioning/karate.graph").write_text(graph)
    command = [sys.executable, "-m", "benchmarks", "counting", "--only", "karate", "--data", folder]
    return subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)


def test_a_listing_is_counted(tmp_path):
    square = "4 4\n2 4\n1 3\n2 4\n1 3\n"
    done = bisections(tmp_path, square)
    assert done.returncode == 0
    assert "| karate, all optimal bisections | 2, " in done.stdout


def test_a_case_that_we_do_not_answer_fails_the_run(tmp_path):
    done = bisections(tmp_path, "4 4\n2 4\n")
    assert done.returncode == 1
    assert "| karate, all optimal bisections | " in done.stdout
