import pytest
from planting import assert_caught, plant

from optiproof.heuristics.spd import bidirectional, knowledge, lazy, two_fronts
from optiproof.verify import falsify, strategies

COMPLETE = strategies.complete_graphs(edge_weights=(1, 2, 7))
CONNECTED = strategies.connected_graphs(edge_weights=(1, 2, 7))
DIRECTED = strategies.complete_graphs(edge_weights=(1, 2, 7), directed=True)

# The algorithm, its graphs and its ratio; the function, its right and wrong text; the nodes left.
BUGS = {
    "stops when the fronts first meet": (
        ("bidirectional", COMPLETE, 2),
        (bidirectional, "upper == math.inf or upper > oracle.alpha * lower", "upper == math.inf"),
        4,
    ),
    "the lower bound is one too high": (
        ("bidirectional", COMPLETE, 2),
        (
            two_fronts._through_unknown,
            "backward.distance(v))\n    least",
            "backward.distance(v) + (u != v))\n    least",
        ),
        5,
    ),
    "misses where the backward front meets the forward": (
        ("bidirectional", COMPLETE, 2),
        (bidirectional, "changed += backward.scan(v)", "backward.scan(v)"),
        5,
    ),
    "asks for arcs the wrong way round": (
        ("bidirectional", DIRECTED, 100),
        (bidirectional, "oracle.ask(u, v)", "oracle.ask(v, u)"),
        3,
    ),
    "leaves stale distances below a mended node": (
        ("greedy", CONNECTED, 100),
        (knowledge.Knowledge._reattach, "children.get(u, ())", "()"),
        4,
    ),
    "stops one unit early": (
        ("lazy-forward", COMPLETE, 100),
        (lazy.lazy_search, "oracle.alpha * lower", "oracle.alpha * lower + 1"),
        3,
    ),
}


@pytest.mark.parametrize("name", BUGS)
def test_falsify_catches_and_shrinks_the_bug(name, monkeypatch):
    (algorithm, graphs, ratio), bug, nodes = BUGS[name]
    problems = strategies.spd_problems(graphs=graphs)
    assert falsify(algorithm, problems, ratio=ratio, cases=100, search="random").verdict == "held"
    plant(monkeypatch, *bug)
    assert_caught(algorithm, problems, ratio=ratio, at_most_nodes=nodes, search="random")
