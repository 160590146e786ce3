"""The process in which a PuLP solver other than HiGHS runs. It is started as a script, by `others`.

It reads pickled requests from standard input and answers each with (ending, solution), or with the text of an
error. Whatever a solver prints is discarded. It imports nothing of ours, to start quickly.
"""

import os
import pickle
import shutil
import signal
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from typing import Any

psutil: Any = import_module("psutil")

_WHOLE, _SLACK = 1e-4, 0.25
"""How far a value may lie from a whole number, and by how much a row of whole numbers may be missed."""


class _Worker:
    def __init__(self) -> None:
        self.interrupted = False
        self.memory_limit = float("inf")
        self.replies = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

    def serve(self) -> None:
        signal.signal(signal.SIGINT, self._note_interrupt)
        threading.Thread(target=self._watch, daemon=True).start()
        import_module("pulp")
        baseline = psutil.Process().memory_info().rss
        with suppress(EOFError):
            while request := pickle.load(sys.stdin.buffer):
                self.interrupted, self.memory_limit = False, baseline + request.pop("memory_limit")
                try:
                    self._reply(self._solve(**request))
                except Exception as error:
                    self._reply(str(error) or type(error).__name__)
        self._end()

    def _note_interrupt(self, *_: object) -> None:
        self.interrupted = True

    def _reply(self, reply: object) -> None:
        self.replies.write(pickle.dumps(reply))
        self.replies.flush()

    def _solve(self, name: str, options: Any, columns: Any, rows: Any, costs: Any) -> tuple[str, Any]:
        """Each solve gets a new model, so that nothing is left over from the last."""
        pulp: Any = import_module("pulp")
        if name == "SCIP_PY":
            _let_scip_release_the_gil()
        model = pulp.LpProblem("optiproof", pulp.LpMinimize)
        x = {key: model.add_variable(f"x{j}", *column) for j, (key, column) in enumerate(columns.items())}
        model.setObjective(pulp.lpSum(c * x[key] for key, c in costs))
        for terms, sense, side in rows:
            total = pulp.lpSum(c * x[key] for key, c in terms)
            model += total <= side if sense < 0 else total >= side if sense > 0 else total == side
        stats = model.solve(pulp.getSolver(name, msg=False, **options))
        if isinstance(stats, int):  # PuLP 3.3, whose status says "Optimal" after a time-out too.
            solved = model.sol_status in (1, 2)
            ending = "infeasible" if stats == -1 else "optimal" if model.sol_status == 1 else "stopped"
        else:
            solved = stats.has_solution
            ending = {"Optimal": "optimal", "Infeasible": "infeasible"}.get(stats.status.name, "stopped")
        found = {key: float(column.value() or 0) for key, column in x.items()}
        solved = solved and _is_feasible(found, columns, rows)
        if ending == "optimal" and not solved and not self.interrupted:
            raise ValueError("its optimum is no solution of the model in whole numbers")
        return "stopped" if self.interrupted else ending, found if solved else None

    def _watch(self) -> None:
        """End with the parent, or at the memory limit."""
        own = psutil.Process()
        parent = own.parent()
        while parent.is_running() and os.getppid() == parent.pid:
            time.sleep(0.2)
            with suppress(psutil.Error):
                if sum(p.memory_info().rss for p in (own, *own.children(True))) > self.memory_limit:
                    self._reply(("memory", None))
                    break
        self._end()

    def _end(self) -> None:
        for child in psutil.Process().children(True):
            with suppress(psutil.Error):
                child.kill()
        shutil.rmtree(sys.argv[1], ignore_errors=True)
        os._exit(0)


def _is_feasible(found: dict[str, float], columns: Any, rows: Any) -> bool:
    if any(abs(x - round(x)) > _WHOLE for key, x in found.items() if columns[key][2] != "Continuous"):
        return False
    misses = ((sum(c * found[key] for key, c in terms) - side, sense) for terms, sense, side in rows)
    return all((-sense * miss if sense else abs(miss)) <= _SLACK for miss, sense in misses)


def _let_scip_release_the_gil() -> None:
    """PuLP calls ``optimize``, which would keep `_watch` from running."""
    scip: Any = import_module("pyscipopt")
    if scip.Model.optimize is not (free := getattr(scip.Model, "optimizeNogil", scip.Model.optimize)):
        scip.Model = type("Model", (scip.Model,), {"optimize": free})


if __name__ == "__main__":
    _Worker().serve()
