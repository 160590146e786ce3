"""Picking among listed parts by set partitioning, for the objectives that are sums.

Variables: one binary for each valid part. Each node lies in exactly one chosen part, and a fixed number of
parts is one more such row. The linear relaxation is close to the optimum, but the list can run to millions.

So the rows are given prices from the relaxation. A partition then scores the sum of all prices plus the
reduced scores of its parts, whatever the prices are, and that is computed in whole numbers. The integer
program gets only the parts of least reduced score, and more of them in each round, until no part left out can
be in a better partition.

With a lower bound as the only limit, ``max-parts`` needs just the smallest valid sets: other nodes stay
spare, and join a neighbouring part afterwards.
"""

from collections.abc import Sequence
from fractions import Fraction
from importlib import import_module
from typing import Any

from ...instances.numbers import Number, as_integers
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from ..backends.base import Formulation, Linear, Values, Variable
from ..backends.cpsat import CpSat
from ..backends.optimise import optimise
from ..run import Run
from .masks import positions
from .relaxation import RESOLUTION, Relaxation
from .valid_parts import ValidParts

np: Any = import_module("numpy")
sparse: Any = import_module("scipy.sparse")

FIRST_ROUND = 1500
"""The parts that the first integer program gets."""


def cover(problem: ConnectedPartition, run: Run[Any]) -> None:
    parts = _Parts(problem)
    if not parts.masks:
        run.prove_none_better(None)
        return
    relaxation = parts.relaxation()
    floor, reduced = parts.priced(relaxation)

    def bound(excess: int) -> Number:
        return parts.value(floor + excess)

    if parts.impossible(floor):
        run.prove_none_better(None)
        return
    run.prove_bound(bound(0))
    run.consider(parts.partition(relaxation.dive()))
    order, taken = np.lexsort((~relaxation.used, reduced // 16)), FIRST_ROUND
    while not run.closed:
        chosen, left_out = order[:taken], order[taken:]
        beyond = bound(int(reduced[left_out].min())) if len(left_out) else None
        if (known := run.value) is not None:
            chosen = chosen[[problem.better(bound(int(excess)), known) for excess in reduced[chosen]]]
        _solve_restricted(parts, chosen.tolist(), known, beyond, run)
        taken *= 4


def _solve_restricted(
    parts: "_Parts", chosen: Sequence[int], known: Number | None, beyond: Number | None, run: Run[Any]
) -> None:
    """Try to beat the `known` value with some of the parts. With any other part nothing beats `beyond`."""
    problem = parts.problem
    inner = Run(problem, run.method, run.settings)

    def relay(inner: Run[Any]) -> None:
        best, value = inner.incumbent_and_value
        if best is not None and value is not None:
            run.adopt(best, value)
        if inner.infeasible or inner.bound is not None:
            limits = [x for x in (None if inner.infeasible else inner.bound, known, beyond) if x is not None]
            run.prove_none_better((max if problem.maximise else min)(limits, default=None))

    inner.on_change = relay
    sat = CpSat(run.settings)
    optimise(sat, parts.formulation(sat, chosen, known), inner)
    relay(inner)
    checkpoint()


class _Parts:
    """Every valid part, with its score. `demand` has an entry for each node, and one for a given count."""

    def __init__(self, problem: ConnectedPartition) -> None:
        network = problem.network
        limits = (problem.upper, problem.parts, problem.capacity)
        packing = problem.maximise and limits == (None, None, None) and len(network.pieces()) == 1
        lister = ValidParts(problem, minimal=packing)
        scored = {nodes: score for v in range(network.n) for nodes, score in lister.starting_at(v)}
        self.spare = {1 << v for v in range(network.n) if 1 << v not in scored} if packing else set[int]()
        scored |= dict.fromkeys(self.spare, 0)
        self.problem, self.masks = problem, list(scored)
        self.scores, self.unit = as_integers(scored.values())
        self.sign = -1 if problem.maximise else 1
        self.constant = sum(network.edge_weights) if problem.objective == "min-cost" else 0
        self.demand = [1] * network.n + ([] if problem.parts is None else [problem.parts])
        self.scale = Fraction(RESOLUTION, max(map(abs, self.scores), default=1) or 1)

    def value(self, scaled: int) -> Number:
        """The best value that a partition can have whose scores add up to at least this."""
        return self.sign * -(-scaled // self.scale) * self.unit + self.constant

    def impossible(self, scaled: int) -> bool:
        return scaled > self.problem.network.n * max(*self.scores, 0) * self.scale

    def relaxation(self) -> Relaxation:
        """With the scores scaled, and rounded down."""
        top, bottom = self.scale.numerator, self.scale.denominator
        costs = np.array([score * top // bottom for score in self.scores], dtype=np.int64)
        return Relaxation(self._matrix(), costs, self.demand, self.problem.network.n)

    def priced(self, relaxation: Relaxation) -> tuple[int, Any]:
        """A floor on the scaled score of any partition, and the least that each part adds to it."""
        prices = relaxation.prices()
        reduced = relaxation.costs - relaxation.matrix @ prices
        least = min(int(reduced.min()), 0)
        paid = sum(price * demand for price, demand in zip(prices.tolist(), self.demand, strict=True))
        return paid + least * (self.problem.parts or self.problem.network.n), reduced - least

    def _matrix(self) -> Any:
        n, columns = self.problem.network.n, len(self.demand)
        width, blocks = n // 8 + 1, list[Any]()
        for start in range(0, len(self.masks), step := 500_000 // width):
            checkpoint()
            raw = b"".join([mask.to_bytes(width, "little") for mask in self.masks[start : start + step]])
            bits = np.unpackbits(np.frombuffer(raw, np.uint8).reshape(-1, width), axis=1, bitorder="little")
            bits[:, n] = 1
            blocks.append(sparse.csr_array(bits[:, :columns]))
        return sparse.vstack(blocks, format="csr").astype(np.int64)

    def formulation(self, sat: CpSat, chosen: Sequence[int], known: Number | None) -> Formulation:
        network = self.problem.network
        sat.reserve(sum(self.masks[j].bit_count() for j in chosen))
        x = {j: sat.binary(f"part_{j}") for j in chosen}
        rows: list[list[tuple[Number, Variable]]] = [[] for _ in self.demand]
        for j, picked in x.items():
            for row in (*positions(self.masks[j]), *range(network.n, len(rows))):
                rows[row].append((1, picked))
        for terms, demand in zip(rows, self.demand, strict=True):
            sat.at_most(terms, demand)
            sat.at_least(terms, demand)
        if self.spare:
            sat.at_least([(1, x[j]) for j in chosen if self.masks[j] not in self.spare], 1)

        def decode(value: Values) -> Partition:
            return self.partition([j for j in chosen if value(x[j])])

        terms = [(self.sign * self.scores[j] * self.unit, x[j]) for j in chosen]
        if known is not None:
            goal = self.sign * (known - self.constant) - self.unit
            sat.at_most([(self.sign * score, picked) for score, picked in terms], goal)
        return Formulation([Linear(terms, self.constant)], decode)

    def partition(self, picked: Sequence[int]) -> Partition:
        """The picked parts, with every other node in a neighbouring one."""
        network = self.problem.network
        part_of = {v: j for j in picked if self.masks[j] not in self.spare for v in positions(self.masks[j])}
        for v in (reached := list(part_of)):
            for u, _ in network.neighbours[v]:
                if u not in part_of:
                    part_of[u] = part_of[v]
                    reached.append(u)
        return Partition.of(network, (part_of.get(v) for v in range(network.n)))
