"""Proofs of optimality: each case solves, finds a proof and checks it."""

import shlex
import subprocess
import sys
from collections.abc import Mapping
from functools import partial
from json import loads
from pathlib import Path
from time import perf_counter
from typing import Any

from ..cases import Call, Case


def _optiproof(*words: str) -> dict[str, Any]:
    command = [sys.executable, "-m", "optiproof.cli", *words, "--json"]
    began, done = perf_counter(), subprocess.run(command, capture_output=True)
    if done.returncode not in (0, 3):
        raise RuntimeError(done.stderr.decode() or done.stdout.decode())
    return loads(done.stdout) | {"took": perf_counter() - began}


def _words(words: str, data: Path) -> list[str]:
    return [word.replace("$DATA", str(data)) for word in shlex.split(words)]


def _beside_the_solve(words: str, data: Path) -> Mapping[str, Any]:
    """The time is that of ``solve --proof``. ``check`` then runs as a third party would run it."""
    plain = _optiproof("solve", *_words(words, data))
    solved = _optiproof("solve", *_words(words, data), "--proof", "-o", "proved.json")
    checked = _optiproof("check", "proved.json")
    assert checked["optimality"] == "proved", "the optimum was not proved"
    times = f"plain solve {plain['took']:.1f} s, check {checked['took']:.1f} s"
    return {
        "status": "optimal",
        "value": solved["value"],
        "seconds": solved["took"],
        "note": f"{Path('proved.json').stat().st_size / 10**6:.1f} MB, {times}",
    }


def _proved_bound(words: str, data: Path) -> Mapping[str, Any]:
    """The time is that of ``check``, and the value is the bound that it calls proved."""
    _optiproof("solve", *_words(words, data), "--proof", "--time-limit", "60", "-o", "proved.json")
    checked = _optiproof("check", "proved.json")
    assert checked["bound_support"] == "proved", "the bound was not proved"
    return {
        "value": checked["bound"],
        "seconds": checked["took"],
        "note": f"{Path('proved.json').stat().st_size / 10**6:.1f} MB, for a cut of {checked['value']}",
    }


def _case(name: str, words: str, run: Any = _beside_the_solve, **more: Any) -> Case:
    return Case(name=name, ours=Call(partial(run, words)), limit=400, **more)


def _balanced(graph: str, k: int, **more: Any) -> Case:
    return _case(f"{graph}, k={k}", f"balanced $DATA/partitioning/{graph}.graph -k {k}", **more)


def _districts(state: str, parts: int, lower: int, upper: int, unit: str = "county", **more: Any) -> Case:
    options = f"--node-weight TOTPOP --parts {parts} --lower {lower} --upper {upper}"
    name = f"{state} {'counties' if unit == 'county' else 'tracts'}"
    return _case(name, f"connected $DATA/districting/{state}_{unit}.json {options}", **more)


def _matrix(name: str, end: int, **more: Any) -> Case:
    return _case(f"{name}, 1 to {end}", f"spd $DATA/matrices/{name}.tsp --source 1 --target {end}", **more)


_TOTAL = "arcflags $DATA/roads/SiouxFalls_net.tntp --objective total"
_4ELT = "balanced $DATA/partitioning/4elt.graph"
_BIZNET = "median-path $DATA/topologies/Biznet.json"

CASES = [
    _case("Sioux Falls, k=4, worst", "arcflags $DATA/roads/SiouxFalls_net.tntp -k 4", expect=21),
    _matrix("gr48", 42, expect=940, quick=True),
    _matrix("gr120", 12, expect=5820),
    _case("Sioux Falls, k=2, total", f"{_TOTAL} -k 2", expect=5710),
    _case("Sioux Falls, k=3, total", f"{_TOTAL} -k 3", expect=4784),
    _case("Friedrichshain", "median-path $DATA/roads/friedrichshain-center_net.tntp", expect=1320),
    _case("Biznet, km", f"{_BIZNET} --edge-weight dist"),
    _balanced("football", 2, quick=True, expect=61),
    _balanced("jazz", 2, expect=434),
    _balanced("delaunay_n10", 2, expect=63),
    _balanced("power", 2, expect=12),
    _balanced("uk", 2, expect=19),
    _balanced("dolphins", 4, expect=37),
    _balanced("polbooks", 4, expect=105),
    _balanced("karate", 8, expect=43),
    _districts("WV", 3, 614577, 620752, expect=23),
    _districts("OK", 5, 746519, 754021, expect=40),
    _districts("IA", 4, 757781, 765396, expect=33),
    _districts("NH", 2, 654944, 661526, "tract", expect=26),
    _districts("NM", 3, 682962, 689824, "tract", expect=43),
    _case("4elt, k=4, checking a bound", f"{_4ELT} -k 4 --epsilon 0.03", _proved_bound),
]
