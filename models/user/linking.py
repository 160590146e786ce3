"""`Linking`: what the points of a model mean for a problem."""

import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice, pairwise, permutations, product
from typing import Any

from ...instances.definition.evaluation import Invalid
from ...instances.definition.problem import Problem
from ...instances.errors import DefinitionError, InputError, counted, listing
from ...instances.numbers import Number, show, simplest
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from ...instances.support.user_code import describe
from .floats import Reading, blurred_numbers
from .model import Link, Model
from .program import FINITE, Encoding, ModelFault, Point

_LINKS: dict[str, list[list[Link]]] = {
    "parts": [["parts"]],
    "nodes": [["nodes"]],
    "edges": [["edges"]],
    "path": [["edges"], ["nodes", "edges"]],
}
"""How an answer of each shape can be linked without a function to decode it."""
_MOST_GUESSES = 70_000
_MOST_LINES = 20_000


@dataclass(frozen=True)
class Outcome:
    """A point and what it stands for. It is a valid solution, worth `value`, unless there is a `fault`."""

    point: Point
    solution: Any = None
    value: Number | None = None
    fault: str | None = None


class Linking:
    def __init__(self, model: Model, problem: Problem[Any]) -> None:
        self.problem, self.keys, self.decode = problem, model.keys, model.decode
        self._absent = model.copy.absent
        if self.decode is None:
            self._check(model.links)
        self.program = model.copy.program(blurred_numbers(problem))
        self._sense = -1 if self.program.objective.maximise else 1
        same_sense = self.program.objective.maximise == problem.maximise
        self.scale = model.scale or Reading(1 if same_sense else -1)
        self.backwards = same_sense != (self.scale.value > 0)
        """Whether the model's sense and its scale together seek the worst solution."""

    def _check(self, links: list[Link]) -> None:
        problem, network = self.problem, self.problem.network
        if links not in _LINKS.get(problem.shape, []):
            ways = [f"{way[0]}=" for way in _LINKS.get(problem.shape, [])[:1]] + ["variables= and decode="]
            raise DefinitionError(f"Model: link a solution of {problem.name} by {', or by '.join(ways)}")
        for link, key in self.keys:
            for node in key if link == "edges" else key[:1] if link == "parts" else [key]:
                if node not in network.index:
                    raise DefinitionError(f"Model: {link}= has the key {key!r}, but {network.unknown(node)}")

    def misnamed(self, solution: Any) -> str | None:
        """A linked name that the model's file lacks, unless its writer had reason to leave it out.

        That is so for an isolated node which makes no difference to a valid `solution`.
        """
        problem = self.problem
        for position, message in self._absent.items():
            node = self.keys[position][1]
            if self.decode or problem.shape != "nodes" or solution is None or problem.graph.degree[node]:
                return message
            toggled = problem.evaluate({node} ^ set(solution.nodes))
            if not toggled.valid or toggled.value != problem.evaluate(solution).value:
                return message
        return None

    def objective(self, point: Point) -> Number:
        """The model's own objective."""
        return self._sense * point.cost

    def value_of(self, cost: Number) -> Number:
        """A cost in the problem's units."""
        return simplest(Fraction(self._sense * cost, self.scale.value))

    def cost_of(self, value: Number) -> Number:
        return simplest(self._sense * self.scale.value * value)

    def doubt(self, value: Number) -> Number:
        """How far rounding may have moved the cost of a solution of this value."""
        return self.program.doubt + abs(value) * self.scale.doubt

    def error(self, point: Point, value: Number) -> int:
        """-1 if the point makes a solution of this value look better, 1 if worse, 0 if neither."""
        if abs(point.cost - self.cost_of(value)) <= self.doubt(value):
            return 0
        return -1 if self.problem.better(self.value_of(point.cost), value) else 1

    def show_objective(self, point: Point) -> str:
        if abs(point.cost) > FINITE:
            return "unbounded"
        own, scale = show(self.objective(point)), self.scale.value
        return own if scale == 1 else f"{show(self.value_of(point.cost))} ({own} at scale {show(scale)})"

    def variables(self, point: Point) -> dict[str, Number]:
        """The value of each of the user's variables. Names that repeat are told apart by position."""
        found: dict[str, Number] = {}
        for j, (name, value) in enumerate(zip(self.program.names, point.values, strict=False), 1):
            found[f"{name} (variable {j})" if name in found else name] = value
        return found

    def outcome(self, point: Point) -> Outcome:
        try:
            solution = self._solution(self.program.encoding(point), self.decode)
        except Invalid as fault:
            return Outcome(point, fault=str(fault))
        found = self.problem.evaluate(solution)
        return Outcome(point, solution, found.value, "; ".join(map(str, found.violations[:5])) or None)

    def _solution(self, encoding: Encoding, decode: Callable[[Any], object] | None) -> Any:
        answer = self._answer(encoding) if decode is None else self._decoded(encoding, decode)
        try:
            return self.problem.interpret(answer)
        except InputError as error:
            raise Invalid(str(error)) from None

    def _decoded(self, encoding: Encoding, decode: Callable[[Any], object]) -> object:
        values = {key: value for (_, key), value in zip(self.keys, encoding, strict=True)}
        try:
            answer = decode(values.copy())
        except Invalid:
            raise
        except (Exception, SystemExit) as error:
            where = listing((f"{key}: {show(value)}" for key, value in values.items() if value), 40)
            raise ModelFault(
                f"decode raised {describe(error)} for {where}, with the rest at 0. "
                "Raise Invalid for values that stand for no solution"
            ) from error
        if answer is None:
            raise Invalid("decode returned None")
        return answer

    def _answer(self, encoding: Encoding) -> object:
        chosen: dict[Link, list[Any]] = {"parts": [], "nodes": [], "edges": []}
        for (link, key), value in zip(self.keys, encoding, strict=True):
            if value not in (0, 1):
                raise Invalid(f"{link}[{key!r}] is {show(value)}, which is neither 0 nor 1")
            if value:
                chosen[link].append(key)
        if self.problem.shape == "parts":
            groups: dict[Hashable, list[Any]] = {part: [] for _, (_, part) in self.keys}
            for node, part in chosen["parts"]:
                groups[part].append(node)
            used = {part: tuple(group) for part, group in groups.items() if group}
            return Partition(tuple(used.values()), tuple(used))
        edges = list({self._edge(pair): pair for pair in chosen["edges"]}.values())
        if self.problem.shape == "path":
            return self._path(edges, chosen["nodes"])
        return edges if self.problem.shape == "edges" else chosen["nodes"]

    def _edge(self, pair: Sequence[Any]) -> Hashable:
        return tuple(pair) if self.problem.network.directed else frozenset(pair)

    def _path(self, edges: list[Any], nodes: list[Any]) -> list[Any]:
        network, with_nodes = self.problem.network, any(link == "nodes" for link, _ in self.keys)
        if not edges:
            lone = nodes if with_nodes else [v for v in network.nodes if self.problem.evaluate([v]).valid]
            if len(lone) != 1:
                hint = (
                    f"{counted(len(nodes), 'node is', 'nodes are')}"
                    if with_nodes
                    else "only nodes= can name a single node"
                )
                raise Invalid(f"no edge is chosen, and {hint}")
            return list(lone)
        arcs = edges if network.directed else [*edges, *((v, u) for u, v in edges)]
        entering = [v for _, v in arcs]
        path = [u for u, _ in arcs if entering.count(u) == (0 if network.directed else 1)][:1]
        while path and (onward := [v for u, v in arcs if u == path[-1] and v not in path]):
            path.append(onward[0])
        if len(path) != len(edges) + 1:
            raise Invalid(
                f"the chosen edges {listing((f'{u}-{v}' for u, v in edges), 20)} are no simple path"
            )
        if with_nodes and set(nodes) != set(path):
            raise Invalid(f"the chosen nodes {listing(nodes)} are not those of the chosen edges")
        return path

    def identity(self, solution: Any) -> Hashable:
        """Equal for solutions that differ only in the names of parts, or in the direction of a walk."""
        shape = self.problem.shape
        if shape == "parts":
            return frozenset(frozenset(part) for part in solution.parts if part)
        if shape == "edges":
            return frozenset(map(self._edge, solution.edges))
        if shape == "path" and not self.problem.network.directed:
            return frozenset([solution.nodes, solution.nodes[::-1]])
        return repr(solution.to_json(self.problem.network))

    def encodings(self, solution: Any, *, or_as_good: bool) -> tuple[Any, list[Encoding], bool]:
        """A valid solution, the values of the linked variables that stand for it, and whether these are all.

        With `or_as_good`, one of the same value is taken if none stand for it, as for a rotated tour.
        """
        guesses = self._guesses() if self.decode else self._spellings(solution)
        decode, value = self.decode and _bounded(self.decode), self.problem.evaluate(solution).value
        wanted = self.identity(solution)
        found = {wanted: (solution, list[Encoding]())}
        for encoding in islice(guesses, _MOST_GUESSES):
            checkpoint()
            with suppress(Invalid, ModelFault):
                other = self._solution(encoding, decode)
                if or_as_good or self.identity(other) in found:
                    worth = self.problem.evaluate(other)
                    if worth.valid and worth.value == value:
                        found.setdefault(self.identity(other), (other, []))[1].append(encoding)
        solution, encodings = next((pair for pair in found.values() if pair[1]), found[wanted])
        return solution, encodings, next(guesses, None) is None

    def _spellings(self, solution: Any) -> Iterator[Encoding]:
        """Each naming of the parts, or each way to choose among the two directions of the edges."""
        if self.problem.shape == "parts":
            groups = [part for part in solution.parts if part]
            for names in permutations(dict.fromkeys(part for _, (_, part) in self.keys), len(groups)):
                chosen = {(node, name) for name, group in zip(names, groups, strict=True) for node in group}
                yield tuple(int(key in chosen) for _, key in self.keys)
            return
        nodes: Sequence[Any] = () if self.problem.shape == "edges" else tuple(solution.nodes)
        pairs = solution.edges if self.problem.shape == "edges" else pairwise(nodes)
        edges = set(map(self._edge, pairs))
        yield from product(
            *(
                (int(key in nodes),) if link == "nodes" else (1, 0) if self._edge(key) in edges else (0,)
                for link, key in self.keys
            )
        )

    def _guesses(self) -> Iterator[Encoding]:
        """`decode` has no inverse, so small whole values are tried, with the fewest that are not 0 first."""
        ranges = [self.program.declared(j) for j in self.program.linked]
        most = self.problem.network.n + 1
        ends = [0, 1, *(int(min(max(end, -most), most)) for pair in ranges for end in pair)]
        others = [
            [1] if pair == (0, 1) else [v for v in range(min(ends), max(ends) + 1) if v] for pair in ranges
        ]
        for count in range(len(others) + 1):
            for places in combinations(range(len(others)), count):
                for values in product(*(others[i] for i in places)):
                    placed = dict(zip(places, values, strict=True))
                    yield tuple([placed.get(i, 0) for i in range(len(others))])


def _bounded(decode: Callable[[Any], object]) -> Callable[[Any], object]:
    """`decode`, cut short after many lines: on values that the model rules out, it may go round for ever."""

    def call(values: Any) -> object:
        lines = iter(range(_MOST_LINES))

        def trace(*_: object) -> Any:
            if next(lines, None) is None:
                raise Invalid("decode does not end")
            return trace

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            return decode(values)
        finally:
            sys.settrace(before)

    return call
