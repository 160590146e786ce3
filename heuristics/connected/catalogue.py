"""The algorithms that `solve` and `falsify` know by name."""

from ...instances.support.lazy import lazily
from .. import connected
from ..algorithm import Algorithm

ALGORITHMS = (
    Algorithm(
        "cactus-dp",
        lazily(lambda: connected.cactus_dp),
        "Exact on trees and cacti: the interval DP where it applies, and otherwise the simple DP.",
        exact=True,
        graphs="cacti",
    ),
    Algorithm(
        "simple-dp",
        lazily(lambda: connected.simple_dp),
        "Exact on trees and cacti, in pseudopolynomial time.",
        exact=True,
        graphs="cacti",
    ),
    Algorithm(
        "interval-dp",
        lazily(lambda: connected.interval_dp),
        "Exact on trees and cacti, with weights of any size. No capacity and no separate sizes.",
        exact=True,
        graphs="cacti",
    ),
    Algorithm(
        "branching-dp",
        lazily(lambda: connected.branching.branching_dp),
        "Exact on graphs with a few chords: contracts or deletes them until the cactus DP applies.",
        exact=True,
        graphs="outerplanar",
    ),
    Algorithm(
        "outerplanar-dp",
        lazily(lambda: connected.outerplanar_dp),
        "Exact on outerplanar graphs; for a number of parts, with weights of any size. No capacity.",
        exact=True,
        graphs="outerplanar",
    ),
    Algorithm(
        "recombination",
        lazily(lambda: connected.recombine),
        "Merges neighbouring parts and splits them anew along spanning trees. No guarantee.",
        seeded=True,
    ),
)
