"""The arc-flags algorithm, and algorithms that choose its cells."""

from typing import TYPE_CHECKING

from ...instances.deferred import Deferred, lazy_exports
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from .connected_cells import cycle_dp
    from .flags import FlaggedGraph, Query
    from .improvement import local_search
    from .matching import cycle_matching
    from .stars_and_paths import path, star
    from .trees import tree_approx

__all__ = [
    "FlaggedGraph",
    "Query",
    "cycle_dp",
    "cycle_matching",
    "local_search",
    "path",
    "star",
    "tree_approx",
]
__getattr__ = lazy_exports(
    __name__,
    {
        "FlaggedGraph": "flags",
        "Query": "flags",
        "cycle_dp": "connected_cells",
        "cycle_matching": "matching",
        "local_search": "improvement",
        "path": "stars_and_paths",
        "star": "stars_and_paths",
        "tree_approx": "trees",
    },
)

ALGORITHMS = (
    Algorithm(
        "star",
        Deferred(__name__, "stars_and_paths:star"),
        "Equally many leaves in each cell. Optimal on stars, undirected or directed outward.",
        exact=True,
        graphs="stars",
    ),
    Algorithm(
        "path",
        Deferred(__name__, "stars_and_paths:path"),
        "Runs of equal size. Optimal on paths.",
        exact=True,
        graphs="paths",
    ),
    Algorithm(
        "tree-approx",
        Deferred(__name__, "trees:tree_approx"),
        "TreeApprox: the worst case within 3 times the optimum on trees, 5/2 if undirected.",
        graphs="trees",
    ),
    Algorithm(
        "cycle-dp",
        Deferred(__name__, "connected_cells:cycle_dp"),
        "The best connected cells on a cycle.",
        graphs="cycles",
    ),
    Algorithm(
        "cycle-matching",
        Deferred(__name__, "matching:cycle_matching"),
        "At most one cell more than the fewest for a bound, on an undirected cycle.",
        graphs="cycles",
    ),
    Algorithm(
        "local-search",
        Deferred(__name__, "improvement:local_search"),
        "Nodes with like flags, improved by moves and swaps. No guarantee.",
        seeded=True,
    ),
)
