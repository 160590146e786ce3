"""Algorithms for connected partitions."""

from typing import TYPE_CHECKING

from ...instances.deferred import Deferred, lazy_exports
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from .dynamic import cactus_dp, interval_dp, simple_dp
    from .recombination import recombine

__all__ = ["cactus_dp", "interval_dp", "recombine", "simple_dp"]
__getattr__ = lazy_exports(
    __name__,
    {"cactus_dp": "dynamic", "interval_dp": "dynamic", "simple_dp": "dynamic", "recombine": "recombination"},
)

ALGORITHMS = (
    Algorithm(
        "cactus-dp",
        Deferred(__name__, "dynamic:cactus_dp"),
        "Exact on trees and cacti: the interval DP where it applies, and otherwise the simple DP.",
        exact=True,
        graphs="cacti",
    ),
    Algorithm(
        "simple-dp",
        Deferred(__name__, "dynamic:simple_dp"),
        "Exact on trees and cacti, in pseudopolynomial time.",
        exact=True,
        graphs="cacti",
    ),
    Algorithm(
        "interval-dp",
        Deferred(__name__, "dynamic:interval_dp"),
        "Exact on trees and cacti, with weights of any size. No capacity and no separate sizes.",
        exact=True,
        graphs="cacti",
    ),
    Algorithm(
        "branching-dp",
        Deferred(__name__, "branching:branching_dp"),
        "Exact on graphs with a few chords: contracts or deletes them until the cactus DP applies.",
        exact=True,
        graphs="outerplanar",
    ),
    Algorithm(
        "recombination",
        Deferred(__name__, "recombination:recombine"),
        "Merges neighbouring parts and splits them anew along spanning trees. No guarantee.",
        seeded=True,
    ),
)
