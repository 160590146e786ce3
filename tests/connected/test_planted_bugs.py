"""Realistic bugs in our own DP, each of which falsify must catch and shrink."""

import pytest
from planting import assert_caught, plant

from optiproof.heuristics.connected.intervals import Intervals
from optiproof.heuristics.connected.simple import Simple
from optiproof.heuristics.connected.traversal import Traversal
from optiproof.verify import falsify, strategies

BUGS = {
    "an exclusive upper bound": (Intervals.join, "room >= A", "room > A", {}, 3),
    "an exclusive lower bound": (Intervals.close, "b >= task.lower", "b > task.lower", {}, 2),
    "an off-by-one in dominance": (
        Intervals._undominated,
        "end <= covered[at]",
        "end <= covered[at] + 1",
        {},
        7,
    ),
    "a missed cycle configuration": (
        Traversal._cycle,
        "if not arc.table:",
        "if not arc.table or j == len(ring):",
        {},
        4,
    ),
    "an uncut cycle without its last edge": (
        Traversal._cycle,
        "self.inside(left[-1], edges[-1])",
        "left[-1]",
        {"weigh": "edges"},
        3,
    ),
    "a tie that keeps the larger load": (
        Simple.reduce,
        "s <= score and c <= load",
        "s <= score",
        {"capacity": 2, "objective": "max-parts"},
        6,
    ),
}


def cacti(**options):
    return strategies.connected_problems(graphs=strategies.cacti(max_nodes=9), **options)


@pytest.mark.parametrize("bug", BUGS)
def test_falsify_catches_and_shrinks(monkeypatch, bug):
    function, correct, wrong, options, nodes = BUGS[bug]
    plant(monkeypatch, function, correct, wrong)
    assert_caught("cactus-dp", cacti(**options), at_most_nodes=nodes)


def test_the_same_search_clears_the_dp_without_a_bug():
    report = falsify("cactus-dp", cacti(), cases=400)
    assert (report.verdict, report.cases) == ("held", 400)
