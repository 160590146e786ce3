"""`Graphs`: a family together with sizes, weights and direction."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from ...instances.definition.options import non_negative
from ...instances.errors import InputError, counted, listing
from ...instances.graphs.network import Network
from ...instances.numbers import Number, NumberLike, exact, show
from ...instances.support.clock import checkpoint
from .draws import Draw, every
from .edits import arcs_of, assemble, contracted, without
from .families import Edges, Family, family

UNIT: Sequence[Number] = (1,)
SMALL: Sequence[Number] = range(1, 10)


def weight_values(name: str, given: Iterable[NumberLike], *, signed: bool = False) -> Sequence[Number]:
    """A user's values for the weights of one kind, validated."""
    try:
        values = (
            given
            if isinstance(given, range)
            else tuple(dict.fromkeys(map(exact if signed else non_negative, given)))
        )
        if not values or (min(values[0], values[-1]) < 0 and not signed):
            raise InputError("needs at least one value, and none negative")
    except (InputError, TypeError) as error:
        raise InputError(f"{name}: {error}") from None
    return values


@dataclass(frozen=True)
class Graphs:
    """Each weight is one of the given values, of which the first is the simplest.

    Unless they are `sized`, nobody chose `max_nodes`, and a problem may put its own in its place.
    """

    family_name: str
    min_nodes: int = 1
    max_nodes: int = 8
    node_weights: Sequence[Number] = UNIT
    edge_weights: Sequence[Number] = UNIT
    directed: bool = False
    sized: bool = True

    def __post_init__(self) -> None:
        for name, size in (("min_nodes", self.min_nodes), ("max_nodes", self.max_nodes)):
            if type(size) is not int or size < 1:
                raise InputError(f"{name} must be a whole number of at least 1, not {size!r}")
        if not self.sizes:
            raise InputError(
                f"there are no {self.family.noun} with {self.min_nodes} to {counted(self.max_nodes, 'node')}"
            )

    @cached_property
    def family(self) -> Family:
        return family(self.family_name)

    @cached_property
    def sizes(self) -> range:
        return range(max(self.min_nodes, self.family.min_nodes), self.max_nodes + 1)

    @property
    def weighted(self) -> bool:
        return len(self.node_weights) > 1 or len(self.edge_weights) > 1

    @property
    def orders_to(self) -> int:
        """The size up to which it is affordable to list every node order."""
        return 4 if self.weighted or self.directed else 5

    def draw(self, draw: Draw) -> Network:
        """A member in some node order. Larger sizes are likelier, as they hold nearly all the members."""
        sizes = self.sizes
        n = max(draw.pick(sizes), draw.pick(sizes))
        arcs = self._orient(draw, n, self.family.draw(draw, n))
        place = draw.order(n)
        return self._weigh(draw, n, [(place[u], place[v]) for u, v in arcs])

    def draw_reducible(self, draw: Draw) -> Network:
        """`draw`, and a choice for each node and edge whose lowest value removes it, if the family allows.

        Hypothesis shrinks by lowering choices, so this lets it remove one node and leave the rest as it is.
        """
        network = self.draw(draw)
        for gone in [edge for edge in network.edges if draw.integer(0, 63) == 0]:
            arcs = {edge: w for edge, w in arcs_of(network).items() if edge != gone}
            network = next(filter(self.holds, [assemble(network.node_weights, arcs, self.directed)]), network)
        for v in [v for v in reversed(range(network.n)) if draw.integer(0, 63) == 0]:
            merged = (contracted(network, sum(edge) - v, v) for edge in network.edges if v in edge)
            network = next(filter(self.holds, [without(network, {v}), *merged]), network)
        return network

    def variants(self, n: int, edges: Edges, *, every_order: bool) -> Iterator[Network]:
        """One graph in every direction and weighting and, if asked, in every node order."""
        seen: set[Edges] = set()
        for arcs in every(lambda draw: self._tidy(self._orient(draw, n, edges))):
            # A swap and a rotation reach every order, at the cost of only those that give another graph.
            moves = [[1, 0, *range(2, n)], [*range(1, n), 0]] if every_order and n > 1 else []
            queue = [arcs]
            for found in queue:
                checkpoint()
                if found not in seen:
                    seen.add(found)
                    queue += (self._tidy([(place[u], place[v]) for u, v in found]) for place in moves)
                    yield from every(partial(self._weigh, n=n, arcs=found))

    def holds(self, network: Network) -> bool:
        """Whether a network, whose weights are taken to be among ours, is a member."""
        n, arcs = network.n, network.edges
        edges = sorted({(min(arc), max(arc)) for arc in arcs}) if self.directed else arcs
        if n not in self.sizes or not self.family.contains(n, edges):
            return False
        if not self.directed or self.family.direction == "freely":
            return True
        return any(set(arcs) == set(way) for way in every(lambda draw: self._orient(draw, n, edges)))

    def _orient(self, draw: Draw, n: int, edges: Edges) -> Edges:
        direction = self.family.direction
        if not self.directed:
            return edges
        if direction == "both":
            return [*edges, *((v, u) for u, v in edges)]
        if direction == "freely":
            return [arc for u, v in edges for arc in draw.pick([[(u, v)], [(v, u)], [(u, v), (v, u)]])]
        ends = [v for edge in edges for v in edge]
        if direction == "around":
            other = draw.pick([v for edge in edges if 0 in edge for v in edge if v])
            return [(other, 0), *_away_from(0, [edge for edge in edges if set(edge) != {0, other}])]
        degrees = {"paths": (0, 1), "stars": (n - 1,)}.get(self.family.name, range(n))
        return _away_from(draw.pick([v for v in range(n) if ends.count(v) in degrees]), edges)

    def _tidy(self, arcs: Edges) -> tuple[tuple[int, int], ...]:
        return tuple(sorted(arcs if self.directed else [(u, v) if u < v else (v, u) for u, v in arcs]))

    def _weigh(self, draw: Draw, n: int, arcs: Edges) -> Network:
        nodes, edges = draw.picks(self.node_weights, n), draw.picks(self.edge_weights, len(arcs))
        return Network(tuple(range(n)), self._tidy(arcs), tuple(nodes), tuple(edges), self.directed)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "family"}

    def __str__(self) -> str:
        kind = f"{'directed ' if self.directed else ''}{self.family.noun}"
        weights = [
            f"{name} weights {_spell(values)}"
            for name, values in (("node", self.node_weights), ("edge", self.edge_weights))
            if len(values) > 1 or values[0] != 1
        ]
        sizes = f"{self.sizes[0]} to " * (len(self.sizes) > 1) + counted(self.max_nodes, "node")
        return f"{kind} of {sizes}, {', '.join(weights) or 'unweighted'}"


def _spell(values: Sequence[Number]) -> str:
    if isinstance(values, range) and values.step == 1:
        return f"{values[0]} to {values[-1]}"
    return listing(map(show, values[:1000]), 12)


def _away_from(root: int, tree: Edges) -> Edges:
    reached, arcs = [root], list[tuple[int, int]]()
    for tail, (u, v) in ((tail, edge) for tail in reached for edge in tree):
        head = v if u == tail else u
        if tail in (u, v) and head not in reached:
            reached.append(head)
            arcs.append((tail, head))
    return arcs
