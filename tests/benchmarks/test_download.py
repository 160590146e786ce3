"""``make data``, against a server of our own."""

import csv
import hashlib
import runpy
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

DOWNLOAD = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/download.py"))
GRAPH = b"2 1\n2\n1\n"


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    """Serves two files of a made-up repository, and runs the download for the named ones."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    served = tmp_path / "served/owner/repository/abc123"
    served.mkdir(parents=True)
    (served / "an edge.graph").write_bytes(GRAPH)
    (served / "changed.graph").write_bytes(GRAPH + b"\n")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "served"))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def run(*names):
        digest = hashlib.sha256(GRAPH).hexdigest()
        rows = [f"graphs/{name},owner/repository,abc123,{name},{digest}" for name in names]
        Path("sources.csv").write_text("\n".join(["file,github_repository,commit,path,sha256", *rows]))
        host = f"http://127.0.0.1:{server.server_port}"
        return DOWNLOAD["main"](["data", "--sources", "sources.csv", "--host", host])

    yield run
    server.shutdown()
    server.server_close()


def test_a_file_is_fetched_once_and_mended_if_it_is_damaged(fetch, capsys):
    file = Path("data/graphs/an edge.graph")
    assert (fetch("an edge.graph"), fetch("an edge.graph"), file.read_bytes()) == (0, 0, GRAPH)
    assert capsys.readouterr().err.count("GET") == 1
    file.write_text("damaged")
    assert (fetch("an edge.graph"), file.read_bytes()) == (0, GRAPH)


def test_a_changed_or_missing_file_is_named_and_the_rest_go_on(fetch, capsys):
    assert fetch("changed.graph", "gone.graph", "an edge.graph") == 1
    assert [file.name for file in Path("data/graphs").iterdir()] == ["an edge.graph"]
    changed, gone, *_ = capsys.readouterr().out.splitlines()
    assert "changed.graph" in changed and "does not have the recorded hash" in changed
    assert "gone.graph" in gone and "404" in gone


def test_the_recorded_hashes_are_those_of_the_instances(data):
    with DOWNLOAD["SOURCES"].open(newline="") as table:
        for row in csv.DictReader(table):
            assert hashlib.sha256((data / row["file"]).read_bytes()).hexdigest() == row["sha256"], row["file"]
