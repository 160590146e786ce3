from fractions import Fraction

import networkx as nx
import pytest

from optiproof.instances import ConnectedPartition, InputError
from optiproof.models import solve
from optiproof.verify import Certificate, check, falsify, strategies


def path(*weights):
    graph = nx.path_graph(len(weights))
    nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    return graph


@pytest.mark.parametrize(
    ("weights", "deviation", "bounds"),
    [
        ((58, 62), "5%", (57, 63)),
        ((58, 62), 0.05, (57, 63)),
        ((58, 63), "5%", (58, 63)),
        ((0.5, 1.5), "10%", (Fraction(9, 10), Fraction(11, 10))),
    ],
)
def test_the_bounds_are_rounded_inward_for_whole_weights(weights, deviation, bounds):
    problem = ConnectedPartition(path(*weights), parts=2, deviation=deviation)
    assert (problem.lower, problem.upper) == bounds
    assert problem == ConnectedPartition(path(*weights), parts=2, upper=1).replace(deviation=deviation)
    assert check(Certificate.of(solve(problem)).to_json()).optimality == "recorded"


def test_a_window_that_holds_no_whole_weight_is_infeasible():
    assert solve(ConnectedPartition(path(3, 4), parts=2, deviation=0)).status == "infeasible"


def test_reports_give_each_parts_deviation():
    result = solve(ConnectedPartition(path(58, 62), parts=2, deviation="5%"))
    assert result.to_json()["part_deviations"] == ["-1/30", "1/30"]
    assert "-3.33%, +3.33%" in str(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"deviation": "1%"}, "needs --parts"),
        ({"deviation": "1%", "parts": 2, "upper": 9}, "leave out"),
        ({"deviation": 5, "parts": 2}, "write 5%"),
    ],
)
def test_a_deviation_that_cannot_be_meant(options, message):
    with pytest.raises(InputError, match=message):
        ConnectedPartition(path(1, 1), **options)


def test_falsify_takes_a_deviation():
    report = falsify("cpsat", strategies.connected_problems(deviation="50%"), cases=10)
    assert (report.verdict, report.cases) == ("held", 10)
