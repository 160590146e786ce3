"""Algorithms for balanced partitioning."""

from typing import TYPE_CHECKING

from ...instances.deferred import Deferred, lazy_exports
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from .bisection import kernighan_lin
    from .cut_and_pack import greedy
    from .decomposition import decompose
    from .exact_trees import tree_dp
    from .graph_scheme import racke
    from .refinement import local_search
    from .tree_scheme import ptas

__all__ = ["decompose", "greedy", "kernighan_lin", "local_search", "ptas", "racke", "tree_dp"]
__getattr__ = lazy_exports(
    __name__,
    {
        "decompose": "decomposition",
        "greedy": "cut_and_pack",
        "kernighan_lin": "bisection",
        "local_search": "refinement",
        "ptas": "tree_scheme",
        "racke": "graph_scheme",
        "tree_dp": "exact_trees",
    },
)

ALGORITHMS = (
    Algorithm(
        "tree-dp",
        Deferred(__name__, "exact_trees:tree_dp"),
        "Optimal on trees and forests, in polynomial time for a fixed k.",
        exact=True,
        graphs="trees",
    ),
    Algorithm(
        "ptas",
        Deferred(__name__, "tree_scheme:ptas"),
        "On trees: valid at epsilon, and cuts no more than the optimum at epsilon 0.",
        against={"epsilon": 0},
        graphs="trees",
    ),
    Algorithm(
        "racke",
        Deferred(__name__, "graph_scheme:report"),
        "Valid at epsilon, and cuts O(log n) times the optimum at epsilon 0.",
        seeded=True,
        against={"epsilon": 0},
    ),
    Algorithm(
        "greedy",
        Deferred(__name__, "cut_and_pack:greedy"),
        "Cuts into light pieces and packs them, which always works at epsilon 1. No bound on the cut.",
    ),
    Algorithm(
        "kernighan-lin",
        Deferred(__name__, "bisection:kernighan_lin"),
        "Recursive bisection by networkx. It balances the numbers of nodes, not their weights.",
        seeded=True,
        external=True,
    ),
    Algorithm(
        "metis",
        Deferred(__name__, "tools:metis"),
        "METIS, through the extra `metis`. Its answer may be unbalanced.",
        seeded=True,
        external=True,
    ),
    Algorithm(
        "kahip",
        Deferred(__name__, "tools:kahip"),
        "KaHIP in its strong mode, through the extra `kahip`. Its answer may be unbalanced.",
        seeded=True,
        external=True,
    ),
    Algorithm(
        "local-search",
        Deferred(__name__, "refinement:local_search"),
        "Grown parts, improved by moves and swaps. No guarantee.",
        seeded=True,
    ),
)
