"""Each test plants one bug in an algorithm, and falsify has to find and shrink a counterexample."""

import pytest
from planting import assert_caught, plant

from optiproof.heuristics.median_path import crossing, outerplanar, pockets, trees
from optiproof.verify import strategies

OUTERPLANAR = strategies.outerplanar_graphs(max_nodes=14, node_weights=(1, 0, 3, 10))
FREE = strategies.median_path_problems(graphs=OUTERPLANAR)
FIXED = strategies.median_path_problems(graphs=OUTERPLANAR, ends=(0, 1))
TREES = strategies.median_path_problems(graphs=strategies.trees(max_nodes=10, weighted=True))

BUGS = {
    "the midpoint of an avoided side is one too early": (
        (pockets.Rim.gap, "divmod(a + b, 2)", "divmod(max(a + b - 2, 2 * i), 2)"),
        ("outerplanar", FIXED, "suboptimal", 9),
    ),
    "a stub never steps across a chord": (
        (crossing.Crossings._close, "_step_across(base, stubs)", "pass"),
        ("outerplanar", FIXED, "suboptimal", 5),
    ),
    "two stubs may both hold the node between them": (
        (crossing._meetings, "(OFF, OFF)", "(OFF, OFF), (INSIDE, INSIDE)"),
        ("outerplanar", FREE, "invalid", 8),
    ),
    "a path never turns round inside a block": (
        (outerplanar._anywhere, "if turn is not None", "if False"),
        ("outerplanar", FREE, "suboptimal", 7),
    ),
    "the first two legs at a cut vertex win over better ones": (
        (outerplanar._anywhere, "leg], reverse=True)[:2]", "leg][:2], reverse=True)"),
        ("outerplanar", FREE, "suboptimal", 4),
    ),
    "moving the top down forgets that the weight below comes nearer": (
        (trees.HangingTrees.best_tops, "2 * self.below[v]", "self.below[v]"),
        ("tree-core", TREES, "suboptimal", 5),
    ),
}


@pytest.mark.parametrize("bug", BUGS)
def test_falsify_catches(monkeypatch, bug):
    change, (algorithm, problems, kind, nodes) = BUGS[bug]
    plant(monkeypatch, *change)
    assert assert_caught(algorithm, problems, at_most_nodes=nodes).kind == kind
