"""The arrays that the kernels work on. They are indexed by part first, and then by node or edge.

A branch is a table `allowed[p, v]` of the places left to each node. It stands for all valid partitions that
use only those. The kernels allocate nothing, and spell their loops out, both of which make them quicker to
compile.
"""

from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...instances.support import native

Array: TypeAlias = Any

kernel = partial(native.kernel, error_model="numpy", _nrt=False)


class Graph(NamedTuple):
    """An instance in 64-bit integers. Every pruning rule reads only this and `allowed`.

    ends, half: each edge's two nodes, and half of its cost.
    first, adjacent: the neighbours of v are ``adjacent[first[v]:first[v + 1]]``.
    twin: the same number for nodes that can change places.
    """

    ends: Array
    half: Array
    weight: Array
    low: Array
    high: Array
    connected: bool
    first: Array
    adjacent: Array
    twin: Array


class Guide(NamedTuple):
    """The floating-point numbers that steer the search on one graph, and prove nothing.

    capacity, mass: `Graph.half` and `Graph.weight`.
    node_step, price_step, steps: the step sizes of the first-order method, and its steps in a round.
    guessed, gained: the pseudocosts. For each node, the rises of the bound that were expected from branching
        on it, and those that came true.
    """

    capacity: Array
    mass: Array
    node_step: Array
    price_step: float
    steps: int
    guessed: Array
    gained: Array


class Stack(NamedTuple):
    """Branches that have been bounded and split, one in each row.

    share, flow, price: where the relaxation stands. Of two parts, only the first has a flow of its own.
    bound, estimate: the proved bound, and the relaxation's value, roughly.
    node, pending: the node that the branch is split on, and the parts in which it is still to be tried. With
        node -1, the branch's one child is the branch itself.
    guess: for each of those parts, the rise of the bound that is expected.
    """

    allowed: Array
    share: Array
    flow: Array
    price: Array
    bound: Array
    estimate: Array
    node: Array
    pending: Array
    guess: Array

    @classmethod
    def empty(cls, rows: int, k: int, n: int, m: int) -> "Stack":
        return cls(
            allowed=np.empty((rows, k, n), bool),
            share=np.empty((rows, k, n), np.float32),
            flow=np.empty((rows, 1 if k == 2 else k, m), np.float32),
            price=np.empty((rows, k), np.float32),
            bound=np.empty(rows, np.int64),
            estimate=np.empty(rows),
            node=np.empty(rows, np.int64),
            pending=np.empty((rows, k), bool),
            guess=np.empty((rows, k)),
        )

    def cold(self) -> "Stack":
        """The same branches without their shares and flows, which take most of the memory."""
        share = np.broadcast_to(np.float32(1 / self.share.shape[1]), self.share.shape)
        return self._replace(share=share, flow=np.broadcast_to(np.float32(0), self.flow.shape))


class Scratch(NamedTuple):
    """Room for one thread's kernels to work in."""

    reals: Array
    mean_flow: Array
    charge: Array
    choices: Array
    queue: Array
    seen: Array
    rounded: Array

    @classmethod
    def empty(cls, k: int, n: int, m: int) -> "Scratch":
        return cls(
            reals=np.zeros((3 * k + 4, n), np.float32),
            mean_flow=np.empty((1 if k == 2 else k, m), np.float32),
            charge=np.empty((k, n), np.int64),
            choices=np.empty(n, np.int64),
            queue=np.empty(max(n + 1, k), np.int64),
            seen=np.empty(n, bool),
            rounded=np.empty((k, n), bool),
        )
