"""The algorithms that `solve` and `falsify` know by name."""

from ...instances.support.lazy import lazily
from .. import median_path
from ..algorithm import Algorithm

ALGORITHMS = (
    Algorithm(
        "outerplanar",
        lazily(lambda: median_path.outerplanar_median_path),
        "Exact on connected outerplanar graphs with unit edges, in near-linear time.",
        exact=True,
        graphs="outerplanar",
    ),
    Algorithm(
        "tree-core",
        lazily(lambda: median_path.tree_core),
        "Exact on trees with any lengths, in linear time.",
        exact=True,
        graphs="trees",
        shares=("hanging trees",),
    ),
    Algorithm(
        "greedy",
        lazily(lambda: median_path.greedy),
        "Grows the path from the best single node by the best step. No guarantee.",
    ),
    Algorithm(
        "local-search",
        lazily(lambda: median_path.local_search),
        "A depth-first path, improved by simulated annealing with rotations. No guarantee.",
        seeded=True,
    ),
)
