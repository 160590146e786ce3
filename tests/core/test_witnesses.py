"""`confirm` means two methods that both ran, and that no one bug can fool together."""

from contextlib import suppress
from pathlib import Path

import networkx as nx
import pytest
from planting import plant

from optiproof.heuristics.arcflags import lanes
from optiproof.heuristics.connected.task import Task
from optiproof.heuristics.median_path.trees import HangingTrees
from optiproof.instances import (
    ArcFlags,
    BalancedPartition,
    ConnectedPartition,
    InternalError,
    MedianPath,
    NotApplicable,
    ShortestPathDiscovery,
)
from optiproof.models import attempt, solve
from optiproof.models.backends import descent, optimise
from optiproof.models.backends.base import Backend
from optiproof.models.backends.cpsat import CpSat
from optiproof.models.backends.milp import Milp
from optiproof.models.balanced import scaling
from optiproof.models.catalogue import methods, portfolio
from optiproof.models.portfolio import Method
from optiproof.models.solving import reference_optimum
from optiproof.models.spd import lengths

SAMPLES = Path(__file__).parents[1] / "samples" / "verdicts"


def weighted(*edges):
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    return graph


LOLLIPOP = BalancedPartition(nx.lollipop_graph(4, 2), k=2, epsilon="1/3")
RING = ConnectedPartition(nx.cycle_graph(6), lower=2, upper=2)
MANY = ConnectedPartition(nx.cycle_graph(6), lower=2, objective="max-parts")
DETOUR = ShortestPathDiscovery(
    weighted((0, 1, 2), (0, 2, 2), (2, 1, 1), (0, 3, 1), (3, 1, 2)), source=0, target=1
)
SPIDER = MedianPath(weighted((0, 1, 5), (0, 2, 4), (0, 3, 1), (3, 4, 1)))
WHEEL = ArcFlags(nx.lollipop_graph(3, 2), k=2, objective="total")

# An instance; then a helper that several methods use, and its right and wrong text.
BUGS = {
    "forced edges": (DETOUR, lengths.Lengths.is_forced, "< self.needed", "<= self.needed"),
    "distances": (
        DETOUR,
        lengths.Lengths.__init__,
        "tree(self.entering, self.length,",
        "tree(self.entering, [0] * network.m,",
    ),
    "narrowed limits": (LOLLIPOP, scaling.scale_to_integers, "// step, total)", "// step, total) - 1"),
    "too few parts": (MANY, ConnectedPartition.count_range, "ranges) + 1)", "ranges))"),
    "no part count": (RING, ConnectedPartition.__dict__["_components"].func, "most + 1", "most"),
    "the DPs' limits": (RING, Task.of, "upper=upper if", "upper=upper - 1 if"),
    "hanging trees": (
        SPIDER,
        HangingTrees.__init__,
        "as_integers(network.edge_weights)[0]",
        "[1] * network.m",
    ),
    "flags": (
        WHEEL,
        lanes.Lanes.__init__,
        "flag_arcs(network, range(self.n))",
        "flag_arcs(network, [0, *range(self.n - 1)])",
    ),
    "CP-SAT's rows": (
        LOLLIPOP,
        CpSat.at_most,
        "bound * scale // factor",
        "bound * scale // factor - (bound > 0)",
    ),
    "the MILP's rows": (LOLLIPOP, Milp.at_most, "bound // unit", "bound // unit - (bound > 0)"),
    "the range of a sum": (
        LOLLIPOP,
        Backend.span,
        "sum(low for low, _ in ends)",
        "sum(low for low, _ in ends) + 3",
    ),
    "the solvers' bounds": (
        LOLLIPOP,
        optimise._Optimiser._prove,
        "scaled * self.unit",
        "max(scaled, 3) * self.unit",
    ),
}
POOR = {LOLLIPOP: [0, 0, 0, 1, 1, 1]}
"""Starts with which a bound that is too high passes for optimal."""


def exact_methods(problem):
    return [name for name, item in methods(type(problem)).items() if isinstance(item, Method) or item.exact]


@pytest.mark.parametrize("name", BUGS)
def test_no_pair_of_methods_confirms_a_planted_bug(name, monkeypatch):
    problem, *bug = BUGS[name]
    truth = solve(problem, method="brute").value
    plant(monkeypatch, *bug)

    def wrong(method, **options):
        fresh = type(problem)(problem.network, **problem.options)
        with suppress(InternalError, NotApplicable):
            result = solve(fresh, method=method, start=POOR.get(problem), warm_start=False, **options)
            return result if result.decided and result.value != truth else None

    fooled = [method for method in exact_methods(problem) if wrong(method)]
    assert fooled, "the bug does not bite"
    for second in set(exact_methods(problem)) - {"brute"}:
        monkeypatch.setitem(vars(portfolio(type(problem))), "rank", lambda _, second=second: [second])
        for first in fooled:
            result = wrong(first, confirm=True)
            assert result is None or result.evidence != "confirmed", result.how


def test_a_descent_that_cannot_beat_its_own_solution_confirms_nothing(monkeypatch):
    plant(monkeypatch, descent._require_better, "room - least_gain", "room")
    monkeypatch.setitem(vars(portfolio(BalancedPartition)), "rank", lambda _: ["cpsat", "ilp"])
    result = solve(LOLLIPOP, confirm=True)
    assert (result.value, result.evidence) == (1, "solver")


@pytest.fixture
def ran(monkeypatch):
    """The names of the methods that were called."""
    names, call = [], attempt.Attempt._call
    monkeypatch.setattr(
        attempt.Attempt, "_call", lambda self, m, run: (names.append(m.name), call(self, m, run))
    )
    return names


SHORTCUTS = [
    BalancedPartition(nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3)), k=2),
    BalancedPartition(nx.path_graph(3), k=4, min_weight=1),
    ConnectedPartition(nx.cycle_graph(5)),
    ConnectedPartition(nx.cycle_graph(5), lower=3, upper=3),
    MedianPath(nx.path_graph(4)),
    ShortestPathDiscovery(nx.Graph([(0, 1), (2, 3)]), source=0, target=3),
    ShortestPathDiscovery(nx.path_graph(2), source=0, target=0),
]


@pytest.mark.parametrize("problem", SHORTCUTS, ids=lambda problem: problem.name)
def test_after_an_obstacle_or_a_value_of_0_only_methods_that_ran_are_named(problem, ran):
    truth = solve(problem, method="brute")
    for method in ["auto", *exact_methods(problem)]:
        for start in {None, truth.solution}:
            ran.clear()
            with suppress(NotApplicable):
                result = solve(problem, method=method, confirm=True, start=start, time_limit=60)
                assert (result.value, result.evidence) == (truth.value, "confirmed"), (method, result.reason)
                assert result.method != result.confirmed_by
                assert {result.method, result.confirmed_by} <= {"inspection", *ran}


def test_a_method_that_never_began_is_not_named(ran):
    result = solve(LOLLIPOP, method="cpsat", time_limit=0)
    assert (result.status, result.method, ran) == ("unknown", "inspection", [])


def test_a_method_that_proves_nothing_does_not_confirm_a_value_of_0(monkeypatch):
    monkeypatch.setitem(methods(BalancedPartition), "idle", Method("idle", lambda problem, run: None, ""))
    monkeypatch.setitem(vars(portfolio(BalancedPartition)), "rank", lambda _: ["idle"])
    result = solve(SHORTCUTS[0], confirm=True)
    assert (result.status, result.method, result.evidence) == ("optimal", "inspection", "solver")
    assert "not confirmed" in result.reason


@pytest.mark.parametrize(
    "words",
    [
        ["spd", SAMPLES / "two.edges", "--source", 0, "--target", 3, "--method", "search"],
        ["connected", SAMPLES / "grid.json", "--lower", 6, "--upper", 6],
    ],
    ids=["spd", "connected"],
)
def test_an_obstacle_is_confirmed_by_a_method_of_its_own(cli, words, ran):
    found = cli("solve", *words, "--confirm", "--json").json
    assert (found["status"], found["method"]) == ("infeasible", "inspection")
    assert found["confirmed_by"] == ran[-1] != "totals"


def test_falsify_and_the_claims_get_an_optimum_that_is_independent_of_the_method_under_test(ran):
    result = reference_optimum(WHEEL, confirm=True, without="search")
    assert (result.evidence, ran) == ("confirmed", ["brute", "cpsat"])
