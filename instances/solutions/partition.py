"""`Partition`: the solution of every problem that groups nodes."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

from ..definition.evaluation import Violation
from ..errors import InputError, counted, listing
from ..graphs.labels import Json, Label
from ..graphs.network import Network
from ..numbers import exact
from .items import written


@dataclass(frozen=True)
class Partition:
    """Groups of node labels. `names` are what the source called the parts; without them they count from 0."""

    parts: tuple[tuple[Label, ...], ...]
    names: tuple[Hashable, ...] = field(default=(), compare=False, repr=False)

    @classmethod
    def of(cls, network: Network, part_of: Iterable[Hashable]) -> "Partition":
        """The partition that puts the node at each position into the given part, in order of first use."""
        groups: dict[Hashable, list[Label]] = {}
        for label, part in zip(network.nodes, part_of, strict=True):
            groups.setdefault(part, []).append(label)
        return cls(tuple(map(tuple, groups.values())))

    @classmethod
    def interpret(cls, network: Network, answer: object) -> "Partition":
        """Read groups of nodes, a dict from node to part or from part to nodes, or one label per node."""
        if isinstance(answer, Partition):
            return answer
        if _is_list_of_ints(answer):
            return _from_labels(network, cast(list[int], answer))
        if isinstance(answer, Mapping):
            return _from_mapping(network, cast(Mapping[Any, Any], answer))
        if _is_series(answer):
            return _from_series(network, answer)
        if not _is_group(answer):
            raise InputError(
                "expected sets of nodes, a dict from node to part or a list of part labels, "
                f"got {answer!r:.60}"
            )
        items = _items(answer)
        groups = sum(map(_is_group, items))
        if groups == len(items):
            return cls(tuple(_group(network, item) for item in items))
        if groups:
            raise InputError(f"the answer mixes part labels with groups of nodes: {answer!r:.80}")
        return _from_labels(network, items)

    def numbered(self, count: int) -> "Partition":
        """The same groups with part i at position i, empty or not. Other numbers follow the `count` parts."""
        groups: dict[int, tuple[Label, ...]] = dict.fromkeys(range(count), ())
        for position, part in enumerate(self.parts):
            name = self.name(position)
            try:
                number = exact(name)
            except InputError:
                number = None
            if not isinstance(number, int):
                raise InputError(
                    f"the parts must be numbers from 0 to {count - 1}, but one is called {name!r}"
                )
            groups[number] = groups.get(number, ()) + part
        kept = {number: part for number, part in groups.items() if part or 0 <= number < count}
        return replace(self, parts=tuple(kept.values()), names=tuple(kept))

    def name(self, position: int) -> Hashable:
        return self.names[position] if self.names else position

    def locate(self, network: Network) -> tuple[list[int], list[Violation]]:
        """The part of the node at each position, and each way in which this is no partition of the nodes."""
        index = network.index
        part_of = [-1] * network.n
        faults: list[Violation] = []
        for position, part in enumerate(self.parts):
            for label in part:
                v = index.get(label)
                if v is None:
                    message = (
                        network.unknown(label) if len(faults) < 5 else f"the graph has no node {label!r}"
                    )
                    faults.append(Violation("unknown-node", message, (label,)))
                elif part_of[v] >= 0:
                    both = f"part {self.name(part_of[v])} and again in part {self.name(position)}"
                    faults.append(Violation("repeated-node", f"node {label!r} is in {both}", (label,)))
                else:
                    part_of[v] = position
        if -1 in part_of:
            missing = tuple(label for label, part in zip(network.nodes, part_of, strict=True) if part < 0)
            faults.append(Violation("missing-node", f"no part holds {listing(missing)}", missing))
        return part_of, faults

    def to_json(self, network: Network) -> dict[str, Json]:
        return {"parts": [written(network, part) for part in self.parts]}

    def __iter__(self) -> Iterator[tuple[Label, ...]]:
        return iter(self.parts)

    def __len__(self) -> int:
        return len(self.parts)

    def __str__(self) -> str:
        lines = [f"part {self.name(i)}: {listing(part, 60)}" for i, part in enumerate(self.parts[:60])]
        return "\n".join(lines + [f"and {counted(len(self) - 60, 'more part')}"] * (len(self) > 60))


def all_partitions(network: Network, most: int) -> Iterator[Partition]:
    """Every partition of the nodes into at most `most` non-empty parts, once each."""
    part_of = [0] * network.n
    used_before = [0] + [1] * (network.n - 1)
    while True:
        yield Partition.of(network, part_of)
        v = network.n - 1
        while v > 0 and part_of[v] >= min(used_before[v], most - 1):
            v -= 1
        if v == 0:
            return
        part_of[v] += 1
        later = network.n - v - 1
        part_of[v + 1 :] = [0] * later
        used_before[v + 1 :] = [max(used_before[v], part_of[v] + 1)] * later


def count_partitions(n: int, most: int) -> int:
    """How many `all_partitions` yields; counting stops once it is above 10**18."""
    ways = [1]
    for _ in range(n):
        ways = [j * same + fewer for j, (same, fewer) in enumerate(zip([*ways, 0], [0, *ways], strict=True))]
        ways = ways[: most + 1]
        if sum(ways) > 10**18:
            break
    return sum(ways)


def _is_group(value: object) -> bool:
    if type(value) is int or isinstance(value, str | bytes | Mapping):
        return False
    return isinstance(value, Iterable) and getattr(cast(object, value), "ndim", 1) > 0


def _is_list_of_ints(value: object) -> bool:
    return type(value) is list and set(map(type, cast(list[Any], value))) == {int}


def _is_series(value: object) -> bool:
    return hasattr(value, "to_dict") and hasattr(value, "index") and getattr(value, "ndim", 0) == 1


def _from_series(network: Network, series: Any) -> Partition:
    """A pandas Series names its nodes, unless its index merely counts the rows."""
    keys, values = series.index.tolist(), series.tolist()
    if keys == list(range(len(keys))) and set(keys) != set(network.nodes):
        return Partition.interpret(network, values)
    if values and all(map(_is_group, values)):
        return _from_mapping(network, dict(zip(keys, values, strict=True)))
    return _from_pairs(zip(map(network.spelt, keys), values, strict=True))


def _items(group: Any) -> list[Any]:
    return group.tolist() if hasattr(group, "tolist") else list(group)


def _group(network: Network, group: object) -> tuple[Label, ...]:
    labels = [network.spelt(item) for item in _items(group)]
    if not isinstance(group, Sequence):
        labels.sort(key=lambda label: network.index.get(label, network.n))
    return tuple(labels)


def _from_mapping(network: Network, answer: Mapping[Any, Any]) -> Partition:
    if _is_group(answer.get("parts")) and all(map(_is_group, parts := _items(answer["parts"]))):
        return Partition.interpret(network, parts)
    names_nodes = all(isinstance(name, tuple) for name in answer.values()) and len(answer) == network.n
    if names_nodes and answer.keys() == network.index.keys() and set(answer.values()) <= network.index.keys():
        return _from_pairs(answer.items())  # Each node points to a representative whose label is a tuple.
    if all(map(_is_group, answer.values())):
        return Partition(tuple(_group(network, group) for group in answer.values()), tuple(answer))
    return _from_pairs((network.spelt(node), name) for node, name in answer.items())


def _from_labels(network: Network, labels: list[Any]) -> Partition:
    if len(labels) != network.n:
        raise InputError(
            f"{counted(len(labels), 'part label')} for {counted(network.n, 'node')}: give one for each, "
            "in node order"
        )
    return _from_pairs(zip(network.nodes, labels, strict=True))


def _from_pairs(pairs: Iterable[tuple[Label, Any]]) -> Partition:
    """Group nodes by the name of their part. None and NaN name no part."""
    groups: dict[Any, list[Label]] = {}
    for label, name in pairs:
        if type(name) is not int and not isinstance(name, Hashable):
            raise InputError(f"{name!r:.60} cannot be the part of node {label!r}")
        if name is not None and name == name:
            groups.setdefault(name, []).append(label)
    names = sorted(groups) if all(type(name) is int for name in groups) else list(groups)
    return Partition(tuple(tuple(groups[name]) for name in names), tuple(names))
