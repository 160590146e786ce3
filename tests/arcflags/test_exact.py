from contextlib import suppress

import networkx as nx
import pytest
from arcflags_cases import DETOUR, OBJECTIVES, awkward_problems, cell_labels, weighted
from hypothesis import given, settings
from hypothesis import strategies as st

from optiproof.instances import ArcFlags, NotApplicable, read
from optiproof.instances.generators.arcflags import arcflags_theorem_1, arcflags_theorem_2
from optiproof.instances.support.clock import TimeUp
from optiproof.models import solve
from optiproof.models.arcflags import columns, cpsat, ilp
from optiproof.models.arcflags.costs import CellCosts
from optiproof.models.backends.cpsat import CpSat
from optiproof.models.backends.milp import Milp
from optiproof.models.backends.optimise import optimise
from optiproof.models.run import Run, Settings

FEWER = settings(max_examples=max(1, settings().max_examples // 2))


def outcome(problem, method, **options):
    result = solve(problem, method=method, **options)
    return result.status, result.value


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("method", ["table", "search", "cpsat", "ilp"])
@FEWER
@given(data=st.data())
def test_methods_agree_with_brute_force(method, objective, data):
    problem = data.draw(awkward_problems(objective, max_nodes=5 if method == "ilp" else 7))
    expected = outcome(problem, "brute")
    assert outcome(problem, method, warm_start=False) == outcome(problem, method) == expected


@pytest.mark.parametrize("objective", OBJECTIVES)
@FEWER
@given(data=st.data())
def test_search_agrees_with_the_table_on_larger_graphs(objective, data):
    problem = data.draw(awkward_problems(objective, min_nodes=9, max_nodes=12))
    assert outcome(problem, "search", warm_start=False) == outcome(problem, "table")


@FEWER
@given(awkward_problems("total", min_nodes=2, max_nodes=10), st.booleans())
def test_columns_agree_with_the_table(problem, narrow):
    """With beams of one cell, the exact listing has to find what pricing missed."""
    run = Run(problem)
    with pytest.MonkeyPatch.context() as patch, suppress(TimeUp):
        if narrow:
            patch.setattr(columns, "_BEAMS", (1, None))
        columns.cover(problem, run, CellCosts(problem.network))
    assert (run.value, run.bound) == (solve(problem, method="table").value,) * 2


@given(awkward_problems("total", min_nodes=3, max_nodes=8), st.data())
def test_listing_misses_no_cell_at_any_prices(problem, data):
    n, costs = problem.network.n, CellCosts(problem.network)
    price = st.integers(0, columns._SCALE * n * n)
    prices = columns._Prices(costs, data.draw(st.lists(price, min_size=n, max_size=n)))
    totals = costs.lanes.measure_all().total
    excess = {cell: columns._SCALE * totals[cell] - prices.of_cell(cell) for cell in range(1, 2**n)}
    limit = data.draw(st.sampled_from(sorted(excess.values())))
    cells, found = prices.cells_within(limit, None)
    assert dict(zip(cells, found, strict=True)) == {cell: r for cell, r in excess.items() if r <= limit}


def test_search_branches_when_there_are_too_many_columns(monkeypatch):
    monkeypatch.setattr(columns, "_CELL_BYTES", 2**26)
    problem = ArcFlags(nx.grid_2d_graph(3, 4), k=4, objective="total")
    assert outcome(problem, "search", warm_start=False) == outcome(problem, "table")


def scored_by_model(problem, cell_of, model):
    """The optimum of a model whose cells are fixed."""
    first = {cell: v for v, cell in reversed(list(enumerate(cell_of)))}
    if model == "cpsat":
        backend = CpSat(Settings())
        x = []
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(cpsat, "_one_cell_each", lambda _, rows: x.extend(rows))
            formulation = cpsat.build(problem, backend, problem.network.n)
    else:
        backend = Milp(Settings())
        formulation = getattr(ilp, model)(problem, backend)
        named = {variable.name: variable for variable in backend.model.variables()}
        x = [[named[f"x_{v}_{c}"] for c in range(v + 1)] for v in range(len(cell_of))]
    for row, cell in zip(x, cell_of, strict=True):
        backend.at_least([(1, row[first[cell]])], 1)
    run = Run(problem)
    optimise(backend, formulation, run)
    return run.bound


@pytest.mark.parametrize("model", ["cpsat", "build", "build_compact"])
@FEWER
@given(problem=awkward_problems("total", min_nodes=4, max_nodes=7), data=st.data())
def test_models_score_any_partition_exactly(model, problem, data):
    """Optimal cells seldom take detours, so the models are also held to poor ones."""
    problem, cell_of = problem.replace(k=9), data.draw(cell_labels(problem))
    assert scored_by_model(problem, cell_of, model) == problem.evaluate(cell_of).value


@pytest.mark.parametrize("model", ["cpsat", "build", "build_compact"])
@pytest.mark.parametrize(
    ("graph", "cell_of"),
    [
        (DETOUR, [0, 0, 1, 1]),
        (weighted([(0, 3, 1), (3, 1, 0), (0, 2, 1), (2, 4, 0), (1, 5, 0)], nx.DiGraph), [0, 1, 1, 0, 1, 1]),
    ],
    ids=["detour", "zero lengths"],
)
def test_models_on_the_known_traps(model, graph, cell_of):
    problem = ArcFlags(graph, k=9, objective="total")
    assert scored_by_model(problem, cell_of, model) == problem.evaluate(cell_of).value


def test_short_cycles_beside_a_long_edge_are_not_unrolled():
    graph = nx.complete_graph(4)
    graph.add_edge(0, 4, weight=10**17)
    problem = ArcFlags(graph, k=2, objective="total")
    assert outcome(problem, "cpsat") == outcome(problem, "brute")


@pytest.mark.parametrize(
    ("reduction", "solvable", "unsolvable"), [(arcflags_theorem_1, 14, 15), (arcflags_theorem_2, 16, 17)]
)
def test_known_optima_of_the_reductions(reduction, solvable, unsolvable):
    assert solve(reduction([4, 4, 5, 4, 4, 5]).problem).value == solvable
    assert solve(reduction([4, 4, 4, 4, 4, 6]).problem).value == unsolvable


@pytest.mark.parametrize(
    ("k", "objective", "value"), [(2, "worst", 24), (4, "worst", 21), (2, "total", 5710)]
)
def test_sioux_falls(data, k, objective, value):
    problem = ArcFlags(read(data / "roads/SiouxFalls_net.tntp"), k=k, objective=objective)
    assert outcome(problem, "auto") == ("optimal", value)


def test_a_bound_that_no_partition_meets_is_explained():
    problem = ArcFlags(nx.cycle_graph(14), objective="min-cells", max_search=13)
    result = solve(problem, confirm=True)
    assert (result.status, result.evidence) == ("infeasible", "confirmed")
    assert "settles 14 nodes" in result.reason


def test_the_table_refuses_large_graphs():
    with pytest.raises(NotApplicable, match="at most 13 nodes"):
        solve(ArcFlags(nx.path_graph(14), k=2), method="table")


def test_solve_certify_and_check_from_the_command_line(cli, tmp_path):
    (tmp_path / "g.edges").write_text("0 1 3\n0 2 4\n0 3 2\n1 2 5\n1 3 3\n")
    (tmp_path / "cells.json").write_text('{"parts": [[0, 1, 2, 3]]}')
    options = ["arcflags", "g.edges", "-k", 2, "--objective", "total", "--json"]
    best = solve(ArcFlags(DETOUR, k=2, objective="total"), method="brute").value
    solved = cli("solve", *options, "--confirm", "-o", "c.json").json
    assert (solved["status"], solved["value"], solved["evidence"]) == ("optimal", best, "confirmed")
    assert cli("check", "c.json", "--json").json["valid"]
    reply = cli("certify", *options[:2], "cells.json", *options[2:])
    assert (reply.code, reply.json["verdict"], reply.json["gap"]) == (1, "suboptimal", 40 - best)
