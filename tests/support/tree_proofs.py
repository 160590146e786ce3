"""Writing tree proofs by hand, and small instances with every option of the two partition problems."""

import gzip
import json
import random
from fractions import Fraction

import networkx as nx
from balanced_instances import WEIGHTS
from second_checker import accepts

from optiproof.instances import BalancedPartition, ConnectedPartition
from optiproof.verify import Certificate
from optiproof.verify.proofs import Proof, verify_proof


def written(problem, *steps):
    """A proof from lines of text, and from lists of signed bytes for their data."""
    pieces = (
        f"{step}\n".encode() if isinstance(step, str) else bytes(x % 256 for x in step) for step in steps
    )
    return Proof(problem.name, 1, gzip.compress(b"".join(pieces)), "tree")


def accepted(problem, value, proof):
    """The verdict of our checker, with which the second one must agree."""
    status = "infeasible" if value is None else "unknown"
    document = Certificate(problem=problem, status=status, bound=value, proof=proof).to_json()
    reason = verify_proof(problem, value, proof)
    assert accepts(json.loads(json.dumps(document))) == (reason is None), reason
    return reason is None


def least_cut(problem):
    return min(
        (found.value for found in map(problem.evaluate, problem.candidates()) if found.valid), default=None
    )


def small_problem(seed):
    rng = random.Random(seed)
    n, k = rng.randint(2, 6), rng.randint(1, 3)
    graph = nx.gnp_random_graph(n, rng.choice([0.4, 0.7, 1]), seed=seed)
    for items, name in ((graph.nodes, "weight"), (graph.nodes, "size"), (graph.edges, "weight")):
        values = WEIGHTS[rng.choice(["unit", *WEIGHTS])]
        for item in items:
            items[item][name] = rng.choice(values)
    share = Fraction(sum(weight for _, weight in graph.nodes(data="weight")), k)
    least = share * rng.choice([0, 0, Fraction(1, 2)])
    if rng.random() < 0.4:
        return ConnectedPartition(
            graph,
            lower=least,
            upper=rng.choice([None, share, share * Fraction(3, 2), share * Fraction(3, 2)]),
            parts=rng.choice([k, k, None]),
            capacity=rng.choice([None] * 5 + [4]),
        )
    epsilon = rng.choice([0, "0.3", "0.3", 1])
    if rng.random() < 0.5:
        return BalancedPartition(graph, k + 1, epsilon=epsilon, min_weight=least / 2)
    return BalancedPartition(
        graph,
        k,
        epsilon=epsilon,
        min_weight=least,
        targets=rng.choice([None, [rng.randint(1 if p == 0 else 0, 3) for p in range(k)]]),
        fixed=rng.choice([None, {v: rng.randrange(k) for v in rng.sample(range(n), 2)}]),
        balance=rng.choice([None, None, None, ["size"], ["size", "weight"]]),
    )
