"""Connected partitions: county maps, and the DP on large cacti."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx

from optiproof.instances import ConnectedPartition, Partition, write
from optiproof.instances.generators.families import cactus
from optiproof.models.backends.base import Backend, Formulation, Linear, Terms, Values, Variable

from ..cases import Case, Cli, against_textbook


def textbook(problem: ConnectedPartition, backend: Backend) -> Formulation:
    """The labelling model with a root in each part, and one flow from the roots over the uncut edges."""
    network, parts, n = problem.network, range(problem.parts or 1), problem.network.n
    x, root = ([[backend.binary() for _ in parts] for _ in network.nodes] for _ in range(2))
    cut = [backend.binary() for _ in network.edges]

    def between(terms: Terms, low: Any, high: Any) -> None:
        backend.at_least(terms, low)
        backend.at_most(terms, high)

    for row in x:
        between([(1, place) for place in row], 1, 1)
    for p in parts:
        between(
            [(w, row[p]) for w, row in zip(network.node_weights, x, strict=True)],
            problem.lower,
            problem.upper,
        )
        between([(1, row[p]) for row in root], 1, 1)
        for v in range(n):
            backend.at_most([(1, root[v][p]), (-1, x[v][p])], 0)
        for (u, v), y in zip(network.edges, cut, strict=True):
            backend.at_most([(1, x[u][p]), (-1, x[v][p]), (-1, y)], 0)
    intake: list[list[tuple[int, Variable]]] = [[(n, flag) for flag in row] for row in root]
    for (u, v), y in zip(network.edges, cut, strict=True):
        flow = backend.integer(-n, n)
        backend.at_most([(1, flow), (n, y)], n)
        backend.at_most([(-1, flow), (n, y)], n)
        intake[u].append((-1, flow))
        intake[v].append((1, flow))
    for terms in intake:
        backend.at_least(terms, 1)

    def decode(value: Values) -> Partition:
        return Partition.of(network, (next(p for p in parts if value(row[p])) for row in x))

    return Formulation([Linear(list(zip(network.edge_weights, cut, strict=True)))], decode)


def _state(name: str, parts: int, lower: int, upper: int, **more: Any) -> Case:
    title, file = f"{name} counties, {parts} districts", f"$DATA/districting/{name}_county.json"
    words = f"connected {file} --node-weight TOTPOP --parts {parts} --lower {lower} --upper {upper}"
    return against_textbook(title, words, textbook, **more)


def _map(name: str, parts: int, options: str = "", **more: Any) -> Case:
    """A map whose districts are within half a per cent of equal, without the textbook model."""
    words = f"$DATA/districting/{name}.json --node-weight TOTPOP --parts {parts} --deviation 0.5% {options}"
    title = f"{name.replace('_', ' ')} map, {parts} districts {options}"
    return Case(name=title.strip(), ours=Cli(f"solve connected {words}".strip()), **more)


def _generated(name: str, make: Callable[[], Any], options: str, **more: Any) -> Case:
    def prepare(folder: Path) -> None:
        write(make(), folder / "graph.json")

    return Case(name=name, ours=Cli(f"solve connected graph.json {options}"), prepare=prepare, **more)


CASES = [
    _state("ME", 2, 660860, 667501, expect=16, quick=True),
    _state("NM", 3, 682962, 689824, expect=17, quick=True),
    _state("WV", 3, 614577, 620752, expect=23, limit=120, quick=True),
    _state("NE", 3, 605737, 611824, expect=19, limit=120),
    _state("OK", 5, 746519, 754021, expect=40),
    _state("AR", 4, 725335, 732624, expect=33),
    _state("IA", 4, 757781, 765396, expect=33),
    _state("LA", 6, 751785, 759339, expect=49, limit=600),
    _state("AL", 7, 679406, 686233, expect=55),
    _map("ME_county", 2, "--confirm", expect=16),
    _map("NM_county", 3, "--confirm", expect=17),
    _map("WV_county", 3, "--confirm", expect=23),
    _map("NE_county", 3, "--confirm", expect=19),
    _map("OK_county", 5, "--confirm", expect=40),
    _map("AR_county", 4, "--confirm", expect=33),
    _map("IA_county", 4, "--confirm", expect=33),
    _map("NH_tract", 2, expect=26, quick=True),
    _map("NM_tract", 3, expect=43),
    _map("WV_tract", 3, expect=43, limit=140),
    _map("MS_tract", 4, expect=62, limit=1800),
    _map("UT_tract", 4, limit=1800),
    _generated(
        "7 by 7 grid, 7 equal parts", lambda: nx.grid_2d_graph(7, 7), "--lower 7 --upper 7", expect=28
    ),
    _generated(
        "path of 100,000 nodes, 3 parts",
        lambda: nx.path_graph(100_000),
        "--parts 3 --lower 33333 --upper 33334",
        expect=2,
    ),
    _generated(
        "cactus of 2,000 nodes, weights to 10^9, 10 parts",
        lambda: cactus(2000, max_cycle=20, max_node_weight=10**9),
        "--objective min-parts --parts 10 --lower 30000000000 --upper 200000000000",
        expect=10,
        quick=True,
    ),
    _generated(
        "cactus of 2,000 nodes, min-cost, upper bound 200",
        lambda: cactus(2000, max_cycle=20, max_weight=100, max_node_weight=10),
        "--upper 200",
        quick=True,
    ),
]
