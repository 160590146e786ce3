"""Quick ways to a valid partition of a tree, which often spare `ptas` its signature tables.

Each cuts the tree into light pieces, and gives the part of each node if first fit packs them.
"""

from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product

from .budget import Budget, OverBudget
from .light_cuts import LightCuts
from .packing import first_fit
from .rooted import RootedTree
from .sizes import Sizes

_PRICED_STEPS = 3_000_000


def cheapest_cuts(tree: RootedTree, sizes: Sizes, share: int, budget: Budget) -> Iterator[list[int]]:
    """From a cheapest cut into pieces of at most the part limit, the share, or a size between them."""
    for capacity in _capacities(tree, sizes, share):
        yield from _packed(tree, sizes, LightCuts(tree, capacity, budget).cut)


def priced_cuts(tree: RootedTree, sizes: Sizes, share: int, bound: int) -> Iterator[list[int]]:
    """From cuts that also pay for the room that their pieces take, as in a Lagrangian relaxation.

    A piece above some threshold is charged for a whole part, as little fits beside it. That favours full
    pieces and very light ones. The unit of price is half of `bound` for all the parts together.
    """
    budget, limit = Budget("", _PRICED_STEPS), sizes.limit
    scaled = replace(tree, cost=[2 * sizes.parts * limit * cost for cost in tree.cost])

    def price(weight: int, *, rate: int, threshold: int) -> int:
        return rate * bound * (limit if weight > threshold else weight)

    with suppress(OverBudget):
        for capacity, rate, tenths in product(_capacities(tree, sizes, share), (2, 1, 4), (5, 4, 6, 3, 7)):
            charge = partial(price, rate=rate, threshold=limit * tenths // 10)
            yield from _packed(tree, sizes, LightCuts(scaled, capacity, budget, charge).cut)


def _capacities(tree: RootedTree, sizes: Sizes, share: int) -> list[int]:
    smallest = max(share, *tree.weight)
    return list(dict.fromkeys((sizes.limit, (sizes.limit + smallest) // 2, smallest)))


def _packed(tree: RootedTree, sizes: Sizes, cut: Container[int]) -> Iterator[list[int]]:
    piece_of, pieces = tree.pieces(cut)
    if (bin_of := first_fit(pieces, sizes.parts, sizes.limit)) is not None:
        yield [bin_of[piece] for piece in piece_of]
