"""Each test plants one bug in an algorithm, and falsify has to find and shrink a counterexample."""

import pytest
from planting import assert_caught, plant

from optiproof.heuristics.balanced import (
    exact_trees,
    light_cuts,
    load_tables,
    packing,
    rooted,
    signatures,
    tree_scheme,
)
from optiproof.verify import falsify, strategies


def trees(weights=None, **options):
    return strategies.balanced_problems(graphs=strategies.trees(max_nodes=10, **(weights or {})), **options)


EDGES = {"edge_weights": (1, 2, 5)}
BOTH = {"weighted": True}

BUGS = {
    "a piece that exactly fills a part is too heavy": (
        (light_cuts.LightCuts._join, "> self._capacity", ">= self._capacity"),
        ("tree-dp", trees(EDGES), "crash", 4),
    ),
    "a path is cut evenly whatever its edges weigh": (
        (exact_trees._directly, " and len(set(network.edge_weights)) == 1", ""),
        ("tree-dp", trees(EDGES), "suboptimal", 4),
    ),
    "the centre of a star keeps one leaf too few": (
        (exact_trees._double_star, "[: sizes.limit]", "[: max(1, sizes.limit - 1)]"),
        ("tree-dp", trees(), "suboptimal", 6),
    ),
    "the threshold for small pieces is one too high": (
        (packing.Rounding.lossless, "+ 1\n", "+ 2\n"),
        ("tree-dp", trees(EDGES), "invalid", 6),
    ),
    "the ceiling on the cost excludes a cut that meets it": (
        (signatures._Search._join, "extra > affordable", "extra >= affordable"),
        ("ptas", trees(BOTH, epsilon=0), "invalid", 5),
    ),
    "first fit lets a bin overflow by one": (
        (packing.first_fit, "room[position] < sizes[piece]", "room[position] + 1 < sizes[piece]"),
        ("ptas", trees(BOTH, epsilon="1/4"), "invalid", 6),
    ),
    "edge weights are lost in rooting the tree": (
        (rooted.RootedTree._hung, "= u, edge_cost", "= u, 1"),
        ("ptas", trees(EDGES, epsilon="1/4"), "suboptimal", 4),
    ),
}


def tables_alone(problem, *arguments):
    """The heuristics that `ptas` tries first would hide a bug in its tables."""
    part_of = tree_scheme.by_signatures(*arguments)
    return part_of and tree_scheme.Answer(part_of, "signature tables")


@pytest.mark.parametrize(("bug", "hunt"), BUGS.values(), ids=list(BUGS))
def test_falsify_catches_the_bug(monkeypatch, bug, hunt):
    algorithm, problems, kind, nodes = hunt
    if bug[0].__module__ == signatures.__name__:
        monkeypatch.setattr(tree_scheme, "_with_shortcuts", tables_alone)
    plant(monkeypatch, *bug)
    assert assert_caught(algorithm, problems, at_most_nodes=nodes).kind == kind


def test_falsify_catches_tables_that_forget_to_exchange_parts(monkeypatch):
    monkeypatch.setattr(exact_trees, "_SEARCH_STEPS", 0)
    plant(monkeypatch, load_tables._Tables._across, "for axis in range(self.axes)", "for axis in range(1)")
    assert_caught("tree-dp", trees(EDGES, k=3), at_most_nodes=4)


@pytest.mark.parametrize(("algorithm", "options"), [("tree-dp", {}), ("ptas", {"epsilon": "1/4"})])
def test_without_a_bug_nothing_is_found(algorithm, options):
    assert falsify(algorithm, trees(BOTH, **options), cases=500).verdict == "held"
