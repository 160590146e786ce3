"""Algorithms for median paths."""

from typing import TYPE_CHECKING

from ...instances.deferred import Deferred, lazy_exports
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from .annealing import local_search
    from .baseline import greedy
    from .outerplanar import outerplanar_median_path
    from .trees import tree_core

__all__ = ["greedy", "local_search", "outerplanar_median_path", "tree_core"]
__getattr__ = lazy_exports(
    __name__,
    {
        "greedy": "baseline",
        "local_search": "annealing",
        "outerplanar_median_path": "outerplanar",
        "tree_core": "trees",
    },
)

ALGORITHMS = (
    Algorithm(
        "outerplanar",
        Deferred(__name__, "outerplanar:outerplanar_median_path"),
        "Exact on connected outerplanar graphs with unit edges, in near-linear time.",
        exact=True,
        graphs="outerplanar",
    ),
    Algorithm(
        "tree-core",
        Deferred(__name__, "trees:tree_core"),
        "Exact on trees with any lengths, in linear time.",
        exact=True,
        graphs="trees",
    ),
    Algorithm(
        "greedy",
        Deferred(__name__, "baseline:greedy"),
        "Grows the path from the best single node by the best step. No guarantee.",
    ),
    Algorithm(
        "local-search",
        Deferred(__name__, "annealing:local_search"),
        "A depth-first path, improved by simulated annealing with rotations. No guarantee.",
        seeded=True,
    ),
)
