"""Balanced partitioning: at most k parts of bounded weight, with the lightest cut."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress, product
from typing import TypeVar

from ..definition.options import (
    attribute,
    node_map,
    non_negative,
    option,
    positive_integer,
    proportion,
    several,
)
from ..definition.problem import Evaluation, Fact, Problem, Remarks, Violation
from ..errors import InputError, NotApplicable, counted, listing
from ..graphs.labels import Json, Label
from ..graphs.snapshot import DEFAULT, Reading
from ..numbers import Number, NumberLike, number_to_json, show, simplest
from ..solutions.partition import Partition, all_partitions, count_partitions
from .deviation import deviations, percentages

T = TypeVar("T")

MOST_LISTED_PARTS = 100_000


def _share(given: NumberLike) -> Number:
    if isinstance(given, str) and ("=" in given or given.lstrip("./\\")[:1].isalpha()):
        raise InputError(
            f"list the shares, as in 1,2 or 0.25,0.75, not {given!r:.60}; no tpwgts file is read"
        )
    return proportion(given)


def _attribute(name: str) -> str:
    if not attribute(name) or name == "id":
        raise InputError(f"{name!r} cannot be the name of a weight")
    return name


class BalancedPartition(Problem[Partition]):
    """Split the nodes into at most k parts of bounded weight so that the cut edges weigh least.

    Parts may be empty or disconnected. A positive `min_weight` binds all k parts. `targets` gives the
    parts unequal shares and `fixed` maps nodes to the parts that must hold them; with either, parts are
    numbered from 0. `balance` names several node attributes, which are each held to the limits.

    >>> import networkx as nx
    >>> problem = BalancedPartition(nx.path_graph(3), k=2)
    >>> problem.evaluate([{0, 1}, {2}]).value
    1
    >>> print(*problem.evaluate([0, 0, 0]).violations)
    part 0 weighs 3, above 2
    """

    name = "balanced"
    shape = "parts"

    k: int = option(converter=positive_integer, flag="-k", metavar="K", kw_only=False, help="The most parts.")
    epsilon: Number = option(
        converter=proportion,
        default=0,
        against=True,
        help="A part may weigh (1+epsilon) times ceil(W/k). Write 0.03 or 3%.",
    )
    min_weight: Number = option(
        converter=non_negative, default=0, help="The least that each of the k parts weighs."
    )
    targets: tuple[Number, ...] | None = option(
        converter=several(_share),
        default=None,
        sparse=True,
        metavar="T0,T1,...",
        help="Each part's share of the weight, in proportion: 1,2 is a third and two thirds.",
    )
    fixed: Mapping[Label, int] | None = option(
        converter=node_map,
        default=None,
        kind="node-map",
        sparse=True,
        metavar="FILE",
        help="A table of nodes and the parts, from 0, in which they must lie.",
    )
    balance: tuple[str, ...] | None = option(
        converter=several(_attribute),
        default=None,
        sparse=True,
        metavar="A,B",
        help="Balance each of these node attributes, in place of the node weight.",
    )

    def reading(self) -> Reading:
        if self.balance is None:
            return Reading(self.node_weight, self.edge_weight, parallel="sum")
        if len(set(self.balance)) < len(self.balance):
            raise InputError("--balance names an attribute twice")
        if self.node_weight not in (None, DEFAULT, *self.balance):
            raise InputError(f"--balance replaces --node-weight: add {self.node_weight!r} to its list")
        first = DEFAULT if DEFAULT in self.balance else self.balance[0]
        return Reading(first, self.edge_weight, parallel="sum", node_loads=self.balance)

    def validate(self) -> None:
        if tuple(dict(self.network.node_loads)) != (self.balance or ()):
            raise InputError("balance says which weights are read: make a new problem to change it")
        if self.targets is not None and (len(self.targets) != self.k or not any(self.targets)):
            raise InputError(
                f"--targets needs a share for each of the {counted(self.k, 'part')}, not all of them 0"
            )
        for node, part in (self.fixed or {}).items():
            if part >= self.k:
                raise InputError(
                    f"node {node!r} is fixed in part {part}, but parts run from 0 to {self.k - 1}"
                )
        if self.k > MOST_LISTED_PARTS and not self.uniform:
            raise InputError(f"--targets, --fixed and --balance take at most {MOST_LISTED_PARTS:,} parts")

    @property
    def numbered(self) -> bool:
        """Whether the parts are told apart by their numbers, so that ``solution.parts[i]`` is part i."""
        return self.targets is not None or self.fixed is not None

    @property
    def uniform(self) -> bool:
        """Whether the parts are interchangeable and there is one weight, so that `part_limit` says all."""
        return not self.numbered and len(self.network.node_loads) <= 1

    @property
    def loads(self) -> tuple[tuple[Number, ...], ...]:
        """The node weights to balance, in node order: one column, or one for each name in `balance`."""
        network = self.network
        return tuple(dict(network.node_loads).values()) if network.node_loads else (network.node_weights,)

    @cached_property
    def part_limits(self) -> tuple[tuple[Number, ...], ...]:
        """For each of `loads`, the most that each of the k parts may weigh."""
        if self.targets is None:
            return tuple((self._limit(column, 1),) * self.k for column in self.loads)
        return tuple(tuple(self._limit(column, t) for t in self.targets) for column in self.loads)

    @cached_property
    def part_limit(self) -> Number:
        """The most that a part may weigh: floor((1+ε)·ceil(W/k)), or (1+ε)·W/k if weights are fractional.

        With `targets` it is the largest part's limit.
        """
        return self._limit(self.network.node_weights, max(self.targets or (1,)))

    def _limit(self, weights: Sequence[Number], target: Number) -> Number:
        whole = _whole(weights)
        limit = (1 + self.epsilon) * self._perfect(sum(weights), target, whole)
        return math.floor(limit) if whole else simplest(limit)

    def _perfect(self, total: Number, target: Number, whole: bool) -> Number:
        """A part's limit at ε = 0, where all weights are `whole` or not."""
        shares = self.k if self.targets is None else sum(self.targets)
        return -(-total * target // shares) if whole else Fraction(total * target, shares)

    def partition(self, part_of: Iterable[int]) -> Partition:
        """The solution that puts the node at each position into the part of that number."""
        if self.numbered:
            return self.interpret(list(map(int, part_of)))
        return Partition.of(self.network, part_of)

    def interpret(self, answer: object) -> Partition:
        partition = Partition.interpret(self.network, answer)
        return partition.numbered(self.k) if self.numbered else partition

    def evaluate(self, solution: object) -> Evaluation:
        network, partition = self.network, self.interpret(solution)
        part_of, violations = partition.locate(network)
        if violations:
            return Evaluation(None, tuple(violations))
        used = [(i, part) for i, part in enumerate(partition.parts) if part]
        if len(partition.parts) > self.k and self.numbered:
            message = f"there is no part {partition.name(self.k)}: parts run from 0 to {self.k - 1}"
            violations.append(Violation("unknown-part", message, partition.parts[self.k]))
            used = [(i, part) for i, part in used if i < self.k]
        if len(used) > self.k:
            violations.append(Violation("too-many-parts", f"there are {len(used)} parts, above {self.k}"))
        if len(used) < self.k and self.min_weight > 0:
            message = (
                f"only {len(used)} of {self.k} parts are used, but each must weigh {show(self.min_weight)}"
            )
            violations.append(Violation("empty-part", message))
        for node, wanted in (self.fixed or {}).items():
            if (i := part_of[network.index[node]]) != wanted:
                message = f"node {node!r} is fixed in part {wanted}, but lies in part {partition.name(i)}"
                violations.append(Violation("moved-node", message, (node,)))
        common = self.part_limit if self.uniform else None
        for c, column in enumerate(self.loads):
            weight_of = dict(zip(network.nodes, column, strict=True))
            for i, part in used:
                weight = sum(map(weight_of.__getitem__, part))
                limit = self.part_limits[c][i if self.numbered else 0] if common is None else common
                if weight > limit:
                    message = (
                        f"part {partition.name(i)} weighs {show(weight)}{self._by(c)}, above {show(limit)}"
                    )
                    violations.append(Violation("heavy-part", message, part))
                if weight < self.min_weight:
                    least = show(self.min_weight)
                    message = f"part {partition.name(i)} weighs {show(weight)}{self._by(c)}, below {least}"
                    violations.append(Violation("light-part", message, part))
        cut = sum(compress(network.edge_weights, [part_of[u] != part_of[v] for u, v in network.edges]))
        return Evaluation(simplest(cut), tuple(violations))

    def _by(self, column: int) -> str:
        return "" if self.balance is None else f" by {self.balance[column]!r}"

    def candidates(self) -> Iterator[Partition]:
        if not self.numbered:
            return all_partitions(self.network, self.k)
        fixed = self.fixed or {}
        places = [[fixed[node]] if node in fixed else range(self.k) for node in self.network.nodes]
        return map(self.partition, product(*places))

    def candidate_count(self) -> int:
        if self.numbered:
            return self.k ** min(self.network.n - len(self.fixed or ()), 64)
        return count_partitions(self.network.n, self.k)

    def obstacle(self) -> str | None:
        for c, weights in enumerate(self.loads):
            limit = self.part_limit if self.uniform else max(self.part_limits[c])
            if (heaviest := max(weights)) > limit:
                label = self.network.nodes[weights.index(heaviest)]
                return (
                    f"node {label!r} weighs {show(heaviest)}{self._by(c)}, above the part limit {show(limit)}"
                )
            if self.min_weight * self.k > sum(weights):
                total = show(sum(weights)) + self._by(c)
                return f"{self.k} parts of at least {show(self.min_weight)} need more than the total {total}"
            held: defaultdict[int, Number] = defaultdict(int)
            for node, part in (self.fixed or {}).items():
                held[part] += weights[self.network.index[node]]
            for part, weight in held.items():
                if weight > (limit := self.part_limits[c][part]):
                    excess = f"{show(weight)}{self._by(c)}, above {show(limit)}"
                    return f"the nodes fixed in part {part} weigh {excess}"
        if self.min_weight > 0 and self.k > self.network.n:
            return f"{counted(self.network.n, 'node')} cannot fill {self.k} parts"
        return None

    def facts(self) -> Mapping[str, Fact]:
        facts: dict[str, Fact] = {"part_limit": self.part_limit}
        if self.numbered or self.balance is not None:
            facts["part_limits"] = self._named(self.part_limits)
        return facts

    def _named(self, rows: Sequence[T]) -> T | dict[str, T]:
        """A row for each of `loads`, as reports give them: the only one, or each under its attribute."""
        return rows[0] if self.balance is None else dict(zip(self.balance, rows, strict=True))

    @property
    def notes(self) -> tuple[str, ...]:
        text = show(self.epsilon)
        if 1 < self.epsilon < Fraction(3, 2):
            meant = f"a balance factor of {text}, as in METIS, is --epsilon {show(self.epsilon - 1)}"
        elif self.epsilon > 1 and self.k > 1 and self.part_limit >= sum(self.network.node_weights) > 0:
            meant = f"for per cent, write {text}%"
        else:
            return super().notes
        return (
            *super().notes,
            f"epsilon {text} lets a part weigh {show(1 + self.epsilon)} times its share; {meant}",
        )

    def remarks(self, solution: Partition) -> Remarks:
        part_of, _ = solution.locate(self.network)
        shape, balance = self._pieces(solution, part_of), self._balance(solution, part_of)
        return Remarks(balance.notes + shape.notes, {**shape.data, **balance.data})

    def _balance(self, solution: Partition, part_of: Sequence[int]) -> Remarks:
        """Each part's weight and deviation and, if one is too heavy, the least ε that would admit it."""
        used = range(len(solution)) if self.numbered else sorted(set(part_of))
        if len(used) > self.k:
            return Remarks()
        targets = self.targets or (1,) * len(used)
        # The parts that are not listed are empty. One entry stands for them all.
        shares = (*targets, self.k - len(used))
        notes: list[str] = []
        weights: list[list[Json]] = []
        off: list[list[Json]] = []
        least: Number | None = 0
        for c, column in enumerate(self.loads):
            sums: dict[int, Number] = dict.fromkeys(used, 0)
            for part, weight in zip(part_of, column, strict=True):
                sums[part] += weight
            found = deviations([*sums.values(), 0], shares)[:-1]
            weights.append(list(map(number_to_json, sums.values())))
            off.append(list(map(number_to_json, found)))
            if any(found):
                shown = listing(map(show, sums.values()), 12)[1:-1]
                notes.append(f"part weights{self._by(c)}: {shown}; deviations: {percentages(found)}")
            perfect = {t: self._perfect(sum(column), t, _whole(column)) for t in set(targets)}
            for weight, target in zip(sums.values(), targets, strict=True):
                if least is not None and weight > perfect[target]:
                    least = max(least, Fraction(weight, perfect[target]) - 1) if target else None
        if least is not None and least > self.epsilon:
            rounded = Fraction(math.ceil(least * 10_000), 10_000)
            more = "" if rounded == least else f", so --epsilon {show(rounded)} will do"
            notes.insert(0, f"the least epsilon that admits these part weights is {show(least)}{more}")
        data = {"part_weights": self._named(weights), "part_deviations": self._named(off)}
        return Remarks(tuple(notes), {**data, "least_epsilon": number_to_json(least)})

    def _pieces(self, solution: Partition, part_of: Sequence[int]) -> Remarks:
        """The parts that are empty or disconnected."""
        pieces: dict[int, list[list[int]]] = {}
        for piece in self.network.pieces(part_of):
            pieces.setdefault(part_of[piece[0]], []).append(piece)
        empty = max(0, self.k - len(pieces))
        notes = [f"{empty} of the {self.k} parts {'is' if empty == 1 else 'are'} empty"] if empty else []
        split = sorted(part for part, found in pieces.items() if len(found) > 1)
        for part in split[:20]:
            shown = [listing((self.network.nodes[v] for v in piece), 4) for piece in pieces[part][:3]]
            more = f" and {counted(len(pieces[part]) - 3, 'more piece')}" if len(pieces[part]) > 3 else ""
            notes.append(
                f"part {solution.name(part)} is disconnected: it falls into {' and '.join(shown)}{more}"
            )
        names = [str(name) if type(name := solution.name(part)) is not int else name for part in split]
        return Remarks(tuple(notes), {"empty_parts": empty, "disconnected_parts": names})


def _whole(weights: Iterable[Number]) -> bool:
    return {weight.denominator for weight in weights} <= {1}


def require_uniform(problem: BalancedPartition, method: str) -> None:
    """For whatever takes all parts to be alike, with one limit on one weight."""
    if not problem.uniform:
        raise NotApplicable(f"{method} takes no --targets, no --fixed and only one weight to balance")
