"""The process in which one contender runs: ``python -m benchmarks.contend SUITE CASE LABEL DATA SECONDS``."""

import json
import shlex
import sys
from pathlib import Path
from typing import Any

from optiproof.cli import main
from optiproof.instances.problems import problem_type

from .cases import Call, Cli, Textbook
from .catalogue import SUITES


def command_line(contender: Cli | Textbook, data: str, seconds: float) -> list[str]:
    words = [word.replace("$DATA", data) for word in shlex.split(contender.words)]
    limited = words[0] in ("solve", "certify", "count", "enumerate") and "--time-limit" not in words
    return [*words, "--json", *(["--time-limit", str(seconds)] if limited else [])]


def _register(contender: Textbook, problem: str) -> None:
    from optiproof.models.backends.optimise import optimise
    from optiproof.models.catalogue import methods
    from optiproof.models.portfolio import Method

    def solve(instance: Any, run: Any) -> None:
        if contender.solver == "cpsat":
            from optiproof.models.backends.cpsat import CpSat as Backend
        else:
            from optiproof.models.backends.milp import Milp as Backend
        backend = Backend(run.settings)
        optimise(backend, contender.build(instance, backend), run)

    methods(problem_type(problem))["textbook"] = Method("textbook", solve, "The baseline.", warm=False)


def contend(suite: str, case: str, label: str, data: str, seconds: str) -> None:
    (found,) = (item for item in SUITES[suite]() if item.name == case)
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
