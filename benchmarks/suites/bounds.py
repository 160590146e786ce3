"""The tree-packing bound and the warm start, on graphs that no search settles."""

from pathlib import Path

from ..cases import Case, Cli


def _mesh(graph: str, k: int) -> Case:
    words = f"solve balanced $DATA/partitioning/{graph}.graph -k {k} --epsilon 0.03 --time-limit 30"
    baselines = {"search alone": Cli(f"{words} --method search")}
    return Case(name=f"{graph}, k={k}", ours=Cli(words), baselines=baselines)


def _warm_start(graph: str, expect: int | None = None) -> Case:
    words = f"solve balanced $DATA/partitioning/{graph}.graph -k 2 --method"
    baselines = {method: Cli(f"{words} {method}") for method in ("local-search", "metis", "kahip")}
    ours = Cli(f"{words} multistart")
    return Case(name=f"{graph}, warm start", ours=ours, baselines=baselines, expect=expect)


def _write_grid(folder: Path, side: int = 708) -> None:
    """A square grid of a million edges."""
    with (folder / "grid.graph").open("w") as file:
        print(side * side, 2 * side * (side - 1), file=file)
        for x in range(side):
            for y in range(side):
                around = (x - 1, y), (x, y - 1), (x, y + 1), (x + 1, y)
                print(*(1 + a * side + b for a, b in around if 0 <= a < side and 0 <= b < side), file=file)


CASES = [
    *(_mesh(graph, k) for graph in ("uk", "4elt", "data", "power") for k in (2, 4, 8)),
    Case(
        name="4elt, 4 connected parts",
        ours=Cli("solve connected $DATA/partitioning/4elt.graph --parts 4 --deviation 3% --time-limit 30"),
    ),
    Case(
        name="a grid of a million edges, k=8",
        ours=Cli("solve balanced grid.graph -k 8 --epsilon 0.03"),
        limit=100,
        prepare=_write_grid,
    ),
    _warm_start("data", 189),
    *map(_warm_start, ("uk", "3elt", "whitaker3", "4elt")),
]
