"""The checker of tree proofs: no valid partition cuts less than a given value. docs/tree-proofs.md has the
format and the argument for each rule.

A *branch* is a table `allowed[p, v]` of the parts left to each node. A rule may forbid only places that no
valid partition in the branch with a cut of at most `goal` uses. A branch is closed once a node has no place.
All numbers are whole. NumPy's are used only where a bound on every sum has been tested to be below 2**62.
"""

import gzip
import io
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import Any, NamedTuple, TypeAlias

import numpy

from ....instances.errors import NotApplicable
from ....instances.numbers import Number, as_integers
from ....instances.problems.balanced import BalancedPartition
from ....instances.problems.connected import ConnectedPartition
from ....instances.support.clock import checkpoint
from ..proof import Proof

np: Any = numpy
Array: TypeAlias = Any
CutProblem: TypeAlias = BalancedPartition | ConnectedPartition

VERSION = 1
MOST_STEPS, MOST_BYTES, LONGEST_LINE = 20_000_000, 2**32, 2**20
MOST_FLOWS = 2**22  # Parts times nodes and edges.
MOST_PLACES = 2**28  # About the bytes that the branchings on one path keep.


class Flaw(Exception):
    """Why a proof fails."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Flaw(otherwise)


def indices(chosen: Array) -> list[int]:
    return chosen.nonzero()[0].tolist()


class Case(NamedTuple):
    """The claim that every partition into parts within `low` and `high` cuts more than `goal`."""

    weights: Sequence[int]
    edges: Sequence[tuple[int, int]]
    costs: Sequence[int]
    low: Sequence[int]
    high: Sequence[int]
    fixed: Sequence[tuple[int, int]]
    connected: bool
    goal: int


def cases(problem: CutProblem, value: Number | None) -> Iterator[Case]:
    """One for each possible number of parts. Capacities and further weights are left out, which is safe."""
    network, connected = problem.network, isinstance(problem, ConnectedPartition)
    n, (costs, unit) = network.n, as_integers(network.edge_weights)
    costs, goal = ([0] * network.m, 0) if value is None else (costs, -(-value // unit) - 1)
    if isinstance(problem, ConnectedPartition):
        if (problem.objective, problem.weigh) != ("min-cost", "nodes"):
            raise NotApplicable("tree proofs take only min-cost, with parts weighed by their nodes")
        weights, step = as_integers(network.node_weights)
        least = max(-(-problem.lower // step), min(weights))
        most = sum(weights) if problem.upper is None else problem.upper // step
        if least == 0:  # No part may be empty, so each node also counts a little.
            weights, least, most = [(n + 1) * w + 1 for w in weights], 1, (n + 1) * most + n
        total, fixed = sum(weights), list[tuple[int, int]]()
        counts = [k for k in range(1, n + 1) if problem.parts in (None, k) and k * least <= total <= k * most]
        limits = ([most] * k for k in counts)
    else:
        weights, step = as_integers(problem.loads[0])
        least, total = -(-problem.min_weight // step), sum(weights)
        fixed = [(network.index[node], part) for node, part in (problem.fixed or {}).items()]
        given = [problem.part_limit] * min(problem.k, n + 1) if problem.uniform else problem.part_limits[0]
        limits = [[limit // step for limit in given]]
    for upper in limits:
        room = sum(upper) - total
        low = [max(least, limit - room) for limit in upper]
        high = [min(limit, total - (len(upper) - 1) * least) for limit in upper]
        if all(a <= b for a, b in zip(low, high, strict=True)):
            yield Case(weights, network.edges, costs, low, high, fixed, connected, goal)


def components(case: Case, chosen: Array, nodes: Iterable[int]) -> Iterator[list[int]]:
    """The components that hold these nodes, in the graph of the chosen edges."""
    links: list[list[int]] = [[] for _ in case.weights]
    for u, v in compress(case.edges, chosen.tolist()):
        links[u].append(v)
        links[v].append(u)
    seen = [False] * len(links)
    for first in (v for v in nodes if not seen[v]):
        seen[first], component = True, [first]
        for u in (u for v in component for u in links[v] if not seen[u]):
            seen[u] = True
            component.append(u)
        yield component


class Contracted:
    """A case in which the `uncut` edges are contracted, and the rules for its branches."""

    def __init__(self, case: Case, uncut: Array) -> None:
        groups = list(components(case, uncut, range(len(case.weights))))
        self.image = image = {v: i for i, group in enumerate(groups) for v in group}
        self.links = links = [dict[int, int]() for _ in groups]
        for (u, v), cost in zip(case.edges, case.costs, strict=True):
            if (a := image[u]) != (b := image[v]) and (cost or case.connected):
                links[a][b] = links[b][a] = min(links[a].get(b, 0) + cost, max(case.goal, 0) + 1)
        edges = sorted((a, b) for a, to in enumerate(links) for b in to if a < b)
        weights = [sum(case.weights[v] for v in group) for group in groups]
        costs, fixed = [links[a][b] for a, b in edges], [(image[v], part) for v, part in case.fixed]
        self.case = case._replace(weights=weights, edges=edges, costs=costs, fixed=fixed)
        k, n, self.total_weight, self.total_cost = len(case.low), len(groups), sum(weights), sum(costs)
        require(k * (n + len(edges)) <= MOST_FLOWS, "there are too many parts for a graph of this size")
        whole = np.int64 if self.total_weight + self.total_cost < 2**62 else object
        self.weight, self.cost, self.low, self.high = (
            np.array(numbers, whole) for numbers in (weights, costs, case.low, case.high)
        )
        self.ends: Array = np.array(edges, np.int64).reshape(-1, 2).T
        self.rows = 1 if k == 2 else k
        self.tails, self.heads = ((n * np.arange(self.rows)[:, None] + end).ravel() for end in self.ends)
        self.root: Array = np.ones((k, n), bool)
        for v, part in fixed:
            self.root[:, v] &= np.arange(k) == part

    def weigh(self, allowed: Array) -> Array:
        """A part must be able to reach its lower limit, and a node cannot lift it above its upper one."""
        placed = allowed & (allowed.sum(axis=0) == 1)
        room = self.high - (placed * self.weight).sum(axis=1)
        fillable = ((allowed * self.weight).sum(axis=1) >= self.low).all()
        return allowed & fillable & (~placed * self.weight <= room[:, None])

    def connect(self, allowed: Array, part: int) -> Array:
        """A connected part lies in one component of the nodes allowed in it, which holds all placed in it."""
        require(self.case.connected and 0 <= part < len(allowed), "there is no such connected part")
        row, left = allowed[part], allowed.copy()
        placed = set(indices(row & (allowed.sum(axis=0) == 1)))
        for nodes in components(self.case, row[self.ends[0]] & row[self.ends[1]], indices(row)):
            if not placed.issubset(nodes) or self.weight[nodes].sum() < self.case.low[part]:
                left[part, nodes] = False
        return left

    def flows(self, allowed: Array, grain: int, scale: int, prices: Sequence[int], amounts: Array) -> Array:
        """Each part's flow is amount/grain of half an edge's cost, and its price is over 2·grain·scale."""
        require(grain > 0 and scale > 0, "a number is out of range")
        require((abs(amounts) <= grain).all(), "a flow exceeds half of its edge's cost")
        dearest = max(map(abs, prices))
        largest = 2 * grain * scale * (self.total_cost + 1) + (dearest + 1) * (self.total_weight + 1)
        whole = np.int64 if largest < 2**62 else object
        flow = (amounts.astype(whole).reshape(self.rows, -1) * self.cost.astype(whole)).ravel()
        out: Array = np.zeros((self.rows, len(self.weight)), whole)
        np.add.at(out.reshape(-1), self.tails, flow)
        np.subtract.at(out.reshape(-1), self.heads, flow)
        out = np.concatenate([out, -out]) if len(allowed) == 2 else out
        charge = scale * out + np.array(prices, whole)[:, None] * self.weight.astype(whole)
        least = np.where(allowed, charge, charge.max(axis=0)).min(axis=0)
        refund = sum(max(p * a, p * b) for p, a, b in zip(prices, self.case.low, self.case.high, strict=True))
        slack = 2 * grain * scale * self.case.goal + refund - int(least.sum())
        return allowed & (charge - least <= min(max(slack, -1), 2 * largest))

    def children(self, allowed: Array, node: int, *twins: int) -> Iterator[Array]:
        """The node in each of its parts but those that repeat an earlier one, and no twin in a lower part."""
        require(all(0 <= v < len(self.links) for v in (node, *twins)), "there is no such node")
        for twin in twins:
            require(self.weight[twin] == self.weight[node], "a twin has another weight")
            require((allowed[:, twin] == allowed[:, node]).all(), "a twin has other places")
            mine, its = ({**self.links[v], node: 0, twin: 0} for v in (node, twin))
            require(mine == its, "a twin has other edges")
        first: dict[tuple[int, int, bytes], int] = {}
        for part in indices(allowed[:, node]):
            first.setdefault((self.case.low[part], self.case.high[part], allowed[part].tobytes()), part)
        parts, nodes = np.arange(len(allowed))[:, None], np.arange(len(self.links))
        here, moved = nodes == node, np.zeros(len(nodes), bool)
        moved[list(twins)] = True
        return (allowed & ~(moved & (parts < p)) & (~here | (parts == p)) for p in list(first.values()))


def amount_type(grain: int) -> str:
    return "<i1" if grain < 2**7 else "<i2" if grain < 2**15 else "<i4"


class Steps:
    """Reads a proof as it is unpacked: lines of a word and whole numbers, some with bytes after them."""

    def __init__(self, packed: bytes) -> None:
        self.stream, self.number, self.word = gzip.GzipFile(fileobj=io.BytesIO(packed)), 0, ""

    def next(self, **arities: Sequence[int]) -> list[int]:
        """The numbers of the next step, which must be one of those named."""
        checkpoint()
        self.number, self.word, line = self.number + 1, "", self.stream.readline(LONGEST_LINE)
        require(self.number <= MOST_STEPS and self.stream.tell() <= MOST_BYTES, "the proof is too long")
        require(line, "the proof ends before every branch is closed")
        require(re.fullmatch(rb"[a-z]{1,9}( -?[0-9]{1,4000})*\n", line), "this is no step")
        self.word, *numbers = line.decode().split()
        require(len(numbers) in arities.get(self.word, ()), "no such step can stand here")
        return [int(number) for number in numbers]

    def array(self, count: int, kind: str) -> Array:
        data = self.stream.read(size := count * np.dtype(kind).itemsize)
        require(len(data) == size, "the proof ends within the step")
        return np.frombuffer(data, kind)

    def edge_set(self, case: Case) -> Array:
        return np.unpackbits(self.array((len(case.edges) + 7) // 8, "u1"), count=len(case.edges)) == 1


def _check_search(graph: Contracted, steps: Steps) -> None:
    """Depth first: the stack holds the children that each branching on the path has yet to give."""
    stack: list[Iterator[Array]] = [iter([graph.root])]
    while stack:
        if (allowed := next(stack[-1], None)) is None:
            stack.pop()
        while allowed is not None and allowed.any(axis=0).all():
            numbers = steps.next(weigh=[0], connect=[1], flows=[2 + len(allowed)], branch=range(1, 2**20))
            if steps.word == "weigh":
                allowed = graph.weigh(allowed)
            elif steps.word == "connect":
                allowed = graph.connect(allowed, *numbers)
            elif steps.word == "flows":
                amounts = steps.array(len(graph.tails), amount_type(numbers[0])).astype(np.int64)
                allowed = graph.flows(allowed, numbers[0], numbers[1], numbers[2:], amounts)
            else:
                require(len(stack) * (allowed.size + 2**11) <= MOST_PLACES, "the tree is too deep")
                stack.append(graph.children(allowed, *numbers))
                break


def _check_split(case: Case, steps: Steps, count: int, worth: int) -> None:
    """To cut an edge of each set costs count·worth, so a cheaper partition leaves one set uncut."""
    require(count >= 0 and worth >= 0 and count * worth > case.goal, "the sets are worth too little")
    unused = list(case.costs)
    for _ in range(count):
        steps.next(contract=[0])
        uncut = steps.edge_set(case)
        for e in indices(uncut):
            unused[e] -= worth
            require(unused[e] >= 0, "an edge lies in more sets than it can pay for")
        _check_search(Contracted(case, uncut), steps)


def _sides(weights: list[int], ends: Array) -> tuple[int, Array]:
    """The weight of a tree, and that of one side of each edge, by plucking its leaves."""
    table = np.zeros((2, len(weights)), np.int64)  # A node's edges: how many, and their numbers' sum.
    np.add.at(table[0], ends.ravel(), 1)
    np.add.at(table[1], ends.ravel(), np.arange(ends.size) // 2)
    (degree, link), both = table.tolist(), ends.sum(axis=1).tolist()
    held, side, u = list(weights), [0] * len(ends), 0
    for v in indices(table[0] == 1):
        while degree[v] == 1:
            u = both[e := link[v]] - v
            side[e], degree[v], degree[u], link[u] = held[v], 0, degree[u] - 1, link[u] - e
            held[u], v = held[u] + held[v], u
    require(not any(degree) and max(1, np.count_nonzero(table[0])) == len(ends) + 1, "the edges are no tree")
    return held[u], np.array(side, object)


def _check_packing(case: Case, steps: Steps, count: int, top: int, bottom: int, divisor: int) -> None:
    """In a tree that is heavier than any part, the cut edges carry at least the excess."""
    require(top >= 0 and bottom > 0 and divisor > 0, "a number is out of range")
    weights, limit = [weight // divisor for weight in case.weights], max(case.high) // divisor
    demand, load, ends = 0, np.zeros(len(case.edges), object), np.array(case.edges, np.int64).reshape(-1, 2)
    for _ in range(count):
        (multiplier,), chosen = steps.next(tree=[1]), steps.edge_set(case)
        require(multiplier >= 0, "the multiplier is negative")
        total, side = _sides(weights, ends[chosen])
        demand += multiplier * (excess := max(0, total - limit))
        load[chosen] += multiplier * np.minimum(np.minimum(side, total - side), excess)
    overload = sum(max(0, top * carried - bottom * c) for carried, c in zip(load, case.costs, strict=True))
    require(top * demand - overload > bottom * case.goal, "the trees prove a lower bound than is claimed")


def flaw(problem: CutProblem, value: Number | None, proof: Proof) -> str | None:
    """None if the proof shows that no valid partition cuts less than `value` (or exists), else why not."""
    if proof.version != VERSION:
        raise NotApplicable(f"this release knows no version {proof.version} of tree proofs; a newer one may")
    steps = Steps(proof.packed)
    try:
        for case in cases(problem, value):
            numbers = steps.next(split=[2], packing=[4])
            if steps.word == "packing":
                _check_packing(case, steps, *numbers)
                break  # The later cases have more parts, and no higher limit.
            _check_split(case, steps, *numbers)
        require(not steps.stream.read(1), "the proof goes on after every branch is closed")
    except (Flaw, OSError, EOFError, zlib.error) as error:
        reason = error if isinstance(error, Flaw) else "the proof's data is damaged"
        return f"step {steps.number}{steps.word and f' ({steps.word})'}: {reason}"
    return None
