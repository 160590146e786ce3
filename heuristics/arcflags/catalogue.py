"""The algorithms that `solve` and `falsify` know by name."""

from ...instances.support.lazy import lazily
from .. import arcflags
from ..algorithm import Algorithm

ALGORITHMS = (
    Algorithm(
        "star",
        lazily(lambda: arcflags.star),
        "Equally many leaves in each cell. Optimal on stars, undirected or directed outward.",
        exact=True,
        graphs="stars",
    ),
    Algorithm(
        "path",
        lazily(lambda: arcflags.path),
        "Runs of equal size. Optimal on paths.",
        exact=True,
        graphs="paths",
    ),
    Algorithm(
        "tree-approx",
        lazily(lambda: arcflags.tree_approx),
        "TreeApprox: the worst case within 3 times the optimum on trees, 5/2 if undirected.",
        graphs="trees",
    ),
    Algorithm(
        "cycle-dp",
        lazily(lambda: arcflags.cycle_dp),
        "The best connected cells on a cycle.",
        graphs="cycles",
    ),
    Algorithm(
        "cycle-matching",
        lazily(lambda: arcflags.cycle_matching),
        "At most one cell more than the fewest for a bound, on an undirected cycle.",
        graphs="cycles",
    ),
    Algorithm(
        "local-search",
        lazily(lambda: arcflags.local_search),
        "Nodes with like flags, improved by moves and swaps. No guarantee.",
        seeded=True,
    ),
)
