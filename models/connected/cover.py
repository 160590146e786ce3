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

from ...instances.clock import checkpoint, remaining
from ...instances.numbers import Number, as_integers
from ...instances.partition import Partition
from ...instances.problems.connected import ConnectedPartition
from ..backends.base import Formulation, Linear, Values, Variable
from ..backends.milp import Milp
from ..backends.optimise import optimise
from ..run import Run, run_native
from .valid_parts import ValidParts

np: Any = import_module("numpy")
sparse: Any = import_module("scipy.sparse")
highspy: Any = import_module("highspy")

FIRST_ROUND = 1500
"""The parts that the first integer program gets."""
_RESOLUTION = 2**24
"""The largest score, in the whole numbers that prices are kept in."""


def cover(problem: ConnectedPartition, run: Run[Any]) -> None:
    parts = _Parts(problem)
    if not parts.masks:
        run.prove_none_better(None)
        return
    floor, reduced, basic = parts.priced()
    order, taken = np.lexsort((~basic, reduced // 16)), FIRST_ROUND

    def bound(excess: int) -> Number:
        return parts.value(floor + excess)

    if parts.impossible(floor):
        run.prove_none_better(None)
        return
    run.prove_bound(bound(0))
    while not run.closed:
        chosen, left_out = order[:taken], order[taken:]
        if run.value is not None:
            chosen = chosen[[problem.better(bound(int(excess)), run.value) for excess in reduced[chosen]]]
        beyond = bound(int(reduced[left_out].min())) if len(left_out) else None
        _solve_restricted(parts, chosen.tolist(), beyond, run)
        taken *= 4


def _solve_restricted(parts: "_Parts", chosen: Sequence[int], beyond: Number | None, run: Run[Any]) -> None:
    """Solve with some of the parts. No partition with a useful part that is left out beats `beyond`."""
    problem = parts.problem
    inner = Run(problem, run.method, run.settings)

    def relay(inner: Run[Any]) -> None:
        if inner.best is not None and inner.value is not None:
            run.adopt(inner.best, inner.value)
        limits = [limit for limit in (None if inner.infeasible else inner.bound, beyond) if limit is not None]
        if inner.infeasible and not limits:
            run.prove_none_better(None)
        elif inner.infeasible or inner.bound is not None:
            run.prove_bound(max(limits) if problem.maximise else min(limits))

    best, value = run.standing
    if best is not None and value is not None:
        inner.adopt(best, value)
    inner.on_change = relay
    milp = Milp(run.settings, presolve="off")
    optimise(milp, parts.formulation(milp, chosen), inner)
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
        self.scale = Fraction(_RESOLUTION, max(map(abs, self.scores), default=1) or 1)

    def value(self, scaled: int) -> Number:
        """The best value that a partition can have whose scores add up to at least this."""
        return self.sign * -(-scaled // self.scale) * self.unit + self.constant

    def impossible(self, scaled: int) -> bool:
        return scaled > self.problem.network.n * max(*self.scores, 0) * self.scale

    def priced(self) -> tuple[int, Any, Any]:
        """A floor on the scaled score of any partition; what each part adds to it at least; and which parts
        the relaxation has used."""
        top, bottom = self.scale.numerator, self.scale.denominator
        costs = np.array([score * top // bottom for score in self.scores], dtype=np.int64)
        matrix = self._matrix()
        prices, basic = _relaxation(matrix, costs, self.demand)
        reduced = costs - matrix @ prices
        least = min(int(reduced.min()), 0)
        paid = sum(price * demand for price, demand in zip(prices.tolist(), self.demand, strict=True))
        return paid + least * (self.problem.parts or self.problem.network.n), reduced - least, basic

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

    def formulation(self, milp: Milp, chosen: Sequence[int]) -> Formulation:
        network = self.problem.network
        milp.reserve(sum(self.masks[j].bit_count() for j in chosen))
        x = {j: milp.binary(f"part_{j}") for j in chosen}
        members = {j: [v for v in range(network.n) if self.masks[j] >> v & 1] for j in chosen}
        rows: list[list[tuple[Number, Variable]]] = [[] for _ in self.demand]
        for j, picked in x.items():
            for row in (*members[j], *range(network.n, len(rows))):
                rows[row].append((1, picked))
        for terms, demand in zip(rows, self.demand, strict=True):
            if terms:
                milp.add(milp.sum(picked for _, picked in terms) == demand)
            else:
                milp.at_least(terms, demand)
        real = [j for j in chosen if self.masks[j] not in self.spare]
        if self.spare:
            milp.at_least([(1, x[j]) for j in real], 1)

        def decode(value: Values) -> Partition:
            part_of = {v: j for j in real if value(x[j]) for v in members[j]}
            for v in (reached := list(part_of)):
                for u, _ in network.neighbours[v]:
                    if u not in part_of:
                        part_of[u] = part_of[v]
                        reached.append(u)
            return Partition.of(network, (part_of[v] for v in range(network.n)))

        terms = [(self.sign * self.scores[j] * self.unit, x[j]) for j in chosen]
        return Formulation([Linear(terms, self.constant)], decode)


def _relaxation(matrix: Any, costs: Any, demand: Sequence[int]) -> tuple[Any, Any]:
    """Whole-number prices near the optimal duals, and the parts that were needed to find them.

    It starts from dear slack variables alone, and adds the parts of most negative reduced cost until there
    are none. Nothing rests on the prices being right: poor ones only make a weak bound.
    """
    rows, highs = len(demand), highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "presolve": "off", "simplex_strategy": 4}.items():
        highs.setOptionValue(name, value)
    highs.addRows(rows, demand, demand, 0, [], [], [])

    def add(block: Any, prices: Any) -> None:
        count, entries = (
            block.shape[0],
            (block.nnz, block.indptr[:-1], block.indices, block.data.astype(float)),
        )
        highs.addCols(count, prices, np.zeros(count), np.full(count, highspy.kHighsInf), *entries)

    dear = 4.0 * rows
    for sign in (1, -1):
        add(sign * sparse.identity(rows, format="csr"), np.full(rows, dear))
    basic = np.zeros(len(costs), dtype=bool)
    shuffle = np.random.default_rng(0)
    while True:
        highs.setOptionValue("time_limit", highs.getRunTime() + remaining())
        run_native(highs.run, lambda: None)
        checkpoint()
        duals = np.clip(np.nan_to_num(highs.getSolution().row_dual), -dear, dear)
        prices = np.rint(duals * _RESOLUTION).astype(np.int64)
        reduced = costs - matrix @ prices
        wanted = np.flatnonzero((reduced < -rows) & ~basic)
        if not len(wanted):
            return prices, basic
        # The best parts overlap heavily, so noise is used to spread the choice.
        wanted = wanted[np.argsort(reduced[wanted] * shuffle.uniform(0.5, 1, len(wanted)))[: 4 * rows + 100]]
        basic[wanted] = True
        add(matrix[wanted], costs[wanted] / _RESOLUTION)
