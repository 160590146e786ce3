"""Connected (l,u)-partitions: connected parts whose weights lie between two bounds."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress, product
from typing import Any, Self

from ..definition.options import (
    attribute,
    non_negative,
    one_of,
    option,
    optional,
    positive_integer,
    proportion,
)
from ..definition.problem import Evaluation, Problem, Remarks, Violation
from ..errors import InputError, counted, listing
from ..graphs.labels import Json
from ..graphs.network import Network
from ..graphs.snapshot import Reading
from ..numbers import Number, number_to_json, show, simplest
from ..solutions.partition import Partition, all_partitions, count_partitions
from .deviation import deviations, percentages

OBJECTIVES = ("min-parts", "max-parts", "min-cost", "min-max", "max-min")


class ConnectedPartition(Problem[Partition]):
    """Split the nodes into connected parts that each weigh from `lower` to `upper`.

    The objective is the number of parts (``min-parts``, ``max-parts``), the weight of the cut edges
    (``min-cost``), or the size of the largest or the smallest part (``min-max``, ``max-min``). Bounds are
    inclusive. An empty group in an answer is no part. `deviation` is another way to give the bounds: the
    problem keeps `lower` and `upper`, rounded inward where the weights are whole.

    >>> import networkx as nx
    >>> problem = ConnectedPartition(nx.path_graph(4), lower=2, upper=2)
    >>> problem.evaluate([{0, 1}, {2, 3}]).value
    1
    >>> print(*problem.evaluate([{0, 3}, {1, 2}]).violations)
    part 0 falls into {0} and {3}
    """

    name = "connected"
    shape = "parts"

    lower: Number = option(converter=non_negative, default=0, help="The least that a part may weigh.")
    upper: Number | None = option(
        converter=optional(non_negative), default=None, help="The most that a part may weigh."
    )
    parts: int | None = option(
        converter=optional(positive_integer), default=None, metavar="P", help="The exact number of parts."
    )
    capacity: Number | None = option(
        converter=optional(non_negative),
        default=None,
        help="The most that the cut edges at one part may weigh.",
    )
    weigh: str = option(
        converter=one_of("nodes", "edges"),
        default="nodes",
        metavar="nodes|edges",
        help="Whether a part weighs as much as its nodes, or as all edges inside it.",
    )
    objective: str = option(
        converter=one_of(*OBJECTIVES),
        default="min-cost",
        metavar="NAME",
        help="min-parts, max-parts, min-cost (the cut), min-max or max-min (the size of a part).",
    )
    node_size: str | None = option(
        converter=attribute,
        default=None,
        kind="attribute",
        metavar="NAME",
        help="Node attribute that gives sizes for min-max and max-min. Without it, size is weight.",
    )
    deviation: Number | None = option(
        converter=optional(proportion),
        default=None,
        sparse=True,
        help="With --parts K, sets lower and upper to this far from W/K, such as 0.5% or 0.005.",
    )

    def reading(self) -> Reading:
        return Reading(
            self.node_weight,
            self.edge_weight,
            parallel="sum",
            node_size=self.node_size,
            edges_idle=self.objective != "min-cost" and self.capacity is None and self.weigh == "nodes",
            nodes_idle=self.weigh == "edges",
        )

    def validate(self) -> None:
        if self.deviation is not None:
            for name, value in zip(
                ("lower", "upper", "deviation"), (*self._bounds_at(self.deviation), None), strict=True
            ):
                object.__setattr__(self, name, value)
        if self.upper is not None and self.lower > self.upper:
            raise InputError(f"lower is {show(self.lower)}, which is above upper, {show(self.upper)}")

    def _bounds_at(self, deviation: Number) -> tuple[Number, Number]:
        if self.parts is None or self.weigh != "nodes":
            raise InputError("--deviation needs --parts, and parts that are weighed by their nodes")
        if self.lower or self.upper is not None:
            raise InputError("--deviation sets the bounds itself: leave out --lower and --upper")
        if deviation > 1:
            text = show(deviation)
            raise InputError(
                f"a deviation of {text} is {show(100 * deviation)}%; for per cent, write {text}%"
            )
        weights = self.network.node_weights
        ideal = Fraction(sum(weights), self.parts)
        low, high = (1 - deviation) * ideal, (1 + deviation) * ideal
        if all(weight.denominator == 1 for weight in weights) and math.ceil(low) <= math.floor(high):
            return math.ceil(low), math.floor(high)
        return simplest(low), simplest(high)

    def replace(self, /, **changes: Any) -> Self:
        """The same graph and weights under other options. A `deviation` replaces both bounds."""
        unbounded = {} if changes.get("deviation") is None else {"lower": 0, "upper": None}
        return super().replace(**unbounded | changes)

    @property
    def maximise(self) -> bool:
        return self.objective in ("max-parts", "max-min")

    def interpret(self, answer: object) -> Partition:
        return Partition.interpret(self.network, answer)

    def evaluate(self, solution: object) -> Evaluation:
        network, partition = self.network, self.interpret(solution)
        part_of, violations = partition.locate(network)
        if violations:
            return Evaluation(None, tuple(violations))
        pieces: dict[int, list[list[int]]] = {}
        for piece in network.pieces(part_of):
            pieces.setdefault(part_of[piece[0]], []).append(piece)
        if self.parts is not None and len(pieces) != self.parts:
            message = f"the number of parts is {len(pieces)}, not {self.parts}"
            violations.append(Violation("part-count", message))
        weight, size, border = self._measure(part_of)
        for p in sorted(pieces):
            faults: list[tuple[str, str]] = []
            if len(pieces[p]) > 1:
                faults.append(("disconnected-part", f"falls into {self._name(pieces[p])}"))
            if weight[p] < self.lower:
                faults.append(("light-part", f"weighs {show(weight[p])}, below {show(self.lower)}"))
            if self.upper is not None and weight[p] > self.upper:
                faults.append(("heavy-part", f"weighs {show(weight[p])}, above {show(self.upper)}"))
            if self.capacity is not None and border[p] > self.capacity:
                excess = f"{show(border[p])}, above the capacity {show(self.capacity)}"
                faults.append(("over-capacity", f"has cut edges that weigh {excess}"))
            for kind, fault in faults:
                violations.append(Violation(kind, f"part {partition.name(p)} {fault}", partition.parts[p]))
        if self.objective == "min-cost":
            value = Fraction(sum(border), 2)
        elif self.objective in ("min-parts", "max-parts"):
            value = len(pieces)
        else:
            value = (max if self.objective == "min-max" else min)(size[p] for p in pieces)
        return Evaluation(simplest(value), tuple(violations))

    def _measure(self, part_of: Sequence[int]) -> tuple[list[Number], list[Number], list[Number]]:
        """For each part its weight, its size, and the weight of the cut edges at it."""
        network, count = self.network, max(part_of) + 1

        def totals(values: Sequence[Number]) -> list[Number]:
            sums: list[Number] = [0] * count
            for p, value in zip(part_of, values, strict=True):
                sums[p] += value
            return sums

        inside: list[Number] = [0] * count
        border: list[Number] = [0] * count
        for u, v, w in network.weighted_edges:
            if part_of[u] == part_of[v]:
                inside[part_of[u]] += w
            else:
                border[part_of[u]] += w
                border[part_of[v]] += w
        weight = inside if self.weigh == "edges" else totals(network.node_weights)
        return weight, weight if network.node_sizes is None else totals(network.node_sizes), border

    def _name(self, groups: Sequence[Sequence[int]]) -> str:
        shown = [listing((self.network.nodes[v] for v in group), 6) for group in groups[:5]]
        return " and ".join(shown) + (f" and {len(groups) - 5} more" if len(groups) > 5 else "")

    def candidates(self) -> Iterator[Partition]:
        """Every partition of the nodes or, if those are fewer, the components of every set of edges."""
        network = self.network
        if self.candidate_count() < 2**network.m:
            yield from all_partitions(network, self.parts or network.n)
            return
        for kept in product((True, False), repeat=network.m):
            pieces = Network.of(network.n, compress(network.edges, kept)).pieces()
            yield Partition(tuple(tuple(network.nodes[v] for v in piece) for piece in pieces))

    def candidate_count(self) -> int:
        return min(count_partitions(self.network.n, self.parts or self.network.n), 2**self.network.m)

    @cached_property
    def _components(self) -> list[tuple[list[int], Number, range]]:
        """Each component, its weight, and the numbers of parts that this weight leaves possible."""
        network = self.network
        found: list[tuple[list[int], Number, range]] = []
        for piece in network.pieces():
            if self.weigh == "edges":
                total = sum(w for v in piece for u, w in network.neighbours[v] if v < u)
            else:
                total = sum(network.node_weights[v] for v in piece)
            least = max(1, -(-total // self.upper)) if self.upper and self.weigh == "nodes" else 1
            most = min(len(piece), total // self.lower) if self.lower else len(piece)
            found.append((piece, total, range(least, most + 1)))
        return found

    def count_range(self) -> range:
        """The numbers of parts that the components' total weights leave possible, whatever `parts` is."""
        ranges = [counts for _, _, counts in self._components]
        if not all(ranges):
            return range(0)
        return range(sum(counts[0] for counts in ranges), sum(counts[-1] for counts in ranges) + 1)

    def obstacle(self) -> str | None:
        return "; ".join(self._obstacles()) or None

    def _obstacles(self) -> Iterator[str]:
        network, components = self.network, self._components
        split = self.parts is not None and len(components) > self.parts
        if split:
            names = self._name([piece for piece, _, _ in components])
            parts = counted(self.parts or 0, "part is", "parts are")
            yield f"the graph has {len(components)} components, {names}, so {parts} too few"
        heaviest = max(network.node_weights)
        if self.weigh == "nodes" and self.upper is not None and heaviest > self.upper:
            label = network.nodes[network.node_weights.index(heaviest)]
            yield f"node {label!r} weighs {show(heaviest)}, above the upper bound {show(self.upper)}"
            return
        unfilled = next(((piece, total) for piece, total, counts in components if not counts), None)
        if unfilled is not None:
            piece, total = unfilled
            where = "the graph"
            if len(components) > 1:
                where += f" has {len(components)} components, and the component {self._name([piece])}"
            yield f"{where} weighs {show(total)}, which no number of parts {self._window()} can share"
        elif self.parts is not None and self.parts > network.n:
            yield f"{counted(network.n, 'node')} cannot fill {self.parts} parts"
        elif self.parts is not None and not split and self.parts not in (counts := self.count_range()):
            total = show(sum(total for _, total, _ in components))
            spread = f" in {len(components)} components" if len(components) > 1 else ""
            need, count = (
                ("needs at least", counts[0]) if self.parts < counts[0] else ("fills at most", counts[-1])
            )
            need += f" {counted(count, 'part')}"
            yield f"the total weight {total}{spread} {need} {self._window()}, not {self.parts}"

    def _window(self) -> str:
        if self.upper is None:
            return f"of weight at least {show(self.lower)}"
        return f"of weight {show(self.lower)} to {show(self.upper)}"

    def remarks(self, solution: Partition) -> Remarks:
        part_of, _ = solution.locate(self.network)
        weight, size, border = self._measure(part_of)
        columns = {"weights": weight}
        if self.network.node_sizes is not None:
            columns["sizes"] = size
        if self.capacity is not None:
            columns["borders"] = border
        used = sorted(set(part_of))
        notes: list[str] = []
        data: dict[str, Json] = {}
        for name, column in columns.items():
            notes.append(f"part {name}: {listing((show(column[p]) for p in used), 12)[1:-1]}")
            data[f"part_{name}"] = [number_to_json(column[p]) for p in used]
        if self.weigh == "nodes":
            found = deviations([weight[p] for p in used], [1] * len(used))
            data["part_deviations"] = list(map(number_to_json, found))
            notes += [f"deviations from the mean weight: {percentages(found)}"] * any(found)
        return Remarks(tuple(notes), data)
