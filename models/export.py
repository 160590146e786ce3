"""Writing a problem's ILP as an LP or MPS file."""

import tempfile
from pathlib import Path
from typing import Any

from ..instances.definition.problem import Problem, require_problem
from ..instances.errors import InputError, NotApplicable
from ..instances.numbers import Number, exact
from ..instances.support.files import PathLike, check_writable, write_atomically
from .catalogue import portfolio
from .run import Settings


def export_ilp(problem: Problem[Any], path: PathLike) -> tuple[str, ...]:
    """Write the ILP to a file that ends in ``.lp`` or ``.mps``, and give notes on how to read its optimum.

    Variables are named by node positions, which count from 0 in node order. The constraints are exact.
    """
    from .backends.milp import Milp

    require_problem(problem)
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"cannot tell the format of {path}: end its name in .lp or .mps")
    check_writable(path)
    build = portfolio(type(problem)).ilp
    if build is None:
        raise NotApplicable(f"{problem.name} has no ILP to export")
    milp = Milp(Settings())
    formulation = build(problem, milp)
    if formulation.separate is not None:
        raise NotApplicable(f"the ILP of {problem.name} grows while it is solved, so no file can hold it")
    sign = -1 if problem.maximise else 1
    one = milp.new_integer(1, 1, "one")
    forms: list[list[tuple[Number, Any]]] = [
        [*form.terms, (form.constant, one)] for form in formulation.objective
    ]
    if any(c and not 1e-300 < abs(c) < 1e300 for form in forms for c, _ in form):
        raise NotApplicable("a weight is beyond the floating-point range of LP and MPS files")
    sums = [milp.sum(sign * float(c) * x for c, x in form) for form in forms]
    milp.add(one >= 1)
    if len(sums) > 1:
        peak = milp.model.add_variable("peak", None, None, "Continuous")
        for total in sums:
            milp.add(total <= peak)
        sums = [milp.sum([peak])]
    milp.model.setObjective(sums[0])
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, "model" + suffix)
        (milp.model.writeLP if suffix == ".lp" else milp.model.writeMPS)(str(scratch))
        write_atomically(path, scratch.read_bytes())
    notes = ["the file minimises the negated objective"] if problem.maximise else []
    if any(exact(f"{float(c):.12g}") != c for form in forms for c, _ in form):
        notes.append(
            "the objective's coefficients are rounded to 12 digits: certify the solution that you get"
        )
    return tuple(notes)
