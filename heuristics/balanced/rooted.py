"""A forest as one rooted tree with whole-number weights."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.numbers import as_integers


@dataclass(frozen=True)
class RootedTree:
    """`order` has parents before children. An edge goes by its lower end v, and costs `cost[v]`."""

    order: list[int]
    parent: list[int]
    cost: list[int]
    weight: list[int]

    @classmethod
    def of(cls, network: Network, weights: Sequence[int], algorithm: str) -> "RootedTree":
        """Join the components by edges that cost nothing, and root at a centroid to keep tables small."""
        components = network.pieces()
        if network.m != network.n - len(components):
            raise NotApplicable(f"{algorithm} needs a tree or a forest, but this graph has a cycle")
        edges = list(zip(network.edges, as_integers(network.edge_weights)[0], strict=True))
        edges += [((components[0][0], component[0]), 0) for component in components[1:]]
        around: list[list[tuple[int, int]]] = [[] for _ in weights]
        for (u, v), cost in edges:
            around[u].append((v, cost))
            around[v].append((u, cost))
        trial = cls._hung(around, list(weights), 0)
        centroid = next(v for v in reversed(trial.order) if 2 * trial.below[v] >= trial.below[0])
        return cls._hung(around, trial.weight, centroid)

    @classmethod
    def _hung(cls, around: list[list[tuple[int, int]]], weights: list[int], root: int) -> "RootedTree":
        order, parent, cost = [root], [-1] * len(weights), [0] * len(weights)
        for u in order:
            for v, edge_cost in around[u]:
                if v != parent[u]:
                    parent[v], cost[v] = u, edge_cost
                    order.append(v)
        return cls(order, parent, cost, weights)

    @property
    def root(self) -> int:
        return self.order[0]

    @cached_property
    def below(self) -> list[int]:
        """The weight of each node's subtree."""
        total = list(self.weight)
        for v in reversed(self.order[1:]):
            total[self.parent[v]] += total[v]
        return total

    @cached_property
    def children(self) -> list[list[int]]:
        """The children of each node, lightest subtree first."""
        found: list[list[int]] = [[] for _ in self.order]
        for v in sorted(self.order[1:], key=self.below.__getitem__):
            found[self.parent[v]].append(v)
        return found

    def cut_cost(self, part_of: Sequence[int]) -> int:
        return sum(self.cost[v] for v in self.order[1:] if part_of[v] != part_of[self.parent[v]])

    def pieces(self, cut: Container[int]) -> tuple[list[int], list[int]]:
        """The piece of each node and the weight of each piece, once the edges in `cut` are gone."""
        piece_of = [0] * len(self.order)
        sizes = [self.weight[self.root]]
        for v in self.order[1:]:
            if v in cut:
                piece_of[v] = len(sizes)
                sizes.append(0)
            else:
                piece_of[v] = piece_of[self.parent[v]]
            sizes[piece_of[v]] += self.weight[v]
        return piece_of, sizes
