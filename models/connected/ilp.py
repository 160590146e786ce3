"""Connected partitions as an integer program, with a flow for contiguity.

Variables: binary ``x_v_p``, node v lies in part p, and ``r_v_p``, v is that part's root; ``z_u_v_p`` for each
edge uv, u lies in part p and v does not; and continuous ``f_u_v``, the flow from u to v. With the nodes in
order of falling weight, the i-th node has variables for the first i parts only.

* Each node lies in exactly one part. A part has at most one root, and a node lies in a part only if that
  part's root is the node itself or an earlier one. Roots come in the order of their parts.
* ``z_u_v_p >= x_u_p - x_v_p``, so the sum over p is at least 1 on a cut edge. Where inner edges are weighed
  or a capacity applies, z is held to its exact value.
* No flow crosses a cut edge, and each node that is no root takes in one unit more than it passes on.
* Each part with a root respects the bounds and the capacity.

A piece of a part without the root could get no flow, so parts are connected. A connected part can route its
flow along a spanning tree, and no arc then carries more than the part has nodes.

Reference: Validi and Buchanan, "Political districting to minimize cut edges".
"""

from itertools import accumulate
from typing import Any

from ...instances.numbers import Number
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ..backends.base import Formulation, Hint, Linear, Values, Variable
from ..backends.milp import Milp
from ..backends.optimise import optimise
from ..run import Run


def admit(problem: ConnectedPartition, known: Number | None = None) -> None:
    Milp.reserve(_most_parts(problem, known) * (16 * problem.network.n + 10 * problem.network.m))


def _most_parts(problem: ConnectedPartition, known: Number | None) -> int:
    fewest = known if problem.objective == "min-parts" else None
    return min(int(problem.parts or fewest or max(problem.count_range().stop - 1, 1)), problem.network.n + 1)


def solve(problem: ConnectedPartition, run: Run[Any]) -> None:
    milp = Milp(run.settings)
    optimise(milp, build(problem, milp, run.value), run)


def build(problem: ConnectedPartition, milp: Milp, known: Number | None = None) -> Formulation:
    """The model. A `known` value of a valid solution may limit the number of parts that it provides for."""
    admit(problem, known)
    model = _Model(problem, milp, _most_parts(problem, known))
    model.assignment()
    model.ordered_roots()
    model.leaving_edges()
    model.contiguity()
    model.limits()
    return Formulation(model.objective(), model.decode, model.hint)


class _Model:
    def __init__(self, problem: ConnectedPartition, milp: Milp, count: int) -> None:
        network = problem.network
        self.problem, self.network, self.milp, self.parts = problem, network, milp, range(count)
        self.order = sorted(range(network.n), key=lambda v: (-network.node_weights[v], v))
        rank = {v: i for i, v in enumerate(self.order)}

        def grid(name: str) -> list[list[Variable]]:
            return [
                [milp.integer(0, int(p <= rank[v]), f"{name}_{v}_{p}") for p in self.parts]
                for v in range(network.n)
            ]

        self.x, self.r = grid("x"), grid("r")
        self.used = [milp.integer(int(problem.parts is not None), 1, f"used_{p}") for p in self.parts]
        self.exact = problem.weigh == "edges" or problem.capacity is not None
        new = milp.integer if self.exact else milp.continuous
        self.z = [[new(0, 1, f"z_{u}_{v}_{p}") for p in self.parts] for u, v in network.edges]

    def assignment(self) -> None:
        for row in self.x:
            self.milp.add(self.milp.sum(row) == 1)

    def ordered_roots(self) -> None:
        """``w_v_p`` sums the roots of part p up to node v."""
        milp = self.milp
        before: list[Any] = [0] * len(self.parts)
        for v in self.order:
            so_far = [milp.continuous(0, 1, f"w_{v}_{p}") for p in self.parts]
            for p in self.parts:
                milp.add(so_far[p] == before[p] + self.r[v][p])
                milp.add(self.r[v][p] <= self.x[v][p])
                milp.add(self.x[v][p] <= so_far[p])
                if p:
                    milp.add(so_far[p] <= before[p - 1])
            before = so_far
        for rooted, used in zip(before, self.used, strict=True):
            milp.add(rooted - used == 0)

    def leaving_edges(self) -> None:
        for (u, v), row in zip(self.network.edges, self.z, strict=True):
            for z, here, there in zip(row, self.x[u], self.x[v], strict=True):
                self.milp.add(z >= here - there)
                if self.exact:
                    self.milp.add(z <= here)
                    self.milp.add(z <= 1 - there)

    def contiguity(self) -> None:
        milp, most = self.milp, self._most_nodes()
        gain: list[list[Any]] = [[] for _ in self.x]
        for (u, v), row in zip(self.network.edges, self.z, strict=True):
            forth, back = (milp.continuous(0, most - 1, f"f_{a}_{b}") for a, b in ((u, v), (v, u)))
            milp.add(forth + back + (most - 1) * milp.sum(row) <= most - 1)
            gain[v].append(forth - back)
            gain[u].append(back - forth)
        for flows, roots in zip(gain, self.r, strict=True):
            milp.add(milp.sum(flows) + most * milp.sum(roots) >= 1)

    def _most_nodes(self) -> int:
        """How many nodes a part can hold, and at least 2 so that cut edges stay tied to the flow."""
        upper = self.problem.upper
        if upper is None or self.problem.weigh == "edges":
            return max(2, self.network.n)
        return max(2, sum(total <= upper for total in accumulate(sorted(self.network.node_weights))))

    def limits(self) -> None:
        problem, milp = self.problem, self.milp
        for p, used in zip(self.parts, self.used, strict=True):
            weight = self._weight(p)
            if problem.parts is None:
                milp.at_least([*weight, (-problem.lower, used)], 0)
            else:
                milp.at_least(weight, problem.lower)
            if problem.upper is not None and problem.parts is None:
                milp.at_most([*weight, (-problem.upper, used)], 0)
            elif problem.upper is not None:
                milp.at_most(weight, problem.upper)
            if problem.capacity is not None:
                milp.at_most(self._over_edges(p, tail=-1, head=1, leaving=2), problem.capacity)

    def _weight(self, p: int) -> list[tuple[Number, Variable]]:
        if self.problem.weigh == "edges":
            return self._over_edges(p, tail=1, head=0, leaving=-1)
        return [(w, row[p]) for w, row in zip(self.network.node_weights, self.x, strict=True)]

    def _over_edges(self, p: int, *, tail: int, head: int, leaving: int) -> list[tuple[Number, Variable]]:
        """The weighted sum over edges uv of tail·x_u + head·x_v + leaving·z. An edge lies inside the part if
        x_u - z is 1, and at its border if x_v - x_u + 2z is."""
        at_node: list[Number] = [0] * self.network.n
        for u, v, w in self.network.weighted_edges:
            at_node[u] += tail * w
            at_node[v] += head * w
        return [
            *((w, row[p]) for w, row in zip(at_node, self.x, strict=True)),
            *((leaving * w, row[p]) for w, row in zip(self.network.edge_weights, self.z, strict=True)),
        ]

    def objective(self) -> list[Linear]:
        problem, network = self.problem, self.network
        if problem.objective == "min-cost":
            return [
                Linear([(w, z) for w, row in zip(network.edge_weights, self.z, strict=True) for z in row])
            ]
        if problem.objective in ("min-parts", "max-parts"):
            return [Linear([(1, used) for used in self.used])]
        sizes = network.node_sizes
        # Under max-min an unused part is given the size of the whole graph.
        whole = sum(sizes or (network.edge_weights if problem.weigh == "edges" else network.node_weights))
        spare = whole if problem.maximise and problem.parts is None else 0
        forms: list[Linear] = []
        for p, used in zip(self.parts, self.used, strict=True):
            size = [(s, row[p]) for s, row in zip(sizes, self.x, strict=True)] if sizes else self._weight(p)
            forms.append(Linear([*size, (-spare, used)], spare))
        return forms

    def decode(self, value: Values) -> Partition:
        return Partition.of(self.network, (sum(p * value(row[p]) for p in self.parts) for row in self.x))

    def hint(self, solution: Partition) -> Hint:
        part_of, _ = solution.locate(self.network)
        opened = {part: p for p, part in enumerate(dict.fromkeys(part_of[v] for v in self.order))}
        return [(self.x[v][opened[part_of[v]]], 1) for v in self.order]
