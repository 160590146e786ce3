"""Cases a second through `falsify`: drawn, sent to the code under test, evaluated and solved exactly."""

import os
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import networkx as nx
from hypothesis import HealthCheck, given, settings

from optiproof.instances import Invalid, define
from optiproof.models import solve
from optiproof.verify import falsify, strategies, verify_model

from ..cases import Call, Case


def _stripes(problem: Any) -> list[int]:
    return [v % problem.k for v in range(problem.network.n)]


def _ask_everything(oracle: Any) -> list[int]:
    lengths = [(u, v, oracle(u, v)) for u, v in oracle.graph.edges]
    graph = nx.Graph()
    graph.add_weighted_edges_from(lengths)
    return nx.dijkstra_path(graph, oracle.source, oracle.target)


def _singletons(problem: Any) -> list[int]:
    return list(range(problem.network.n))


def _first_node(problem: Any) -> list[int]:
    return [0]


@define(answer="nodes")
def _vertex_cover(graph: Any, chosen: set[int]) -> int:
    for u, v in graph.edges:
        if u not in chosen and v not in chosen:
            raise Invalid(f"edge {u}-{v} is uncovered")
    return sum(graph.nodes[v]["weight"] for v in chosen)


def _local_ratio(problem: Any) -> set[int]:
    return nx.approximation.min_weighted_vertex_cover(problem.graph)


def _cpu_seconds() -> float:
    return sum(os.times()[:4])


def _rate(cases: int, seconds: float) -> dict[str, Any]:
    return {"seconds": seconds, "note": f"{cases:,} cases at {cases / seconds:,.0f} a second"}


def _sweep(function: Any, problems: Any, cases: int, _: Path) -> dict[str, Any]:
    """Timed by the CPU seconds of the judge and the code under test together, so per core."""
    began = _cpu_seconds()
    report = falsify(function, problems, ratio="inf", search="random", cases=cases)
    assert (report.verdict, report.cases) == ("held", cases), str(report)
    return _rate(cases, _cpu_seconds() - began)


def _verify(function: str, cases: int, _: Path) -> dict[str, Any]:
    """The textbook model of the tests, on graphs of six nodes."""
    model = f"{Path(__file__).parents[2] / 'tests/support/user_models.py'}:{function}"
    began = _cpu_seconds()
    report = verify_model(model, _BISECTIONS, search="random", cases=cases)
    assert (report.verdict, report.cases) == ("held", cases), str(report)
    return _rate(cases, _cpu_seconds() - began)


def _one_solver_call_each(problems: Any, _: Path) -> dict[str, Any]:
    solved: list[Any] = []

    @settings(
        max_examples=60,
        database=None,
        deadline=None,
        derandomize=True,
        suppress_health_check=list(HealthCheck),
    )
    @given(problems)
    def plain(problem: Any) -> None:
        solved.append(solve(problem, method="cpsat", warm_start=False))

    import_module("optiproof.models.backends.cpsat")
    began = _cpu_seconds()
    plain()
    return _rate(len(solved), _cpu_seconds() - began)


def _case(name: str, function: Any, problems: Any, cases: int) -> Case:
    """Beside the plain way to do it: Hypothesis, and one call of a solver for each case."""
    return Case(
        name=name,
        ours=Call(partial(_sweep, function, problems, cases)),
        baselines={"Hypothesis and CP-SAT": Call(partial(_one_solver_call_each, problems))},
        quick=True,
    )


def _graphs(n: int) -> Any:
    return strategies.connected_graphs(min_nodes=n, max_nodes=n)


_MATRICES = strategies.complete_graphs(min_nodes=8, weighted=True)
_BISECTIONS = strategies.balanced_problems(graphs=_graphs(6), k=2)

CASES = [
    _case("balanced, 10 nodes, k=3", _stripes, strategies.balanced_problems(graphs=_graphs(10), k=3), 15000),
    _case("arcflags, 8 nodes", _stripes, strategies.arcflags_problems(graphs=_graphs(8)), 2500),
    _case("spd, 8 nodes", _ask_everything, strategies.spd_problems(graphs=_MATRICES), 1000),
    _case("connected, 8 nodes", _singletons, strategies.connected_problems(graphs=_graphs(8), upper=3), 2500),
    _case("median-path, 8 nodes", _first_node, strategies.median_path_problems(graphs=_graphs(8)), 2500),
    Case(
        name="vertex cover by define, 8 nodes",
        ours=Call(partial(_sweep, _local_ratio, strategies.problems(_vertex_cover, graphs=_graphs(8)), 500)),
        quick=True,
    ),
    *(
        Case(
            name=f"verify-model, balanced, 6 nodes, k=2, {library}",
            ours=Call(partial(_verify, function, 200)),
            baselines={"Hypothesis and CP-SAT": Call(partial(_one_solver_call_each, _BISECTIONS))},
        )
        for library, function in (("PuLP", "labelling"), ("CP-SAT", "labelling_sat"))
    ),
]
