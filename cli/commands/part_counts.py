"""``optiproof part-counts``."""

from typing import Any, cast

import typer

from ...instances.problems.connected import ConnectedPartition
from ...models import Interrupted
from ...models.solving import check_limits
from ..support import parameters as p
from ..support.inputs import read_problem
from ..support.output import Exit, finish, say_report


def register(app: typer.Typer) -> None:
    options = p.problem_parameters(ConnectedPartition, leave_out=("objective", "node_size"))
    app.command("part-counts")(p.with_parameters(_part_counts, options, p.reader_parameters()))


def _part_counts(
    source: p.Input, time_limit: p.TimeLimit = None, as_json: p.AsJson = False, **given: Any
) -> None:
    """List the numbers of connected parts that the bounds allow."""
    from ...models import part_counts

    check_limits(time_limit)
    # Under this objective the edge weights are read only if a limit concerns them.
    problem = read_problem(ConnectedPartition, source, {**given, "option_objective": "min-parts"})
    try:
        counts = part_counts(cast(ConnectedPartition, problem), time_limit=time_limit)
    except Interrupted as stop:
        counts = stop.result
    say_report(counts, as_json)
    finish(Exit.UNDECIDED if counts.undecided else Exit.OK)
