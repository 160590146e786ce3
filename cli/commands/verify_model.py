"""``optiproof verify-model``."""

from functools import partial
from typing import Annotated, Any

import typer

from ..support import parameters as p
from ..support.searching import SearchFlags


def register(app: typer.Typer) -> None:
    options = partial(p.problem_parameters, attributes=False)
    p.add_for_each_problem(app, "verify-model", _verify_model, options, SearchFlags.parameters())


def _verify_model(
    kind: p.ProblemType,
    name: Annotated[str, typer.Argument(metavar="MODULE:FUNCTION", help="From a problem to a Model.")],
    complete: Annotated[
        bool, typer.Option("--complete", help="Require every valid solution, not only an optimal one.")
    ] = False,
    optimal_only: Annotated[
        bool, typer.Option("--optimal-only", help="Check optimal points only, for a model that is loose.")
    ] = False,
    **given: Any,
) -> None:
    """Search for the smallest instance on which an ILP or CP-SAT model is wrong."""
    from ...verify.falsification.falsify import replay
    from ...verify.formulations.verify_model import verify_model

    search = partial(verify_model, name, complete=complete, optimal_only=optimal_only)
    SearchFlags.of(given).run(kind, given, search, partial(replay, name, problem=kind))
