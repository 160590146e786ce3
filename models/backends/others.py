"""Running a PuLP model on a solver other than HiGHS.

Solvers print, take over Ctrl-C, hold the GIL and start programs of their own. So they run in a `worker`
process, which is interrupted for its best solution when time is up, and then killed.
"""

import atexit
import math
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from ...instances.errors import InputError, NotApplicable
from ...instances.support.clock import checkpoint, remaining
from ...instances.support.memory import memory_limit
from ...instances.support.native import run_native
from .base import Ending

pulp: Any = import_module("pulp")
psutil: Any = import_module("psutil")


@dataclass(frozen=True)
class Guards:
    """The arguments with which a solver leaves no gap, and those that also turn its presolve off.

    plain: None if we do not know them. HiGHS then makes the second run.
    erratic: it errs on ordinary models too, so every model is solved twice.
    """

    exact: Mapping[str, object]
    plain: Mapping[str, object] | None = None
    erratic: bool = False


_CBC = Guards({"gapRel": 0, "gapAbs": 0}, {"options": ["preprocess off", "presolve off"]}, erratic=True)
GUARDS = {
    "PULP_CBC_CMD": _CBC,
    "COIN_CMD": _CBC,
    "SCIP_PY": Guards({"gapRel": 0, "gapAbs": 0}, {"options": ["presolving/maxrounds", 0]}),
    "CPSAT": Guards(
        {"relative_gap_limit": 0, "absolute_gap_limit": 0, "num_workers": 1, "linearization_level": 2},
        {"cp_model_presolve": False},
    ),
}
UNKNOWN = Guards({"gapRel": 0})


def require_solver(name: str) -> str:
    """PuLP's spelling of a solver that is installed."""
    known = {str(solver).lower(): str(solver) for solver in pulp.listSolvers()}
    if name.lower() in known and pulp.getSolver(known[name.lower()], msg=False).available():
        return known[name.lower()]
    raise InputError(
        f"PuLP has no solver {name!r} here; it has {', '.join(pulp.listSolvers(onlyAvailable=True))}"
    )


def solve_with_other(
    model: Any,
    name: str,
    options: Mapping[str, object],
    start: Mapping[str, int],
    on_solution: Callable[[dict[str, float]], None],
    on_bound: Callable[[int], None],
) -> Ending:
    """Like `solve_with_highs`, but it takes no start, and reports only the last solution and the optimum."""
    left, most_memory = remaining(), memory_limit()
    seconds = math.inf if left == math.inf else max(1, math.floor(left))
    costs = [(x.name, c) for x, c in model.objective.items()]

    def work() -> Any:
        limit = {} if seconds == math.inf else {"timeLimit": seconds}
        request = {"name": name, "options": {**options, **limit}, "memory_limit": most_memory}
        reply = worker.ask(request | _as_lists(model, costs))
        if not isinstance(reply, str) and reply[1] is not None:
            on_solution(reply[1])
        return reply

    worker = _Worker.take()
    try:
        reply = run_native(work, worker.interrupt)
    finally:
        worker.release()
    if isinstance(reply, str):
        checkpoint()
        raise NotApplicable(f"{name} cannot solve this model exactly: {reply}")
    ending, found = reply
    if ending == "memory":
        raise MemoryError
    if worker.interrupted or (seconds < math.inf and left - remaining() >= 0.9 * seconds):
        time.sleep(min(remaining(), 1 + 0.1 * seconds) if remaining() < math.inf else 0)
        return "stopped"  # Some solvers report a time-out as "optimal" or "infeasible".
    if ending == "stopped":
        raise NotApplicable(f"{name} gave up without a verdict")
    if ending == "optimal":
        on_bound(math.ceil(sum(c * found[key] for key, c in costs) - 0.25))
    return ending


def _as_lists(model: Any, costs: list[tuple[str, float]]) -> dict[str, Any]:
    """The model without the variables that it no longer uses, which CBC rejects."""
    rows = [
        ([(x.name, c) for x, c in row.items() if c], int(row.sense), -row.constant)
        for row in model.constraints()
    ]
    used = {key for terms in (costs, *(row[0] for row in rows)) for key, _ in terms}
    columns = {x.name: (x.lowBound, x.upBound, x.cat) for x in model.variables() if x.name in used}
    return {"columns": columns, "rows": rows, "costs": costs}


class _Worker:
    """One process, which is kept for the next solve if all went well."""

    _idle: "dict[int, _Worker]" = {}  # noqa: RUF012
    """By the process that owns it, since a fork copies this."""

    def __init__(self) -> None:
        self.interrupted, self._busy = False, False
        self._folder = tempfile.mkdtemp(prefix="optiproof-")
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("worker.py")), self._folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | dict.fromkeys(["TMPDIR", "TMP"], self._folder),
        )

    @classmethod
    def take(cls) -> "_Worker":
        worker = cls._idle.pop(os.getpid(), None)
        if worker is not None and worker._process.poll() is not None:
            worker.kill()
            return cls()
        return worker or cls()

    def ask(self, request: object) -> Any:
        self._busy = True
        try:
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
            reply = pickle.load(self._process.stdout)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            return "its process died"
        self._busy = reply[0] == "memory"
        return reply

    def interrupt(self) -> None:
        """Press Ctrl-C, once: solvers abort after several."""
        if not self.interrupted:
            self.interrupted = True
            for process in self._family():
                with suppress(psutil.Error, ValueError):  # Windows has no such signal.
                    process.send_signal(signal.SIGINT)

    def release(self) -> None:
        if self._busy or self.interrupted or self._idle.setdefault(os.getpid(), self) is not self:
            self.kill()

    def kill(self) -> None:
        for process in self._family():
            with suppress(psutil.Error):
                process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _family(self) -> list[Any]:
        with suppress(psutil.Error):
            if self._process.poll() is None:
                own = psutil.Process(self._process.pid)
                return [own, *own.children(recursive=True)]
        return []

    @classmethod
    def dismiss(cls) -> None:
        if (worker := cls._idle.pop(os.getpid(), None)) is not None:
            worker.kill()


atexit.register(_Worker.dismiss)
