"""Known optima of real instances are proved."""

import pytest
from pysat.solvers import Cadical195

from optiproof.instances import (
    ArcFlags,
    BalancedPartition,
    ConnectedPartition,
    MedianPath,
    ShortestPathDiscovery,
    read,
)
from optiproof.verify.proofs.drat.checker import build
from optiproof.verify.proofs.drat.prover import prove

MAINE = {"node_weight": "TOTPOP", "parts": 2, "lower": 660860, "upper": 667501}


@pytest.mark.parametrize(
    ("kind", "file", "options", "optimum"),
    [
        (BalancedPartition, "partitioning/karate.graph", {"k": 2}, 10),
        (BalancedPartition, "partitioning/karate.graph", {"k": 3}, 20),
        (BalancedPartition, "partitioning/dolphins.graph", {"k": 2}, 15),
        (ArcFlags, "roads/SiouxFalls_net.tntp", {"k": 4}, 21),
        (ShortestPathDiscovery, "matrices/gr17.tsp", {"source": 1, "target": 2}, 123),
        (ConnectedPartition, "districting/ME_county.json", MAINE, 16),
        (MedianPath, "topologies/Biznet.json", {"edge_weight": None}, 3),
    ],
)
def test_the_optimum_is_proved_and_one_more_cannot_be(data, kind, file, options, optimum):
    problem = kind(read(data / file), **options)
    proof = prove(problem, optimum)
    with Cadical195(bootstrap_with=build(problem, optimum + 1, proof.version).clauses) as solver:
        assert solver.solve()
