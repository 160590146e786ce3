"""`Nodes`: from the names in a solution file to the nodes of the network."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import islice, repeat
from typing import cast

from ...errors import listing, nearest
from ...graphs.labels import Json, Label
from ...graphs.network import Network
from ..graph_files.node_link import as_label
from ..text.names import Match, NodeNames
from ..text.source import Source
from ..text.values import labels

_CENSUS_BLOCK = re.compile(r"\d{14,15}")
_CENSUS_UNITS = {12: "block group", 11: "tract", 5: "county"}
"""The code of a US Census block begins with those of the units that hold it. Excel drops a leading 0."""


class Nodes:
    """Finds the nodes that a file names. `key` becomes the attribute that it names them by, if any.

    With `partial`, the file need not name every node.
    """

    def __init__(self, source: Source, network: Network, *, partial: bool = False) -> None:
        self.source, self.network, self.partial = source, network, partial
        self.dropped = network.origin.dropped
        self.key: str | None = None

    @cached_property
    def names(self) -> NodeNames:
        rows = zip(self.network.nodes, self.network.node_data or repeat({}), strict=False)
        return NodeNames({**dict(rows), **self.dropped})

    def find(self, given: Json) -> Label:
        """The node with this label. One that the graph lacks is kept, for `evaluate` to report."""
        label = self.network.spelt(as_label(given))
        if label in self.network.index:
            return label
        found = self.names.labels.find(label)
        if found is None and isinstance(label, str) and type(self.network.nodes[0]) is int:
            return labels([label])[label]
        return label if found is None else found

    def knows(self, given: Json) -> bool:
        return self.find(given) in self.network.index

    def hold(self, pattern: re.Pattern[str]) -> bool:
        """Whether some label has `pattern` in it."""
        return any(isinstance(label, str) and pattern.search(label) for label in self.network.nodes)

    def find_all(self, keys: Sequence[Json], heading: str = "", lines: Sequence[int] = ()) -> list[Label]:
        """The nodes that `keys` stand for: all by label, or all by one attribute."""
        found = [self.find(key) for key in keys]
        match = self.names.match(keys, heading) if heading or not all(map(self.knows, found)) else None
        if match is None or match.attribute is None or match.attribute.lower() != heading.lower():
            self._refuse_shifted(found)
        if match and match.attribute is not None and 4 * match.hits > min(len(keys), self.network.n):
            return self._by_attribute(match, keys, lines)
        if match and not match.hits and len(set(found)) > 1 and not any(map(self.knows, found)):
            raise self.source.error(
                None,
                f"none of {listing(found, 3)} is a node, and no attribute has such values; the nodes are "
                f"{listing(self.network.nodes, 3)}. Name them so, or give only their parts, in node order",
            )
        return found

    def _refuse_shifted(self, found: list[Label]) -> None:
        known = self.network.nodes
        for shift in (1, -1) if all(type(x) is int for x in (*found, *known)) else ():
            if {cast(int, x) + shift for x in found} == set[object](known):
                first = min(cast(list[int], found))
                raise self.source.error(
                    None,
                    f"it numbers the nodes from {first} and the graph from {first + shift}; "
                    f"{'add 1 to' if shift > 0 else 'take 1 from'} every node",
                )

    def _by_attribute(self, match: Match, keys: Sequence[Json], lines: Sequence[int]) -> list[Label]:
        self.key = key = cast(str, match.attribute)
        self.source.note(f"{self.source.name} names the nodes by their attribute {key!r}")
        named = {*match.nodes, *self.dropped}
        unnamed = [data[key] for label, data in self.names.nodes.items() if label not in named]
        strays = (row for row, node in enumerate(match.nodes) if node is None)
        for row in islice(strays, 3):
            place = self.source.place(lines[row] if lines else None)
            self.source.note(f"{place}: no node has the {key} {keys[row]!r}{nearest(keys[row], unnamed)}")
        if unnamed:
            self.source.note(f"{self.source.name} has no row for the {key} {listing(unnamed)}")
        # A stray name must stay a stray, though it may happen to be another node's label.
        return [
            node if node is not None else f"{key} {given}" if self.knows(given) else str(given)
            for node, given in zip(match.nodes, keys, strict=True)
        ]

    def census_units(self, keys: Sequence[Json]) -> list[str] | None:
        """For a list of Census blocks, the codes of the larger units that the graph is made of."""
        if not all(_CENSUS_BLOCK.fullmatch(str(key)) for key in keys) or self.names.match(keys).hits:
            return None
        for digits, unit in _CENSUS_UNITS.items():
            codes = [str(key).zfill(15)[:digits] for key in keys]
            if 2 * self.names.match(list(dict.fromkeys(codes))).hits > self.network.n:
                self.source.note(f"{self.source.name} assigns Census blocks; each stands for its {unit}")
                return codes
        return None
