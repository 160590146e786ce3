"""Statements that fail as printed or as we read them. Each check changes one rule of a variant that holds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ....instances.graphs.network import Network
from ....instances.problems.connected import ConnectedPartition
from ..claim import Claim
from . import checks, printed
from .cases import ABOUT, CACTI, TREES, near_a_partition
from .checks import count_by, for_each_set, least_y_by, optimal, size_by

_erratum = partial(Claim, expected="refuted")
_ON_TREES, _ON_CACTI = f"trees of up to 9 nodes {ABOUT}", f"cacti of up to 10 nodes {ABOUT}"
_EDGE, _TRIANGLE = [(0, 1)], [(0, 1), (1, 2), (0, 2)]


def _example(
    weights: Sequence[int],
    edges: Sequence[tuple[int, int]],
    *,
    costs: Sequence[int] | None = None,
    sizes: tuple[int, ...] | None = None,
    **options: Any,
) -> Callable[[], list[ConnectedPartition]]:
    def build() -> list[ConnectedPartition]:
        network = replace(
            Network.of(len(weights), edges, node_weights=weights, edge_weights=costs), node_sizes=sizes
        )
        usual: dict[str, Any] = {"objective": "min-parts", "node_size": sizes and "size"}
        return [ConnectedPartition(network, **usual | options)]

    return build


def _equation_3(problem: ConnectedPartition) -> printed.Rules:
    def bare(v: int) -> printed.Entry:
        return problem.network.node_weights[v], 0

    return replace(printed.simple_rules(problem), bare=bare)


_BEYOND_U = _example([1, 1, 1, 1], [(0, 1), (0, 2), (1, 3)], upper=2)
_SUBSET_SUMS = _example(
    [1] * 7,
    [(0, 1), (1, 2), (2, 3), (0, 4), (4, 5), (5, 6)],
    costs=[1, 0, 3, 2, 0, 3],
    weigh="edges",
    lower=3,
    upper=3,
)

CLAIMS = (
    _erratum(
        id="cactus/equation-3",
        fault="misprint",
        statement="Algorithm 2 is right when a node of a cycle with nothing else attached starts as (w(v), "
        "0).",
        domain=_ON_CACTI,
        cases=near_a_partition(CACTI),
        examples=_example([1, 1, 1], _TRIANGLE, upper=1, parts=3),
        check=optimal(count_by(_equation_3)),
        remark="A triangle of unit weights with u = 1 has 3 parts, and the rule counts 1. The start is "
        "(w(v), 1).",
    ),
    _erratum(
        id="cactus/lemma-4",
        fault="substance",
        statement="Both ends of each interval of I(v,i) are in S(v,i), and the weights between are "
        "d-consecutive.",
        domain=_ON_CACTI,
        cases=near_a_partition(CACTI),
        check=for_each_set(checks.are_runs),
        examples=_BEYOND_U,
        remark="On a path of 4 unit nodes, rooted at the second, with l = 0 and u = 2, I holds ([2, 3], 2), "
        "and 3 is in no S. Equation 5 tests only an interval's left end against u, so only that end is sure "
        "to be in S.",
    ),
    _erratum(
        id="cactus/lemma-6",
        fault="substance",
        statement="I(v,i) equals I(S(v,i)).",
        domain=_ON_CACTI,
        cases=near_a_partition(CACTI),
        check=for_each_set(checks.are_the_maximal_runs),
        examples=_BEYOND_U,
        remark="It fails with Lemma 4, on the same tree. The algorithm needs only cactus/lemma-6-mended, "
        "so Theorem 2 stands.",
    ),
    _erratum(
        id="cactus/edge-weights",
        fault="reading",
        statement="Algorithm 2 works for parts weighed by their edges once a merge adds the edge's weight.",
        domain=_ON_CACTI,
        cases=near_a_partition(CACTI, by_edges=True),
        examples=_example([1, 1, 1], _TRIANGLE, weigh="edges", upper=2, parts=1),
        check=optimal(count_by(printed.simple_rules)),
        remark="No configuration holds the edge that it opens, so a whole triangle of unit edges passes u = "
        "2. A cycle that is not cut needs a case of its own. The paper says only that its algorithms work "
        "analogously for edge weights; the rule tried here is ours.",
    ),
    _erratum(
        id="cactus/lemma-7-edge-weights",
        fault="reading",
        statement="With parts weighed by their edges there are still at most k intervals with count k.",
        domain=_ON_TREES,
        cases=near_a_partition(TREES, by_edges=True),
        check=checks.are_few_by_edges,
        examples=_SUBSET_SUMS,
        remark="Two legs with the edge weights 1, 0, 3 and 2, 0, 3, and l = u = 3, leave 4 intervals with "
        "count 3. More legs give every subset sum, so this variant is NP-hard on trees and its DP is "
        "pseudopolynomial. The paper does not state Lemma 7 for edge weights; we carried it over.",
    ),
    _erratum(
        id="cactus/one-cost-for-each-weight",
        fault="substance",
        statement="Section 5.1 gives the cheapest partition of a cactus when it keeps one least cost for "
        "each weight x.",
        domain=_ON_CACTI,
        cases=near_a_partition(CACTI, objectives=("min-cost",), counted=False),
        examples=_example(
            [3] * 4, [(0, 1), (0, 2), (1, 2), (2, 3)], costs=[4, 5, 5, 6], upper=9, objective="min-cost"
        ),
        check=optimal(least_y_by(partial(printed.cost_rules, for_each_b=False))),
        remark="With the edges 0-1:4, 0-2:5, 1-2:5 and 2-3:6, node weights 3 and u = 9, the rule gives 9 and "
        "the optimum is 6. An entry with a cut in the cycle (b = 1) displaces one without, before it has "
        "paid for the opened edge. One least cost for each (x, b) mends it, and Theorem 5 stands.",
    ),
    _erratum(
        id="cactus/size-merge-count",
        fault="misprint",
        statement="Section 5.2 solves MinMax when a merge has k1 + k2 parts.",
        domain=_ON_TREES,
        cases=near_a_partition(TREES, objectives=("min-max",), sized=True),
        examples=_example([1, 1], _EDGE, sizes=(1, 1), parts=1, objective="min-max"),
        check=optimal(size_by(shared=0)),
        remark="One edge is one part, but the rule counts 2 and finds no 1-partition. It is k1 + k2 - 1.",
    ),
    _erratum(
        id="cactus/heaviest-merge-count",
        fault="misprint",
        statement="Section 5.2's special case solves MinMax when a merge has k1 + k2 parts.",
        domain=_ON_TREES,
        cases=near_a_partition(TREES, objectives=("min-max",)),
        examples=_example([1, 1], _EDGE, parts=1, objective="min-max"),
        check=optimal(least_y_by(partial(printed.heaviest_rules, shared=0))),
        remark="The same slip as cactus/size-merge-count, with the same counterexample.",
    ),
    _erratum(
        id="cactus/max-min-smallest-y",
        fault="misprint",
        statement="Section 5.2 solves MaxMin when it keeps the smallest y for each x and k.",
        domain=_ON_TREES,
        cases=near_a_partition(TREES, objectives=("max-min",), sized=True),
        check=optimal(size_by(keep=min)),
        examples=_example([1, 0, 1], [(0, 1), (1, 2)], sizes=(1, 1, 2), parts=2, objective="max-min"),
        remark="A path with the weights 1, 0, 1 and the sizes 1, 1, 2 has two parts of size 2, and the rule "
        "finds only 1. MaxMin must keep the largest y.",
    ),
    _erratum(
        id="cactus/capacity-start",
        fault="misprint",
        statement="Section 5.3 gives the fewest parts when a node starts as (w(v), 0, 0).",
        domain=_ON_TREES,
        cases=near_a_partition(TREES, counted=False, capacity=True),
        examples=_example([1], [], capacity=0),
        check=optimal(count_by(partial(printed.capacity_rules, count=0))),
        remark="One node is one part, and the rule counts 0. The start is (w(v), 0, 1).",
    ),
    _erratum(
        id="cactus/capacity-tested-twice",
        fault="misprint",
        statement="Section 5.3 gives the fewest parts when a cut tests y2 + c twice and y1 + c never.",
        domain=_ON_TREES,
        cases=near_a_partition(TREES, counted=False, capacity=True),
        examples=_example([1, 1, 1], [(0, 1), (0, 2)], upper=1, capacity=1),
        check=optimal(count_by(partial(printed.capacity_rules, tests_parent=False))),
        remark="A path of 3 unit nodes, rooted in the middle, with u = 1 and capacity 1 has no partition, "
        "but the rule accepts 3 parts with 2 cut edges at the middle one. One test must be y1 + c.",
    ),
)
