"""Reading, checking and writing the nodes and edges that answers are made of."""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, cast

from ..definition.evaluation import Violation
from ..errors import InputError
from ..graphs.labels import Json, Label, label_to_json
from ..graphs.network import Network


def read_items(given: Any, wanted: str, *, key: str | None = None) -> list[Any]:
    """The items of a collection or an array. With `key`, a dict must hold them under it."""
    plain: Any = given
    if key and isinstance(given, Mapping) and not isinstance(given, Set):  # networkx's views are both.
        plain = cast(Any, given).get(key)
    plain = plain.tolist() if hasattr(plain, "tolist") else plain
    if isinstance(plain, str | bytes) or not isinstance(plain, Iterable):
        raise InputError(f"expected {wanted}, got {given!r:.60}")
    return list(cast(Iterable[Any], plain))


def read_sequence(network: Network, given: Any, wanted: str, *, key: str | None = None) -> tuple[Label, ...]:
    """Nodes in order, as labels."""
    if isinstance(given, set | frozenset if key else Set | Mapping):
        raise InputError(f"expected {wanted}, got {given!r:.60}")
    return tuple(map(network.spelt, read_items(given, wanted, key=key)))


def read_pair(network: Network, item: object) -> tuple[Label, Label]:
    ends = read_items(item, "an edge as a pair of nodes")
    if len(ends) != 2:
        raise InputError(f"expected an edge as a pair of nodes, got {item!r:.60}")
    return network.spelt(ends[0]), network.spelt(ends[1])


def written(network: Network, labels: Iterable[Label]) -> list[Json]:
    """Labels as JSON, those that are no nodes included."""
    known = network.json_labels
    return [known[x] if x in known else label_to_json(x) for x in labels]


def unknown_nodes(network: Network, labels: Sequence[Label]) -> list[Violation]:
    index = network.index
    unknown = [label for label in labels if label not in index]
    if not unknown:
        return []
    more = f"; the answer has {len(unknown) - 1} more such" if len(unknown) > 1 else ""
    return [Violation("unknown-node", network.unknown(unknown[0]) + more, tuple(unknown))]


def missing_edge(network: Network, x: Label, y: Label) -> Violation:
    link = f"arc from {x!r} to {y!r}" if network.directed else f"edge {x!r}-{y!r}"
    return Violation("unknown-edge", f"the graph has no {link}", (x, y))
