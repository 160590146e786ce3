"""Bounds from totals alone. They prove a warm start optimal if it meets them, on a graph of any size."""

from typing import Any

from ...instances.numbers import common_unit
from ...instances.problems.connected import ConnectedPartition
from ..run import Run


def solve(problem: ConnectedPartition, run: Run[Any]) -> None:
    network, counts = problem.network, problem.count_range()
    if not counts:
        run.prove_none_better(None)
        return
    fewest, most = problem.parts or counts[0], problem.parts or counts[-1]
    if problem.objective in ("min-parts", "max-parts"):
        run.prove_bound(most if problem.maximise else fewest)
    elif problem.objective == "min-cost":
        # Each part beyond one for each component takes another cut edge.
        run.prove_bound(sum(sorted(network.edge_weights)[: max(0, fewest - len(network.pieces()))]))
    elif problem.weigh == "edges" and network.node_sizes is None:
        unit = common_unit(network.edge_weights)
        run.prove_bound(
            sum(network.edge_weights) // (fewest * unit) * unit if problem.maximise else problem.lower
        )
    else:
        sizes = network.node_sizes or network.node_weights
        total, unit = sum(sizes), common_unit(sizes)
        if problem.maximise:
            run.prove_bound(total // (fewest * unit) * unit)
        else:
            run.prove_bound(max(*sizes, -(-total // (most * unit)) * unit))
    if not run.closed:
        run.reason = "the bound comes from the totals alone"
