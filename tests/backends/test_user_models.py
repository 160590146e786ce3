"""Reading users' models from PuLP, CP-SAT and files. These run on both versions of PuLP."""

import gzip
import math
import time
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pulp
import pytest
from ortools.sat.python import cp_model
from user_models import districts, labelling, labelling_lp, labelling_sat

from optiproof.instances import BalancedPartition, ConnectedPartition, InputError, MedianPath, define
from optiproof.instances.support.clock import remaining
from optiproof.models import Model, solve
from optiproof.verify import verify_model

PATH = BalancedPartition(nx.path_graph(4), k=2)


def check(model, problem=PATH, **keywords):
    """The kind of the failure on one instance, or else ``held`` or ``undecided``."""
    report = verify_model(model, [problem], isolate=False, **keywords)
    return report.counterexample.kind if report.counterexample else "held" if report.cases else "undecided"


def edited(edit, **keywords):
    def model(problem):
        lp, x = labelling_lp(problem)
        edit(lp, x)
        return Model(lp, parts=x, **keywords)

    return model


def objective(change, sense=pulp.LpMinimize):
    def edit(lp, x):
        lp.setObjective(change(lp.objective))
        lp.sense = sense

    return edit


def load(x, factor=1):
    return pulp.lpSum(factor * x[v, 0] for v in range(4))


@pytest.mark.parametrize(
    ("edit", "keywords", "expected"),
    [
        (objective(lambda cut: cut / 3), {"scale": 1 / 3}, "held"),
        (objective(lambda cut: cut * math.pi), {"scale": math.pi}, "held"),
        (objective(lambda cut: cut * 1e-9), {"scale": 1e-9}, "held"),
        (objective(lambda cut: cut * 1e-9 / 3), {"scale": 1e-9 / 3}, "held"),
        (objective(lambda cut: -cut, pulp.LpMaximize), {}, "held"),
        (objective(lambda cut: -2 * cut, pulp.LpMaximize), {"scale": -2}, "held"),
        (objective(lambda cut: -cut), {"scale": -1}, "wrong-objective"),
        (objective(lambda cut: cut + 1e-9), {}, "wrong-objective"),
        (objective(lambda cut: cut - 1e-9), {}, "wrong-objective"),
        (lambda lp, x: lp.addConstraint(load(x, 1 / 3) == 2 / 3), {}, "held"),
        (lambda lp, x: lp.addConstraint(load(x, 0.1) + 0.1 == 0.3), {}, "held"),
        (lambda lp, x: lp.addConstraint(load(x, 2**0.5) == 8**0.5 * (1 + 2e-16)), {}, "held"),
        (lambda lp, x: lp.addConstraint(load(x) <= 2 - 1e-8), {}, "cuts-optimum"),
        (lambda lp, x: lp.setObjective(lp.objective - lp.add_variable("free", 0)), {}, "wrong-objective"),
    ],
)
def test_numbers_are_exact_and_rounding_refutes_nothing(edit, keywords, expected):
    assert check(edited(edit, **keywords)) == expected


@pytest.mark.parametrize("weights", [(1 / 3, 2 / 3, 1), (0.1, 0.2, 0.1 + 0.2), (2**0.5, 3**0.5, 2**0.5)])
def test_weights_that_no_float_holds_refute_nothing(weights):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=False)), "weight")
    assert check(labelling, BalancedPartition(graph, k=2)) in ("held", "undecided")
    assert check(labelling, BalancedPartition(graph, k=2, epsilon=0.4)) == "held"
    assert (
        check(lambda p: labelling(p, "half"), BalancedPartition(graph, k=2, epsilon=0.4)) == "wrong-objective"
    )


def test_a_huge_big_m_lets_nothing_leak():
    tail = ConnectedPartition(nx.lollipop_graph(3, 1), parts=2, lower=2)
    spider = ConnectedPartition(nx.Graph([(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6)]), parts=2, lower=3)
    for problem in (tail, spider):
        assert check(lambda p: districts(p, big=10**9), problem, complete=True) == "held"
        assert solve(problem, model=lambda p: districts(p, big=10**9)).value == solve(problem).value


def test_the_users_objects_are_not_altered():
    lp, x = labelling_lp(PATH, "clash")
    sat = cp_model.CpModel()
    y = {v: sat.new_bool_var(f"y{v}") for v in range(4)}
    sat.add_assumption(y[0])
    sat.maximize(0.5 * y[1])
    before = str(lp), str(sat.proto)
    check(lambda _: Model(lp, parts=x))
    check(lambda _: Model(sat, parts={v: [y[v], ~y[v]] for v in y}))
    solve(PATH, model=lambda _: Model(lp, parts=x))
    assert (str(lp), str(sat.proto)) == before
    assert all(variable.value() is None for variable in x.values())


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(("slip", "expected"), [(None, "held"), ("last part", "admits-invalid")])
def test_files_that_pulp_writes(suffix, slip, expected):
    def model(problem):
        lp, x = labelling_lp(problem, slip)
        objective(lambda cut: -cut / 3, pulp.LpMaximize)(lp, x)
        (lp.writeLP if suffix == "lp" else lp.writeMPS)(f"model.{suffix}")
        return Model(f"model.{suffix}", parts={key: x[key].name for key in x}, scale=Fraction(-1, 3))

    assert check(model) == expected


GUROBI = """\\ Model pair
Maximize
  - cut[a,-1] + 3 Constant + -3
Subject To
 place[0]: x[0,0] + x[0,1] = 1
 place[1]: 1 <= x[1,0] + x[1,1] <= 1
 x[0,0] + x[1,0] = {load}
Lazy Constraints
 cut[0]: cut[a,-1] - x[0,0] + x[1,0] >= 0
 cut[1]: cut[a,-1] + x[0,0] - x[1,0] >= 0
Bounds
 Constant = 1
Binaries
 x[0,0] x[0,1] x[1,0] x[1,1]
End
"""
PAIR = BalancedPartition(nx.path_graph(2), k=2)
NAMES = {(v, p): f"x[{v},{p}]" for v in range(2) for p in range(2)}


def test_a_file_with_brackets_in_its_names():
    Path("pair.lp.gz").write_bytes(gzip.compress(GUROBI.format(load=1).encode()))
    assert check(lambda _: Model(Path("pair.lp.gz"), parts=NAMES), PAIR, complete=True) == "held"
    Path("pair.lp").write_text(GUROBI.format(load=3))
    found = verify_model(lambda _: Model("pair.lp", parts=NAMES), [PAIR], isolate=False).counterexample
    assert list(map(str, found.explanation.conflict)) == ["constraint 4: x[0,0] + x[1,0] = 3"]


@pytest.mark.parametrize(
    ("text", "names", "message"),
    [
        (GUROBI.format(load=1), NAMES | {(1, 1): "x[1;1]"}, r"no variable 'x\[1;1\]'; did you mean"),
        (GUROBI.format(load=1)[:-60], NAMES, "no complete LP file"),
        ("Minimize\n [ x^2 ] / 2\nSubject To\n c: x >= 1\nEnd\n", NAMES, "quadratic"),
        ("Minimize\n x\nSubject To\n c: x + 1 >= 2\nEnd\n", NAMES, "cannot be read in full"),
        ("not a model", NAMES, "no complete LP file"),
    ],
)
def test_a_bad_file_is_an_error_and_no_verdict(text, names, message):
    Path("pair.lp").write_text(text)
    with pytest.raises(InputError, match=message):
        check(lambda _: Model("pair.lp", parts=names), PAIR)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (lambda lp, x: lp, "must return Model"),
        (lambda lp, x: Model(lp), "one of parts="),
        (lambda lp, x: Model(lp, variables=x), "go together"),
        (lambda lp, x: Model(lp, parts=x, scale=0), "cannot be 0"),
        (lambda lp, x: Model(object(), parts=x), "expected a pulp.LpProblem"),
        (lambda lp, x: Model(lp, nodes={0: x[0, 0]}), "by parts="),
        (lambda lp, x: Model(lp, parts={0: x[0, 0]}), r"pairs \(node, part\)"),
        (lambda lp, x: Model(lp, parts={(9, 0): x[0, 0]}), "no node 9"),
        (lambda lp, x: Model(lp, parts={(0, 0): "x_0_0"}), "expected a PuLP variable"),
    ],
)
def test_a_bad_link_is_an_error_and_no_verdict(model, message):
    with pytest.raises(InputError, match=message):
        check(lambda problem: model(*labelling_lp(problem)))


def test_a_conflict_names_rows_and_bounds_or_else_their_positions():
    def edit(lp, x):
        lp.addConstraint(x[0, 0] + x[1, 0] <= 1)
        x[0, 1].upBound = 0

    found = verify_model(edited(edit), [PATH], isolate=False).counterexample
    assert found.kind == "cuts-optimum"
    assert found.explanation.irreducible
    assert list(map(str, found.explanation.conflict)) == [
        "constraint 15: x_0_0 + x_1_0 <= 1",
        "upper bound: x_0_1 <= 0",
    ]


def by_labels(problem, slip=None):
    """CP-SAT with a whole label for each node, many kinds of constraint, and a float objective."""
    sat, graph = cp_model.CpModel(), problem.graph
    label = {v: sat.new_int_var(0, 1, f"label_{v}") for v in graph}
    gaps = [sat.new_int_var(0, 0 if slip == "domain" else 9, f"gap_{u}_{v}") for u, v in graph.edges]
    for gap, (u, v) in zip(gaps, graph.edges, strict=True):
        sat.add_abs_equality(gap, label[u] - label[v])
    slots = [sat.new_fixed_size_interval_var(label[v], 1, "") for v in graph]
    sat.add_cumulative(slots, [1] * len(slots), problem.part_limit + (slip == "roomy"))
    if slip == "distinct":
        sat.add_all_different(label[0], label[1]).with_name("apart")
    sat.minimize(sum(gap * (1 / 3) for gap in gaps))
    return Model(sat, variables=label, decode=lambda values: values, scale="1/3")


@pytest.mark.parametrize(
    ("slip", "expected", "blamed"),
    [
        (None, None, []),
        ("roomy", "admits-invalid", []),
        ("distinct", "cuts-optimum", ["apart: all_diff"]),
        ("domain", "cuts-optimum", ["constraint 2: lin_max", "domain: gap_1_2 = 0"]),
    ],
)
def test_cp_sat_with_global_constraints_and_decode(slip, expected, blamed):
    found = verify_model(lambda problem: by_labels(problem, slip), [PATH], isolate=False).counterexample
    assert (found and found.kind) == expected
    assert list(map(str, found.explanation.conflict if found else [])) == blamed


def test_cp_sat_lists_more_points_than_one_box_holds():
    assert check(labelling_sat, BalancedPartition(nx.cycle_graph(6), k=3), complete=True) == "held"


def test_a_negated_integer_maximum_keeps_its_constant():
    def model(problem):
        sat = cp_model.CpModel()
        side = [sat.new_bool_var("") for _ in range(4)]
        kept = [sat.new_bool_var("") for _ in range(3)]
        sat.add(sum(side) == 2)
        for v, flag in enumerate(kept):
            sat.add(side[v] == side[v + 1]).only_enforce_if(flag)
        sat.maximize(sum(kept) - 3)
        return Model(sat, parts=[[x, 1 - x] for x in side])

    assert check(model, complete=True) == "held"
    assert solve(PATH, model=model).value == 1


def test_edges_alone_link_a_path_whose_ends_are_one_node():
    def model(problem):
        lp = pulp.LpProblem("stay")
        x = {edge: lp.add_variable(f"x_{edge[0]}", cat="Binary") for edge in problem.graph.edges}
        lp += pulp.lpSum(x.values()) + 2
        lp += pulp.lpSum(x.values()) == 0
        return Model(lp, edges=x)

    assert check(model, MedianPath(nx.path_graph(3), ends=(1, 1)), complete=True) == "held"
    assert check(model, MedianPath(nx.path_graph(3))) == "admits-invalid"


def test_a_node_that_a_writer_left_out_hides_no_counterexample():
    @define(answer="nodes", maximise=True)
    def max_cut(graph, side):
        return nx.cut_size(graph, side)

    def model(names):
        return lambda _: Model("cut.lp", nodes=dict(enumerate(names)))

    problem = max_cut(nx.disjoint_union(nx.path_graph(2), nx.path_graph(1)))
    Path("cut.lp").write_text("Maximize\n y\nSubject To\n y - a - b <= 0\nBinaries\n a b y\nEnd\n")
    assert check(model("abc"), problem) == "wrong-objective"
    with pytest.raises(InputError, match="no variable 'd'"):
        check(model("adc"), problem)


def test_a_model_that_is_feasible_only_within_a_tolerance_is_the_users_error():
    def edit(lp, x):
        lp.addConstraint(load(x) <= 2 - 1e-8)
        lp.setObjective(lp.objective + 1)

    with pytest.raises(InputError, match="it is infeasible, but a solution"):
        solve(PATH, model=edited(edit))


def test_the_time_limit_holds_while_a_model_is_copied():
    copied = []

    def model(problem):
        time.sleep(max(0, remaining()) + 0.01)
        copied.append(labelling(problem))
        return copied[0]

    assert solve(PATH, model=model, time_limit=0.1).timed_out
    assert not copied
