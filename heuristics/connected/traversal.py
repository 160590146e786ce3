"""The one traversal of a cactus that every variant of the DP shares.

A *table* describes the partitions of a subgraph in which every part is closed, that is complete and within
its limits, except one *open* part that may still grow. An `Algebra` says what a table holds and how six
operations act on it. The traversal says in which order they apply, and records each as a `Step`, so that a
partition can be read off backwards. The paper's ⊗ is ``join(a, inside(b))`` and its ⊕ is
``join(a, border(close(b)))``.

The paper opens a cycle at each of its edges in turn. Here those configurations are regrouped by the edges
that are really cut, which takes the same O(m²) operations on a cycle of m nodes but meets every partition
once. So no variant has to remember whether the opened edge was cut after all.

Reference: Buchin and Selbach, "Partitioning algorithms for weighted trees and cactus graphs".
"""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from ...instances.graphs.cactus import CactusForest
from ...instances.support.clock import checkpoint
from ...instances.support.memory import reserve
from .task import Task

Entry = TypeVar("Entry")
Sortable = TypeVar("Sortable", bound=tuple[Any, ...])
Operation = Literal["start", "join", "union", "inside", "border", "close"]

_ENTRY_BYTES = 130
_PAIR_BYTES = 100
"""What a join may need for each pair of entries."""
_SORTED_AT_ONCE = 100_000


@dataclass(slots=True)
class OpenPart:
    """A part during reconstruction, with the range in which the choices so far leave its weight."""

    low: int = 0
    high: int = 0


class Step(NamedTuple, Generic[Entry]):
    """A table and how it came about. `amount` is a node or an edge weight; `mass` is the nodes' weight."""

    operation: Operation
    table: Sequence[Entry]
    mass: int
    operands: "tuple[Step[Entry], ...]" = ()
    amount: int | None = None


class Algebra(ABC, Generic[Entry]):
    """What a table holds. `reduce` may drop whatever can never lead to a better partition than the rest."""

    def __init__(self, task: Task) -> None:
        self.task = task

    @abstractmethod
    def start(self, node: int | None) -> list[Entry]:
        """The open part is this node alone or, with None, still empty."""

    @abstractmethod
    def join(self, first: Sequence[Entry], second: Sequence[Entry]) -> list[Entry]:
        """The open parts of two disjoint subgraphs become one."""

    @abstractmethod
    def inside(self, table: Sequence[Entry], weight: int) -> list[Entry]:
        """The open part gains an inner edge."""

    @abstractmethod
    def border(self, table: Sequence[Entry], weight: int) -> list[Entry]:
        """The open part gains a cut edge."""

    @abstractmethod
    def close(self, table: Sequence[Entry], border: int) -> list[Entry]:
        """The open part gains its last cut edges and is closed. An empty one takes its place."""

    @abstractmethod
    def reduce(self, table: list[Entry], mass: int) -> list[Entry]: ...

    @abstractmethod
    def explain(self, step: Step[Entry], entry: Entry, part: OpenPart) -> list[tuple[Step[Entry], Entry]]:
        """Entries of the step's operands that give this entry of its table, and a valid weight to `part`.

        For ``close``, `part` is the one that the step closed.
        """


class Traversal(Generic[Entry]):
    """Builds the tables of a cactus from the leaves up, without recursion."""

    def __init__(self, algebra: Algebra[Entry]) -> None:
        self.algebra, self.task = algebra, algebra.task
        self.below: dict[int, Step[Entry]] = {}
        """For each node, the table of all that hangs from it, in which its own part is open."""
        self._held = 0

    def run(self, cactus: CactusForest) -> Step[Entry]:
        """The table of the whole graph, with every part closed."""
        for v in cactus.order:
            step = self.start(v)
            for block in cactus.blocks[v]:
                step = self.attach(step, v, block)
            self.below[v] = step
        whole = self.start(None)
        for root in cactus.roots:
            whole = self.join(whole, self.close(self.below[root], 0))
        return whole

    def attach(self, step: Step[Entry], top: int, block: Sequence[int]) -> Step[Entry]:
        """The table of `top` with one more bridge or cycle, and all that hangs from it."""
        if len(block) > 1:
            return self.join(step, self._cycle(top, block))
        return self.join(step, self.over_edge(self.below[block[0]], self.task.edges[top, block[0]]))

    def over_edge(self, child: Step[Entry], weight: int) -> Step[Entry]:
        """What a child gives to its parent's part: its open part, or nothing if the edge is cut."""
        kept, closed = self.inside(child, weight), self.close(child, weight)
        return self.union([kept, self.border(closed, weight)]) if closed.table else kept

    def _cycle(self, top: int, ring: Sequence[int]) -> Step[Entry]:
        """What a cycle gives to the part of `top`. Edge i leads to ring[i], and the last edge back to `top`.

        Either no edge is cut, or that part takes an arm on each side and the rest falls into closed arcs.
        `arriving[j]` gathers the ways to deal with ring[:j] in which a closed arc ends at edge j.
        """
        nodes = [self.below[v] for v in ring]
        edges = [self.task.edges[pair] for pair in pairwise([top, *ring, top])]
        left, right = self._arms(nodes, edges), self._arms(nodes[::-1], edges[::-1])[::-1]
        outcomes = [self.inside(left[-1], edges[-1])]
        arriving: list[list[Step[Entry]]] = [[] for _ in edges]
        for i, weight in enumerate(edges):
            arrived = self.union(arriving[i])
            outcomes.append(self.join(arrived, self.border(right[i], weight)))
            before = self.union([self.border(left[i], weight), arrived])
            arc = before
            for j in range(i + 1, len(edges)):
                if not arc.table:
                    break
                arc = nodes[i] if j == i + 1 else self.join(self.inside(arc, edges[j - 1]), nodes[j - 1])
                if (closed := self.close(arc, weight + edges[j])).table:
                    arriving[j].append(self.join(before, closed))
        return self.union(outcomes)

    def _arms(self, nodes: Sequence[Step[Entry]], edges: Sequence[int]) -> list[Step[Entry]]:
        """For each i, the first i nodes in one open part, with the edges that lead to them."""
        arms = [self.start(None)]
        for node, weight in zip(nodes, edges, strict=False):
            arms.append(self.join(self.inside(arms[-1], weight), node))
        return arms

    def start(self, node: int | None) -> Step[Entry]:
        mass = 0 if node is None else self.task.weights[node]
        return self._record("start", self.algebra.start(node), mass, (), node)

    def join(self, first: Step[Entry], second: Step[Entry]) -> Step[Entry]:
        reserve(_PAIR_BYTES * len(first.table) * len(second.table), "a table of the cactus DP")
        table, mass = self.algebra.join(first.table, second.table), first.mass + second.mass
        if len(first.table) > 1 and len(second.table) > 1:  # Otherwise one table has only been shifted.
            table = self.algebra.reduce(table, mass)
        return self._record("join", table, mass, (first, second))

    def union(self, steps: Iterable[Step[Entry]]) -> Step[Entry]:
        live = tuple(step for step in steps if step.table)
        mass = live[0].mass if live else 0
        table = self.algebra.reduce([entry for step in live for entry in step.table], mass)
        return self._record("union", table, mass, live)

    def inside(self, step: Step[Entry], weight: int) -> Step[Entry]:
        if not self.task.weighs_edges:
            return step
        return self._record("inside", self.algebra.inside(step.table, weight), step.mass, (step,), weight)

    def border(self, step: Step[Entry], weight: int) -> Step[Entry]:
        if not self.task.priced and self.task.capacity is None:
            return step
        return self._record("border", self.algebra.border(step.table, weight), step.mass, (step,), weight)

    def close(self, step: Step[Entry], border: int) -> Step[Entry]:
        table = self.algebra.close(step.table, border)
        if len(table) > 1:
            table = self.algebra.reduce(table, step.mass)
        return self._record("close", table, step.mass, (step,), border)

    def _record(
        self,
        operation: Operation,
        table: list[Entry],
        mass: int,
        operands: tuple[Step[Entry], ...],
        amount: int | None = None,
    ) -> Step[Entry]:
        checkpoint()
        self._held += len(table) + 3
        reserve(_ENTRY_BYTES * self._held, "the tables of the cactus DP")
        return Step(operation, table, mass, operands if table else (), amount)


def reconstruct(algebra: Algebra[Entry], whole: Step[Entry], entry: Entry) -> list[int]:
    """The part of each node in a partition that an entry of the last table stands for."""
    part_of = [0] * len(algebra.task.weights)
    parts = [
        OpenPart(algebra.task.lower, algebra.task.lower)
    ]  # Stands for the empty part left open at the end.
    pending = [(whole, entry, 0)]
    while pending:
        checkpoint()
        step, entry, part = pending.pop()
        if step.operation == "start":
            if step.amount is not None:
                part_of[step.amount] = part
            continue
        if step.operation == "close":
            part = len(parts)
            parts.append(OpenPart())
        pending += [(*source, part) for source in algebra.explain(step, entry, parts[part])]
    return part_of


def in_order(entries: Iterable[Sortable]) -> Iterator[Sortable]:
    """`sorted`, with checkpoints."""
    rest, pieces = iter(entries), list[list[Sortable]]()
    while len(piece := sorted(islice(rest, _SORTED_AT_ONCE))) == _SORTED_AT_ONCE:
        checkpoint()
        pieces.append(piece)
    return _checked(heapq.merge(*pieces, piece)) if pieces else iter(piece)


def _checked(entries: Iterator[Sortable]) -> Iterator[Sortable]:
    while batch := list(islice(entries, 1000)):
        checkpoint()
        yield from batch
