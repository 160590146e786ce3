"""A. Scozzari, "Locating median paths on connected outerplanar graphs", and our algorithms for it.

The end blocks of a path are those that hold its first and its last edge; a bridge counts as a block. Blocks
come from networkx here, not from the code under test.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

import networkx
from hypothesis import strategies as st

from ...heuristics import median_path as algorithms
from ...instances.generators.families import outerplanar
from ...instances.generators.median_path import hexagon_with_leaves, outerplanar_blocks
from ...instances.graphs.labels import Label
from ...instances.graphs.network import Network
from ...instances.numbers import show
from ...instances.problems.median_path import MedianPath
from ...instances.solutions.path import NodePath
from ...instances.support.clock import checkpoint
from .. import strategies
from ..domains.families import ATLAS_NODES, family
from .claim import Claim, Finding, optimum_of

nx: Any = networkx

_WEIGHTS = (0, 1, 2, 5, 13)


def _outerplanar(most: int, weights: Sequence[int] = _WEIGHTS) -> st.SearchStrategy[MedianPath]:
    graphs = strategies.outerplanar_graphs(max_nodes=most, node_weights=weights)
    return strategies.median_path_problems(graphs=graphs)


def _trees() -> st.SearchStrategy[MedianPath]:
    graphs = strategies.trees(max_nodes=20, node_weights=_WEIGHTS, edge_weights=(0, 1, "1/3", 4, 9))
    return strategies.median_path_problems(graphs=graphs)


@st.composite
def _biconnected(draw: st.DrawFn) -> MedianPath:
    n = draw(st.integers(3, 16))
    chords, seed = draw(st.integers(0, n - 3)), draw(st.integers(0, 10**6))
    return MedianPath(outerplanar(n, chords=chords, max_node_weight=9, seed=seed))


@st.composite
def _with_ends(draw: st.DrawFn, problems: st.SearchStrategy[MedianPath]) -> MedianPath:
    problem = draw(problems)
    node = st.sampled_from(problem.network.nodes)
    return problem.replace(ends=(draw(node), draw(node)))


def _many_blocks() -> Iterator[MedianPath]:
    """Graphs in which whole blocks hang beside the path, so that their weight decides its way."""
    for seed in range(30):
        graph: Any = outerplanar_blocks(16, 5, max_node_weight=13, seed=seed)
        source, target = random.Random(seed).sample(sorted(graph), 2)
        yield MedianPath(graph, ends=(source, target))


def _listed(most: int, weights: Sequence[int]) -> Iterator[MedianPath]:
    """Every connected outerplanar graph up to that size, with every choice of node weights."""
    for n in range(1, most + 1):
        for edges in family("outerplanar").members(n) or ():
            for chosen in product(weights, repeat=n):
                yield MedianPath(Network.of(n, edges, node_weights=chosen))


def _is_optimal(name: str) -> Callable[[MedianPath], Finding]:
    def check(problem: MedianPath) -> Finding:
        found, best = problem.evaluate(getattr(algorithms, name)(problem)), optimum_of(problem).value
        note = "; ".join(map(str, found.violations)) or f"it costs {show(found.value)}, not {show(best)}"
        return Finding(found.valid and found.value == best, note=note)

    return check


def _optimal_paths(problem: MedianPath) -> Iterator[tuple[NodePath, list[set[Label]]]]:
    """Every optimal path, with its end blocks."""
    best, blocks = optimum_of(problem).value, list(nx.biconnected_components(problem.graph))
    for path in problem.candidates():
        checkpoint()
        if problem.evaluate(path).value == best:
            edges = (set(path.nodes[:2]), set(path.nodes[-2:])) if len(path) > 1 else ()
            yield path, [block for block in blocks if any(edge <= block for edge in edges)]


def _property_1(problem: MedianPath) -> Finding:
    cut_vertices = set(nx.articulation_points(problem.graph))
    leafy = any(all(len(block & cut_vertices) <= 1 for block in ends) for _, ends in _optimal_paths(problem))
    note = f"{'some' if leafy else 'no'} optimal path ends in leaves of the block tree"
    return Finding(leafy == (problem.network.n <= ATLAS_NODES), note=note)


def _every_path_hooks(problem: MedianPath) -> Finding:
    for path, ends in _optimal_paths(problem):
        if missed := set[Label]().union(*ends).difference(path):
            return Finding(False, note=f"the optimal {path} misses {missed} in an end block")
    return Finding(True)


def _some_path_hooks(problem: MedianPath) -> bool:
    """A single node has no end block, so it counts only in a graph with no edge."""
    return any(
        (ends or not problem.network.m) and all(block <= set(path) for block in ends)
        for path, ends in _optimal_paths(problem)
    )


CLAIMS = (
    Claim(
        id="median-path/outerplanar",
        statement="The algorithm `outerplanar` finds an optimal path with free ends.",
        domain="connected outerplanar graphs of up to 20 nodes, with node weights from 0 to 13",
        untested="the running time",
        cases=st.deferred(lambda: _outerplanar(20)),
        check=_is_optimal("outerplanar_median_path"),
        max_cases=150,
    ),
    Claim(
        id="median-path/outerplanar-fixed-ends",
        statement="The algorithm `outerplanar` finds an optimal path between any two ends.",
        domain="connected outerplanar graphs of up to 20 nodes and biconnected ones of up to 16, weighted",
        examples=_many_blocks,
        cases=st.deferred(lambda: _with_ends(_outerplanar(20) | _biconnected())),
        check=_is_optimal("outerplanar_median_path"),
        max_cases=150,
    ),
    Claim(
        id="median-path/tree-core",
        statement="The algorithm `tree-core` finds an optimal path in a tree, with free or fixed ends.",
        domain="trees of up to 20 nodes, with weights and lengths that may be 0 or fractional",
        cases=st.deferred(lambda: _trees() | _with_ends(_trees())),
        check=_is_optimal("tree_core"),
        max_cases=100,
    ),
    Claim(
        id="median-path/biconnected",
        statement="With free ends, a biconnected outerplanar graph has optimum 0.",
        domain="cycles of up to 16 nodes with any number of chords that do not cross, with positive weights",
        cases=_biconnected(),
        check=lambda problem: optimum_of(problem).value == 0,
    ),
    Claim(
        id="median-path/property-1",
        statement="An optimal path need not end in leaves of the block tree. With unit weights, the smallest "
        "graph in which none does has 8 nodes: a hexagon with a leaf at two opposite nodes.",
        domain="every connected outerplanar graph of up to 7 nodes, and that graph",
        cases=lambda: [*_listed(ATLAS_NODES, [1]), MedianPath(hexagon_with_leaves())],
        check=_property_1,
    ),
    Claim(
        id="median-path/property-2",
        statement="Every optimal path holds all nodes of its two end blocks, for any node weights from 0 up.",
        domain="every connected outerplanar graph of up to 4 nodes, with node weights 0 and 1",
        cases=lambda: _listed(4, [1, 0]),
        check=_every_path_hooks,
        expected="refuted",
        fault="substance",
        remark="In a triangle with weights 1, 1 and 0, the edge between the first two nodes is optimal and "
        "misses the third. The statement holds for positive weights, and for some optimal path always.",
    ),
    Claim(
        id="median-path/property-2-positive",
        statement="With positive node weights, every optimal path holds all nodes of its two end blocks.",
        domain="connected outerplanar graphs of up to 9 nodes, with node weights from 1 to 13",
        cases=st.deferred(lambda: _outerplanar(9, _WEIGHTS[1:])),
        check=_every_path_hooks,
    ),
    Claim(
        id="median-path/property-2-some",
        statement="Some optimal path holds all nodes of its two end blocks, even with weights of 0.",
        domain="connected outerplanar graphs of up to 9 nodes, with node weights from 0 to 13",
        cases=st.deferred(lambda: _outerplanar(9)),
        check=_some_path_hooks,
    ),
)
