"""Counting and listing. The baseline for connected partitions is Graphillion, where it is installed."""

from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

from optiproof.instances import read, write

from ..cases import Call, Case, Cli


def _graphillion(
    file: str, parts: int, bounds: tuple[int, int] | None, weight: str, data: Path
) -> dict[str, Any]:
    from graphillion import GraphSet

    graph = nx.convert_node_labels_to_integers(read(file.replace("$DATA", str(data))), 1)
    GraphSet.set_universe(list(graph.edges), traversal="greedy")
    if bounds is None:
        return {"count": GraphSet.partitions(parts, parts).len()}
    weights = dict(graph.nodes(data=weight, default=1))
    plans = GraphSet.balanced_partitions(
        weight_list=weights, lower=bounds[0], upper=bounds[1], num_comps=parts
    )
    return {"count": plans.len()}


def _plans(
    name: str,
    file: str,
    parts: int,
    bounds: tuple[int, int] | None = None,
    weight: str = "weight",
    **more: Any,
) -> Case:
    limits = "" if bounds is None else f"--lower {bounds[0]} --upper {bounds[1]} --node-weight {weight}"
    baseline = Call(partial(_graphillion, file, parts, bounds, weight))
    return Case(
        name=name,
        ours=Cli(f"count connected {file} --parts {parts} {limits}"),
        baselines={"Graphillion": baseline},
        **more,
    )


_MAPS = "$DATA/districting"

CASES = [
    _plans("ME counties, 2 districts", f"{_MAPS}/ME_county.json", 2, (660860, 667501), "TOTPOP", expect=1),
    _plans(
        "NM counties, 3 districts",
        f"{_MAPS}/NM_county.json",
        3,
        (682962, 689824),
        "TOTPOP",
        expect=365,
        quick=True,
    ),
    _plans("25 Florida precincts, 3 parts", f"{_MAPS}/fl25.json", 3, expect=117_688),
    _plans("70 Florida precincts, 2 parts", f"{_MAPS}/fl70.json", 2, expect=44_082_156),
    _plans(
        "7 by 7 grid, 7 equal parts",
        "grid.json",
        7,
        (7, 7),
        expect=158_753_814,
        prepare=lambda folder: write(
            nx.convert_node_labels_to_integers(nx.grid_2d_graph(7, 7)), folder / "grid.json"
        ),
    ),
    _plans(
        "MT counties of 2020, 2 districts within one person",
        f"{_MAPS}/MT_county_2020.json",
        2,
        (542112, 542113),
        "P0010001",
        expect=30_223,
        limit=600,
    ),
    Case(
        name="IA counties, the ten best plans",
        ours=Cli(
            f"enumerate connected {_MAPS}/IA_county.json --node-weight TOTPOP "
            "--parts 4 --deviation 0.5% --best 10"
        ),
        expect=10,
    ),
    *(
        Case(
            name=f"{graph}, all optimal bisections",
            ours=Cli(f"enumerate balanced $DATA/partitioning/{graph}.graph -k 2 --within 0"),
        )
        for graph in ("karate", "dolphins")
    ),
]
