"""networkx's approximations, held to their guarantees. It prints the table that docs/define.md shows.

One of them from this folder, for instance:

optiproof falsify problems:dominating_set approximations:dominate --takes graph \\
    --ratio approximations:log_bound
"""

import math
import sys
from fractions import Fraction

import networkx as nx
import problems
from networkx.algorithms import approximation

from optiproof.models import solve
from optiproof.verify import falsify, strategies


def cover(graph):
    return approximation.min_weighted_vertex_cover(graph, "weight")


def dominate(graph):
    return approximation.min_weighted_dominating_set(graph, "weight")


def log_bound(problem):
    return max(1, math.log(problems.weight(problem.graph, problem.graph)))


def cut(graph):
    _, (side, _) = approximation.one_exchange(graph, seed=0, weight="weight")
    return side


def degree_bound(problem):
    """A greedy colouring has at most one colour more than the largest degree."""
    return Fraction(1 + max(degree for _, degree in problem.graph.degree), solve(problem).value)


def steiner(method, attribute):
    def tree(graph, terminals):
        renamed = nx.Graph((u, v, {attribute: w}) for u, v, w in graph.edges(data="weight"))
        return approximation.steiner_tree(renamed, list(terminals), weight=attribute, method=method)

    return tree


def leaf_bound(problem):
    """2 - 2/l holds for the l leaves of an optimal tree. Each is a terminal, so this is no stricter."""
    return 2 - Fraction(2, len(problem.terminals))


def tour(graph):
    return approximation.christofides(graph)[:-1]


weighted = strategies.connected_graphs(node_weights=range(1, 10))
HUNTS = [
    ("`min_weighted_vertex_cover`", cover, problems.vertex_cover, weighted, 2, "2"),
    ("`min_weighted_dominating_set`", dominate, problems.dominating_set, None, log_bound, "max(1, ln W)"),
    (
        "`maximum_independent_set`",
        approximation.maximum_independent_set,
        problems.independent_set,
        None,
        math.inf,
        "a valid answer",
    ),
    ("`one_exchange`", cut, problems.max_cut, None, 2, "2"),
    ("`greedy_color`", nx.greedy_color, problems.colouring, None, degree_bound, "Δ + 1 colours"),
    ("`steiner_tree`, Kou", steiner("kou", "cost"), problems.steiner_tree, None, leaf_bound, "2 - 2/l"),
    (
        "`steiner_tree`, Mehlhorn",
        steiner("mehlhorn", "cost"),
        problems.steiner_tree,
        None,
        leaf_bound,
        "2 - 2/l",
    ),
    ("`christofides`", tour, problems.metric_tsp, None, "3/2", "3/2"),
]


def main(cases=2000):
    print("| function | problem | held to | verdict | what was found |\n|---|---|---|---|---|")
    for name, function, problem, graphs, ratio, guarantee in HUNTS:
        instances = strategies.problems(problem, graphs=graphs)
        report = falsify(function, instances, takes="graph", ratio=ratio, cases=cases, timeout=60)
        if found := report.counterexample:
            outcome = f"{found.value} against {found.optimum} on {found.nodes} nodes"
        else:
            outcome = f"worst ratio {report.worst.ratio} in {report.cases:,} cases"
        print(f"| {name} | `{problem.name}` | {guarantee} | {report.verdict} | {outcome} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
