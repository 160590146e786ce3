"""Cycles."""

from collections.abc import Iterator
from itertools import combinations, pairwise, product
from typing import Any

import networkx

from ....heuristics.arcflags.connected_cells import cycle_dp
from ....heuristics.arcflags.flags import FlaggedGraph
from ....heuristics.arcflags.matching import cycle_matching
from ....instances.numbers import Number
from ....instances.problems.arcflags import ArcFlags
from ... import strategies
from ..claim import Claim, Finding, optimum_of
from .cases import OBJECTIVES, cycle, drawn, listed, longest_path, optimum, path_sizes, value

nx: Any = networkx


_UNDIRECTED = (False,)


def _has_ties(problem: ArcFlags) -> bool:
    graph: Any = problem.graph
    distances: Any = nx.all_pairs_dijkstra_path_length(graph)
    return any(sum(problem.network.edge_weights) == 2 * d for _, row in distances for d in row.values())


def _small_cycles() -> Iterator[ArcFlags]:
    """The cycles of 3 to 6 nodes with lengths 1 and 2, under every bound."""
    for n in range(3, 7):
        for lengths in product((1, 2), repeat=n):
            yield from (
                ArcFlags(cycle(*lengths), objective="min-cells", max_search=w) for w in range(n // 2, n + 1)
            )


def _bounded_cycles() -> Any:
    graphs = strategies.cycles(max_nodes=10, edge_weights=range(1, 30))
    return strategies.arcflags_problems(graphs=graphs, objective="min-cells")


def _theorem_5(problem: ArcFlags) -> Finding | None:
    if _has_ties(problem) or (problem.max_search or 0) < longest_path(problem):
        return None
    found, best = value(problem, cycle_matching(problem)), optimum(problem)
    return Finding(found <= best + 1, found - best, f"{found} cells where {best} will do")


def _can_be_met(problem: ArcFlags) -> Finding | None:
    """L is the most nodes on any shortest path, tied ones included."""
    graph: Any = problem.graph
    ways = (way for s, t in combinations(graph, 2) for way in nx.all_shortest_paths(graph, s, t, "weight"))
    if (problem.max_search or 0) < (longest := max(map(len, ways))):
        return None
    return Finding(
        optimum_of(problem).value is not None, note=f"L = {longest}, but no partition meets the bound"
    )


def _ties_settle_everything(problem: ArcFlags) -> bool | None:
    if not _has_ties(problem):
        return None
    best = 1 if (problem.max_search or 0) >= problem.network.n else None
    cells = cycle_matching(problem)
    return optimum_of(problem).value == best == (None if cells is None else value(problem, cells))


def _conflicts_are_pairs(problem: ArcFlags) -> bool | None:
    if _has_ties(problem):
        return None
    n, unbounded = problem.network.n, problem.replace(k=problem.network.n, objective="worst")

    def worst_into(cell: tuple[int, ...]) -> int:
        sizes = FlaggedGraph(unbounded, [v in cell for v in range(n)]).search_spaces()
        return max(row[t] for row in sizes for t in cell)

    pairs = {pair: worst_into(pair) for pair in combinations(range(n), 2)}
    cells = (cell for size in range(3, n + 1) for cell in combinations(range(n), size))
    least = longest_path(problem)
    return all(
        max(least, worst_into(cell)) == max(least, *map(pairs.__getitem__, combinations(cell, 2)))
        for cell in cells
    )


def _best_connected(problem: ArcFlags) -> Number:
    """Brute force over the places of the boundaries."""
    graph: Any = problem.graph
    ring = [u for u, _ in nx.find_cycle(graph)]
    boundaries = (
        cuts for count in range(1, problem.most_cells + 1) for cuts in combinations(range(len(ring)), count)
    )
    return min(
        value(problem, [(ring * 2)[a:b] for a, b in pairwise([*cuts, cuts[0] + len(ring)])])
        for cuts in boundaries
    )


def _theorem_10(problem: ArcFlags) -> Finding:
    cells, best = cycle_dp(problem), _best_connected(problem)
    connected = len(problem.network.pieces(cells.locate(problem.network)[0])) == len(cells)
    return Finding(
        connected and value(problem, cells) == best, note=f"{cells.parts} against the value {best}"
    )


def _needs_disconnected_cell(problem: ArcFlags) -> Finding:
    connected, best = _best_connected(problem), optimum(problem)
    return Finding(connected > best, note=f"connected cells give {connected} and the optimum is {best}")


def _all_or_nothing(problem: ArcFlags, *, connected: bool = False) -> Finding | None:
    if _has_ties(problem):
        return None
    n, shortest = problem.network.n, path_sizes(problem)
    plain = FlaggedGraph(problem, [0] * n).search_spaces()
    for cells in problem.candidates():
        cell_of, sizes = cells.locate(problem.network)[0], FlaggedGraph(problem, cells).search_spaces()
        if connected and len(problem.network.pieces(cell_of)) > len(cells):
            continue
        for s, t in product(range(n), repeat=2):
            if cell_of[s] != cell_of[t] and sizes[s][t] not in (shortest[s, t], plain[s][t]):
                between = f"between {shortest[s, t]} and {plain[s][t]}"
                return Finding(
                    False, note=f"with the cells {cells.parts}, S({s},{t}) = {sizes[s][t]}, {between}"
                )
    return Finding(True)


def _directed_cycle(problem: ArcFlags) -> bool:
    n = problem.network.n
    expected = n if problem.objective == "worst" else n * n * (n + 1) // 2
    return optimum(problem) == value(problem, [0] * n) == expected


_BOUNDED = "cycles of up to 6 nodes with lengths 1 and 2, and drawn ones of up to 10 with lengths up to 29"

CLAIMS = (
    Claim(
        id="arcflags/table-1-directed-cycles",
        statement="On a directed cycle no partition beats a single cell, for either objective.",
        domain="directed cycles of up to 10 nodes, lengths 1 to 9, k up to 5",
        examples=listed("cycles", 7, directed=[True], objectives=OBJECTIVES),
        cases=drawn(strategies.cycles, directed=[True], objectives=OBJECTIVES),
        check=_directed_cycle,
    ),
    Claim(
        id="arcflags/theorem-5",
        max_listed=100,
        statement="On a cycle with unique shortest paths of at most W nodes, matching keeps every query "
        "within W with at most one cell more than the fewest.",
        domain=_BOUNDED,
        examples=lambda: [*_small_cycles(), ArcFlags(cycle(2, 3, 3, 1), objective="min-cells", max_search=3)],
        cases=_bounded_cycles(),
        untested="the running time",
        check=_theorem_5,
        bound="cells − fewest cells ≤ 1",
    ),
    Claim(
        id="arcflags/theorem-5-conflicts",
        statement="On a cycle with unique shortest paths, a cell meets a bound W ≥ L if each pair of its "
        "nodes does.",
        domain="every cell of cycles of up to 7 nodes with lengths 1 to 9",
        cases=drawn(strategies.cycles, directed=_UNDIRECTED, most=7),
        check=_conflicts_are_pairs,
    ),
    Claim(
        id="arcflags/theorem-5-without-uniqueness",
        statement="On any cycle whose shortest paths have at most W nodes, some partition keeps every "
        "query within W.",
        domain="cycles of up to 6 nodes with lengths 1 and 2",
        examples=lambda: [ArcFlags(cycle(1, 1, 1, 1), objective="min-cells", max_search=3)],
        cases=_small_cycles,
        check=_can_be_met,
        expected="refuted",
        fault="substance",
        remark="On the unit 4-cycle L = 3, yet the query between opposite nodes settles all 4 under any "
        "partition. The proof assumes unique shortest paths for simplicity, but the theorem needs them.",
    ),
    Claim(
        id="arcflags/theorem-5-ties",
        max_listed=100,
        statement="If two shortest paths join some pair of nodes on a cycle, every partition has the "
        "worst case n; cycle-matching then gives one cell or reports that none will do.",
        domain=_BOUNDED,
        examples=_small_cycles,
        cases=_bounded_cycles(),
        check=_ties_settle_everything,
    ),
    Claim(
        id="arcflags/theorem-10",
        statement="Dynamic programming finds the best connected cells on a cycle, for the total and the "
        "worst case.",
        domain="cycles of up to 9 nodes with lengths 1 to 9, k up to 5, against every choice of boundaries",
        examples=listed("cycles", 8, directed=_UNDIRECTED, objectives=OBJECTIVES),
        cases=drawn(strategies.cycles, directed=_UNDIRECTED, objectives=OBJECTIVES, most=9),
        untested="the running time",
        check=_theorem_10,
    ),
    Claim(
        id="arcflags/figure-5",
        statement="On some cycles every optimal partition has a disconnected cell.",
        domain="cycles found by search, in place of the figure: lengths 1, 2, 2, 2 with k = 2 for the "
        "worst case (3 against 4), and 1, 2, 1, 2, 2, 4, 4 with k = 4 for the total (154 against 155)",
        cases=lambda: [
            ArcFlags(cycle(1, 2, 2, 2), k=2),
            ArcFlags(cycle(1, 2, 1, 2, 2, 4, 4), k=4, objective="total"),
        ],
        check=_needs_disconnected_cell,
    ),
    Claim(
        id="arcflags/cycle-all-or-nothing",
        statement="On a cycle, a query from outside the target's cell settles either just its shortest "
        "path or as much as Dijkstra's algorithm.",
        domain="every partition into two cells of the cycles of up to 6 nodes with lengths 1 to 3 and no "
        "ties",
        cases=lambda: (ArcFlags(cycle(*w), k=2) for n in range(3, 7) for w in product((1, 2, 3), repeat=n)),
        check=_all_or_nothing,
        expected="refuted",
        fault="substance",
        remark="On the cycle with lengths 1, 1, 2, 3 and the cells {0, 2} and {1, 3}, S(2,3) is 3, "
        "between 2 and 4. It holds for connected cells. The paper uses it only to "
        "explain Figure 5.",
    ),
    Claim(
        id="arcflags/cycle-all-or-nothing-connected",
        statement="On a cycle with unique shortest paths, a query from outside a connected cell settles "
        "either just its shortest path or as much as Dijkstra's algorithm.",
        domain="every partition into connected cells of cycles of up to 6 nodes with lengths 1 to 9",
        cases=drawn(strategies.cycles, directed=_UNDIRECTED, most=6),
        check=lambda problem: _all_or_nothing(problem, connected=True),
    ),
)
