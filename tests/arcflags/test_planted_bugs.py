from fractions import Fraction

import pytest
from planting import assert_caught, plant

from optiproof.heuristics.arcflags import connected_cells, matching, stars_and_paths, trees
from optiproof.verify import falsify, strategies

problems = strategies.arcflags_problems
CYCLES = strategies.cycles(max_nodes=7, edge_weights=(1, 2, 3))
BUGS = {
    "the centre counts towards the balance": (
        (stars_and_paths.star, "position * k // len(leaves)", "position * k // network.n"),
        ("star", problems(graphs=strategies.stars(), objective="total"), 4, {}),
    ),
    "the source leaf is left out of the bound": (
        (stars_and_paths.star, "1 if network.directed else 2", "1"),
        ("star", problems(graphs=strategies.stars(), objective="min-cells"), 4, {}),
    ),
    "a path is cut in node order": (
        (stars_and_paths.path, "position * k // network.n", "v * k // network.n"),
        ("path", problems(graphs=strategies.paths(), objective="total"), 4, {}),
    ),
    "the share is rounded down": (
        (trees.tree_approx, "-(-network.n // problem.k)", "max(1, network.n // problem.k)"),
        ("tree-approx", problems(graphs=strategies.trees()), 3, {"ratio": Fraction(5, 2)}),
    ),
    "no cell may wrap past the first node": (
        (connected_cells.cycle_dp, "for start in range(n))", "for start in range(1))"),
        (
            "cycle-dp",
            problems(graphs=strategies.cycles(max_nodes=5, edge_weights=(1, 2)), objective="total"),
            5,
            {},
        ),
    ),
    "ties on a cycle are missed": (
        (matching._Cycle.__init__, "n if tied else", "n if tied and n > 99 else"),
        ("cycle-matching", problems(graphs=CYCLES, objective="min-cells"), 4, {"ratio": 2}),
    ),
    "a search of exactly one node too many passes": (
        (matching._Cycle.cells, "self.from_ahead[t] > limit", "self.from_ahead[t] > limit + 1"),
        ("cycle-matching", problems(graphs=CYCLES, objective="min-cells"), 4, {"ratio": 2}),
    ),
}


@pytest.mark.parametrize(("bug", "hunt"), BUGS.values(), ids=BUGS)
def test_falsify_catches_and_shrinks(monkeypatch, bug, hunt):
    algorithm, cases, nodes, options = hunt
    assert falsify(algorithm, cases, cases=300, **options).verdict == "held"
    plant(monkeypatch, *bug)
    assert_caught(algorithm, cases, at_most_nodes=nodes, **options)
