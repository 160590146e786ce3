"""The shards of a sweep, in order. Journals rely on a shard's name keeping its meaning."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count, islice
from typing import Any, Literal

import networkx

from ...instances.errors import InputError
from ...instances.support.clock import checkpoint
from ..domains.domain import Case, Domain
from ..domains.families import Edges
from .shards import Shard

Search = Literal["auto", "exhaustive", "random", "climb"]
SEARCHES = ("auto", "exhaustive", "random", "climb")

nx: Any = networkx


def _shard_size(index: int) -> int:
    """Small at first, so that slow code meets every kind of search before its time is up."""
    return min(400, 25 << min(index, 4))


class Plan:
    """Lists shards. `listed` has the names of those that make up each size that was listed in full.

    steep: a case's cost grows so fast with its size that a few large ones could take the whole budget.
    """

    def __init__(
        self, domain: Domain, seed: int, node_orders: bool, stream: Iterable[str | bytes] | None, steep: bool
    ) -> None:
        self.domain, self.seed, self.stream, self.steep = domain, seed, stream, steep
        self.orders_to = domain.graphs.max_nodes if node_orders else domain.orders_to
        self.listed: dict[int, list[str]] = {}
        self.reordered: dict[int, list[str]] = {}
        self.unlisted: int | None = None
        self.streamed = 0

    def shards(self, search: Search) -> Iterator[Shard]:
        if search == "auto":
            return self._mixed()
        return self._exhaustive_then_random() if search == "exhaustive" else self.sampled(search, self.domain)

    def _mixed(self) -> Iterator[Shard]:
        """Rounds of exhaustive, random and climbing shards, with half of the cases in the first kind."""
        exhaustive = self._exhaustive()
        random, climb = (
            self.sampled("random", self.domain),
            self.sampled("climb", self.domain, past_failures=False),
        )
        for index in count():
            listed = 0
            while listed < max(100, 2 * _shard_size(index)) and (shard := next(exhaustive, None)):
                listed += shard.size
                yield shard
            if (
                len(self.listed) == len(self.domain.graphs.sizes)
                and self.orders_to >= self.domain.graphs.max_nodes
            ):
                yield from exhaustive
                return
            yield from self._mostly_small(next(random), index) if self.steep else (next(random), next(climb))

    def _mostly_small(self, random: Shard, index: int) -> Iterator[Shard]:
        """In place of a random shard, one whose graphs grow with the round, and a few cases of any size."""
        graphs = self.domain.graphs
        most = min(graphs.max_nodes, max(graphs.sizes[0], 5 + index // 2))
        small = replace(self.domain, graphs=replace(graphs, max_nodes=most))
        yield replace(random, name=f"{random.name}/to-{most}", domain=small)
        yield replace(random, name=f"{random.name}/few", size=random.size // 8)

    def _exhaustive_then_random(self) -> Iterator[Shard]:
        yield from self._exhaustive()
        if self.unlisted is not None and self.stream is None:
            beyond = replace(self.domain, graphs=replace(self.domain.graphs, min_nodes=self.unlisted))
            yield from self.sampled("random", beyond)

    def _exhaustive(self) -> Iterator[Shard]:
        for n in self.domain.graphs.sizes:
            yield from self.of_size(n)
            if n not in self.listed:
                break
        if self.stream is not None:
            cases = (case for n, edges in self._streamed() for case in self._cases(n, edges))
            for shard in self._cut("stream", cases):  # Named by content, as the next stream may be another.
                content = repr([(case.network.n, case.network.edges) for case in shard.cases])
                yield replace(shard, name=f"{shard.name}/{hashlib.sha256(content.encode()).hexdigest()[:16]}")

    def of_size(self, n: int, *, reordered: bool = False) -> Iterator[Shard]:
        """All instances with n nodes; with `reordered`, in every node order whatever the size."""
        members = self.domain.graphs.family.members(n)
        if members is None:
            self.unlisted = min(n, self.unlisted or n)
            return
        names: list[str] = []
        cases = (case for edges in members for case in self._cases(n, edges, reordered))
        for shard in self._cut(f"{'orders' if reordered else 'all'}/{n}", cases):
            names.append(shard.name)
            yield shard
        (self.reordered if reordered else self.listed)[n] = names

    def sampled(
        self, search: Literal["random", "climb"], domain: Domain, past_failures: bool = True
    ) -> Iterator[Shard]:
        sizes = domain.graphs.sizes
        for index in count():
            name = f"{search}/{sizes[0]}-{sizes[-1]}/{self.seed}/{index}"
            yield Shard(
                name, search, domain, _shard_size(index), past_failures=past_failures and search == "climb"
            )

    def _cases(self, n: int, edges: Edges, reordered: bool = False) -> Iterator[Case]:
        checkpoint()
        for network in self.domain.graphs.variants(n, edges, every_order=reordered or n <= self.orders_to):
            yield from self.domain.cases_on(network)

    def _cut(self, prefix: str, cases: Iterator[Case]) -> Iterator[Shard]:
        for index in count():
            batch = tuple(islice(cases, _shard_size(index)))
            if not batch:
                return
            yield Shard(f"{prefix}/{index}", "exhaustive", self.domain, len(batch), batch)

    def _streamed(self) -> Iterator[tuple[int, Edges]]:
        """The graphs of the graph6 stream that belong to the family and were not listed already."""
        for number, line in enumerate(self.stream or (), 1):
            text = (line.encode() if isinstance(line, str) else line).strip()
            if not text:
                continue
            try:
                graph = nx.from_graph6_bytes(text)
            except (nx.NetworkXError, ValueError, IndexError):
                raise InputError(f"line {number} of the graph6 stream is no graph: {text[:40]!r}") from None
            n, edges = len(graph), list(graph.edges)
            graphs = self.domain.graphs
            if n >= graphs.sizes[0] and n not in self.listed and graphs.family.contains(n, edges):
                self.streamed += 1
                yield n, edges
