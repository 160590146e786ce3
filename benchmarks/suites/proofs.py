"""Proofs of optimality: each case solves, finds a proof and checks it."""

import shlex
import subprocess
import sys
from collections.abc import Mapping
from functools import partial
from json import loads
from pathlib import Path
from typing import Any

from ..cases import Call, Case


def _optiproof(*words: str) -> dict[str, Any]:
    command = [sys.executable, "-m", "optiproof.cli", *words, "--json"]
    return loads(subprocess.run(command, capture_output=True, check=True).stdout)


def _prove_and_check(words: str, data: Path) -> Mapping[str, Any]:
    """``solve --proof``, and then ``check`` as a third party would run it."""
    given = [word.replace("$DATA", str(data)) for word in shlex.split(words)]
    solved = _optiproof("solve", *given, "--proof", "--time-limit", "60", "-o", "proved.json")
    proved = _optiproof("check", "proved.json")["optimality"] == "proved"
    return {
        "status": "optimal" if proved else "unknown",
        "value": solved["value"],
        "note": f"certificate of {Path('proved.json').stat().st_size // 1000} kB" if proved else "no proof",
    }


def _case(name: str, words: str, **more: Any) -> Case:
    return Case(name=name, ours=Call(partial(_prove_and_check, words)), **more)


def _balanced(graph: str, k: int, **more: Any) -> Case:
    return _case(f"{graph}, k={k}", f"balanced $DATA/partitioning/{graph}.graph -k {k}", **more)


def _districts(state: str, parts: int, lower: int, upper: int, **more: Any) -> Case:
    options = f"--node-weight TOTPOP --parts {parts} --lower {lower} --upper {upper}"
    return _case(f"{state} counties", f"connected $DATA/districting/{state}_county.json {options}", **more)


def _matrix(name: str, end: int, **more: Any) -> Case:
    return _case(f"{name}, 1 to {end}", f"spd $DATA/matrices/{name}.tsp --source 1 --target {end}", **more)


_TOTAL = "arcflags $DATA/roads/SiouxFalls_net.tntp --objective total"
_BIZNET = "median-path $DATA/topologies/Biznet.json"

CASES = [
    _balanced("karate", 2, expect=10, target=60, quick=True),
    _balanced("karate", 3, expect=20, target=60),
    _balanced("dolphins", 2, expect=15, target=60),
    _case("Sioux Falls, k=4, worst", "arcflags $DATA/roads/SiouxFalls_net.tntp -k 4", expect=21, target=60),
    _matrix("gr17", 2, expect=123, target=60),
    _matrix("gr48", 42, expect=940, target=25, quick=True),
    _matrix("gr120", 12, expect=5820, target=35, push=True),
    _case("Sioux Falls, k=2, total", f"{_TOTAL} -k 2", expect=5710, target=38, push=True),
    _case("Sioux Falls, k=3, total", f"{_TOTAL} -k 3", expect=4784),
    _case("Friedrichshain", "median-path $DATA/roads/friedrichshain-center_net.tntp", expect=1320, target=31),
    _districts("ME", 2, 660860, 667501, expect=16, target=60),
    _case("Biznet, unit lengths", f"{_BIZNET} --unweighted", target=60),
    _balanced("karate", 4, expect=27),
    _balanced("polbooks", 2, expect=19),
    _balanced("lesmis", 2, expect=61),
    _matrix("gr24", 15, expect=239),
    _districts("NM", 3, 682962, 689824, expect=17),
    _case("Biznet, km", f"{_BIZNET} --edge-weight dist"),
]
