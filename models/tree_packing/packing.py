"""A packing of trees, and the bound that it proves. The bound is summed in exact integers.

Let no part weigh more than U. Take any tree in the graph whose nodes weigh T > U, and call D = T - U its
*demand*. An edge of the tree splits it into sides that weigh L and T - L, and *carries* min(L, T - L, D).
The lighter sides all point away from a centroid, and a weight of at least D lies outside the centroid's
part, behind cut edges. So the cut edges of the tree carry at least D together.

Give each tree a multiplier y ≥ 0. Let `demand` be the sum of y·D, and `load[e]` that of y times what e
carries. Then the loads of the cut edges add up to at least `demand`, and for every λ ≥ 0

    cut ≥ λ·demand - Σ max(0, λ·load[e] - cost[e]).

References: Even, Naor, Rao and Schieber, "Fast approximate graph partitioning algorithms"; Sensen, "Lower
bounds and exact algorithms for the graph partitioning problem using multicommodity flows".
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...instances.graphs.network import Network
from ...instances.numbers import Number, as_integers

Array: TypeAlias = Any

_MOST_WEIGHT = 2**30


class Instance(NamedTuple):
    """A relaxation in whole numbers: no part weighs more than `limit`. Costs are exact, in `unit`s."""

    network: Network
    weights: Sequence[int]
    limit: int
    costs: Sequence[int]
    unit: Number

    @classmethod
    def of(cls, network: Network, limit: Number) -> "Instance":
        """Large node weights and the limit are divided and rounded down, which keeps every part valid."""
        weights, step = as_integers(network.node_weights)
        divisor = 1 + sum(weights) // _MOST_WEIGHT
        weights = [weight // divisor for weight in weights]
        limit = max(0, min(limit // (step * divisor), sum(weights)))
        return cls(network, weights, limit, *as_integers(network.edge_weights))


class Tree(NamedTuple):
    """`edges` are indices into the network's edges. Each after the first hangs a new node on the tree."""

    multiplier: int
    edges: Array


class Packing(NamedTuple):
    """The sums over some trees, and the trees themselves if they were kept."""

    demand: int
    load: Array
    trees: tuple[Tree, ...] = ()

    def joined(self, other: "Packing") -> "Packing":
        return Packing(self.demand + other.demand, self.load + other.load, self.trees + other.trees)

    def best_scale(self, costs: Sequence[int], rough_costs: Array) -> Fraction:
        """The λ at which the overloaded edges just carry the demand. Floating point only picks it."""
        loaded: Array = np.flatnonzero(self.load)
        if not len(loaded):
            return Fraction(0)
        fullest: Array = loaded[np.argsort(rough_costs[loaded] / self.load[loaded])]
        rank = int(np.searchsorted(np.cumsum(self.load[fullest], dtype=float), self.demand))
        edge = int(fullest[min(rank, len(fullest) - 1)])
        return Fraction(costs[edge], int(self.load[edge]))

    def bound(self, costs: Sequence[int], scale: Fraction) -> Fraction:
        """No cut costs less than this, whatever the scale λ is."""
        top, bottom = scale.as_integer_ratio()
        pairs = zip(self.load.tolist(), costs, strict=True)
        overload = sum(excess for load, cost in pairs if (excess := top * load - bottom * cost) > 0)
        return Fraction(top * self.demand - overload, bottom)
