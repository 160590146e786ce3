"""The process in which one contender runs: ``python -m benchmarks.contend SUITE CASE LABEL DATA SECONDS``."""

import json
import shlex
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from optiproof.cli import main

from .cases import Call, Cli, Textbook


def command_line(contender: Cli | Textbook, data: str, seconds: float) -> list[str]:
    words = [word.replace("$DATA", data) for word in shlex.split(contender.words)]
    limited = words[0] in ("solve", "certify") and "--time-limit" not in words
    return [*words, "--json", *(["--time-limit", str(seconds)] if limited else [])]


def _register(contender: Textbook, problem: str) -> None:
    from optiproof.models.backends.optimise import optimise
    from optiproof.models.portfolio import Method, methods

    module, name = {"cpsat": ("cpsat", "CpSat"), "highs": ("milp", "Milp")}[contender.solver]

    def solve(instance: Any, run: Any) -> None:
        backend = getattr(import_module(f"optiproof.models.backends.{module}"), name)(run.settings)
        optimise(backend, contender.build(instance, backend), run)

    methods(problem)["textbook"] = Method("textbook", solve, "The baseline.", warm=False)


def contend(suite: str, case: str, label: str, data: str, seconds: str) -> None:
    (found,) = (item for item in import_module(f"benchmarks.suites.{suite}").CASES if item.name == case)
    contender = found.baselines.get(label, found.ours)
    if isinstance(contender, Call):
        print(json.dumps(dict(contender.function(Path(data))), default=str))
        return
    words = command_line(contender, data, float(seconds))
    _register(contender, words[1])
    sys.argv[1:] = [*words, "--method", "textbook"]
    main()


if __name__ == "__main__":
    contend(*sys.argv[1:])
