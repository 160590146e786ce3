"""The statements of the paper that hold."""

from typing import Any

from ....heuristics.connected.dynamic import cactus_dp, interval_dp, simple_dp
from ..claim import Claim
from . import checks, printed
from .cases import ABOUT, CACTI, SMALL_CACTI, near_a_partition, seeded, window_in_a_gap
from .checks import count_by, for_each_set, least_y_by, optimal, size_by, value_of

_DOMAIN = f"cacti of up to 10 nodes {ABOUT}"
_BOTH = f"{_DOMAIN}; the printed rules and our DP"
_TIME = "the running time"
_BY_INTERVALS = count_by(printed.interval_rules, high=1)


def _cases(graphs: Any = CACTI, *, gap: bool = False, **features: Any) -> dict[str, Any]:
    """The drawn cases of a claim, and the fixed ones that go first."""
    parts = 3 if features.get("counted", True) else None
    return {
        "examples": lambda: [*([window_in_a_gap(parts)] if gap else []), *seeded(**features)],
        "cases": near_a_partition(graphs, **features),
    }


_COUNTED = _cases(gap=True)

CLAIMS = (
    Claim(
        id="cactus/lemma-1",
        statement="Every connected partition of a cycle of m nodes lies in one of its first m - 1 "
        "configurations.",
        domain="every partition of the cycles of 3 to 8 nodes",
        cases=checks.cycle_partitions,
        check=checks.lies_in_a_configuration,
    ),
    Claim(
        id="cactus/lemma-2",
        statement="Each set of Algorithm 2 holds (x, k) exactly if its subgraph has such an extendable "
        "partition.",
        domain=f"cacti of up to 7 nodes {ABOUT}; Equation 3 with the count 1",
        cases=near_a_partition(SMALL_CACTI),
        check=checks.sets_are_the_extendable_partitions,
    ),
    Claim(
        id="cactus/theorem-1",
        statement="Algorithm 2 decides whether a cactus has a p-(l,u)-partition.",
        domain=_BOTH,
        untested=_TIME,
        **_COUNTED,
        check=optimal(count_by(printed.simple_rules), value_of(simple_dp)),
    ),
    Claim(
        id="cactus/lemma-3",
        statement="Each (x, k) of S(v,i) lies in an interval of I(v,i) with the same k.",
        domain=_DOMAIN,
        **_COUNTED,
        check=for_each_set(checks.covers),
    ),
    Claim(
        id="cactus/lemma-5",
        statement="There is a p-(l,u)-partition exactly if an interval of I(S(r)) with count p meets [l, u].",
        domain=_DOMAIN,
        **_COUNTED,
        check=optimal(checks.root_decides),
    ),
    Claim(
        id="cactus/lemma-6-mended",
        statement="Each interval of I(v,i) begins at a weight of S(v,i), and for each k the two sets can be "
        "completed to a weight in [l, u] by the same further weights.",
        domain=_DOMAIN,
        **_COUNTED,
        check=for_each_set(checks.extend_alike),
    ),
    Claim(
        id="cactus/lemma-7",
        statement="I(S(v,i)) has at most k intervals with count k, and so has I(v,i).",
        domain=_DOMAIN,
        **_COUNTED,
        check=for_each_set(checks.are_few),
    ),
    Claim(
        id="cactus/theorem-2",
        statement="Algorithm 3 decides whether a cactus has a p-(l,u)-partition.",
        domain=f"{_DOMAIN}; the printed rules",
        untested=_TIME,
        **_COUNTED,
        check=optimal(_BY_INTERVALS),
    ),
    Claim(
        id="cactus/lemma-8",
        statement="If a sum of two merged intervals meets [l, u] with the first narrowed to one of its "
        "members, the second can be narrowed too.",
        domain="two sets of up to 4 interfering intervals, with d up to 4",
        cases=checks.interfering_families(),
        check=checks.narrowing_goes_on,
    ),
    Claim(
        id="cactus/theorem-3",
        statement="Backtracking through the intervals gives a p-(l,u)-partition whenever there is one.",
        domain=f"{_DOMAIN}; our DP",
        untested=_TIME,
        **_COUNTED,
        check=optimal(value_of(interval_dp)),
    ),
    Claim(
        id="cactus/theorem-4",
        statement="Algorithm 3 with p = n gives the fewest and the most parts.",
        domain=_BOTH,
        untested=_TIME,
        **_cases(gap=True, objectives=("min-parts", "max-parts"), counted=False),
        check=optimal(_BY_INTERVALS, value_of(interval_dp), value_of(simple_dp)),
    ),
    Claim(
        id="cactus/theorem-5",
        statement="Section 5.1 gives the cheapest (l,u)-partition, if it keeps a least cost for each (x, b).",
        domain=_BOTH,
        untested=_TIME,
        **_cases(objectives=("min-cost",), counted=False),
        check=optimal(least_y_by(printed.cost_rules), value_of(interval_dp), value_of(simple_dp)),
    ),
    Claim(
        id="cactus/theorem-5-counted",
        statement="With a count in each entry, section 5.1 gives the cheapest p-(l,u)-partition.",
        domain=f"{_DOMAIN}; our DP",
        **_cases(objectives=("min-cost",)),
        check=optimal(value_of(interval_dp), value_of(simple_dp)),
    ),
    Claim(
        id="cactus/theorem-6",
        statement="Section 5.2 solves MinMax and MaxMin, if merges count k1 + k2 - 1 and MaxMin keeps the "
        "largest y.",
        domain=f"{_DOMAIN}, most of up to 7 nodes; the mended rules and our DP",
        untested=_TIME,
        **_cases(SMALL_CACTI, objectives=("min-max", "max-min"), sized=None),
        check=optimal(size_by(), value_of(cactus_dp)),
    ),
    Claim(
        id="cactus/heaviest-part",
        statement="Where size is weight, carrying the heaviest part solves MinMax, if merges count k1 + k2 "
        "- 1.",
        domain=_BOTH,
        untested=_TIME,
        **_cases(objectives=("min-max",)),
        check=optimal(least_y_by(printed.heaviest_rules), value_of(interval_dp)),
    ),
    Claim(
        id="cactus/theorem-7",
        statement="Section 5.3 gives the fewest parts under a capacity, if counts start at 1 and a cut "
        "tests both sides.",
        domain=f"{_DOMAIN}; the mended rules and our DP",
        untested=_TIME,
        **_cases(counted=False, capacity=True),
        check=optimal(count_by(printed.capacity_rules), value_of(simple_dp)),
    ),
    Claim(
        id="cactus/edge-weights-mended",
        statement="The DPs solve the problems with parts weighed by their edges, if an uncut cycle counts "
        "every edge.",
        domain=f"{_DOMAIN}; our DP",
        **_cases(objectives=("min-parts", "max-parts"), counted=None, by_edges=True),
        check=optimal(value_of(interval_dp), value_of(simple_dp)),
    ),
)
