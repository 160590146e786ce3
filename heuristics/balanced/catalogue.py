"""The algorithms that `solve` and `falsify` know by name."""

from ...instances.support.lazy import lazily
from .. import balanced
from ..algorithm import Algorithm

ALGORITHMS = (
    Algorithm(
        "tree-dp",
        lazily(lambda: balanced.tree_dp),
        "Optimal on trees and forests, in polynomial time for a fixed k.",
        exact=True,
        graphs="trees",
    ),
    Algorithm(
        "ptas",
        lazily(lambda: balanced.tree_scheme.report),
        "On trees: valid at epsilon, and cuts no more than the optimum at epsilon 0.",
        against={"epsilon": 0},
        graphs="trees",
    ),
    Algorithm(
        "racke",
        lazily(lambda: balanced.graph_scheme.report),
        "Valid at epsilon, and cuts O(log n) times the optimum at epsilon 0.",
        seeded=True,
        against={"epsilon": 0},
    ),
    Algorithm(
        "greedy",
        lazily(lambda: balanced.greedy),
        "Cuts into light pieces and packs them, which always works at epsilon 1. No bound on the cut.",
    ),
    Algorithm(
        "kernighan-lin",
        lazily(lambda: balanced.kernighan_lin),
        "Recursive bisection by networkx. It balances the numbers of nodes, not their weights.",
        seeded=True,
        external=True,
    ),
    Algorithm(
        "metis",
        lazily(lambda: balanced.tools.metis),
        "METIS, through the extra `metis`. Its answer may be unbalanced.",
        seeded=True,
        external=True,
    ),
    Algorithm(
        "kahip",
        lazily(lambda: balanced.tools.kahip),
        "KaHIP in its strong mode, through the extra `kahip`. Its answer may be unbalanced.",
        seeded=True,
        external=True,
    ),
    Algorithm(
        "local-search",
        lazily(lambda: balanced.local_search),
        "An evolutionary multilevel search. No guarantee.",
        seeded=True,
    ),
    Algorithm(
        "multistart",
        lazily(lambda: balanced.tools.multistart),
        "The warm start: local-search, also started from METIS and KaHIP where they are installed.",
        seeded=True,
    ),
)
