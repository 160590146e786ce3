"""`NodePath`: a path as the sequence of its nodes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..graphs.labels import Json, Label, label_to_json
from ..graphs.network import Network


@dataclass(frozen=True)
class NodePath:
    """Node labels in the order in which a path visits them."""

    nodes: tuple[Label, ...]

    @classmethod
    def of(cls, network: Network, positions: Iterable[int]) -> "NodePath":
        return cls(tuple(network.nodes[v] for v in positions))

    def positions(self, network: Network) -> list[int]:
        return [network.index[label] for label in self.nodes]

    def to_json(self, network: Network) -> dict[str, Json]:
        known = network.json_labels
        return {"path": [known[x] if x in known else label_to_json(x) for x in self.nodes]}

    def __iter__(self) -> Iterator[Label]:
        return iter(self.nodes)

    def __len__(self) -> int:
        return len(self.nodes)

    def __str__(self) -> str:
        shown = self.nodes if len(self) <= 200 else (*self.nodes[:20], "...", *self.nodes[-20:])
        return f"path of {len(self)} node{'s' * (len(self) != 1)}: {' - '.join(map(str, shown))}"
