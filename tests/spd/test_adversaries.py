import os
from fractions import Fraction
from itertools import combinations

import pytest

from optiproof.heuristics.spd import HiddenEdgeAdversary, StarAdversary, bidirectional, greedy
from optiproof.instances import EdgeSet, InputError
from optiproof.models import solve


@pytest.mark.skipif(os.environ.get("OPTIPROOF_PROFILE") != "long", reason="takes half a minute")
@pytest.mark.parametrize(
    ("kind", "alpha", "ratio"),
    [(StarAdversary, 1, Fraction(9, 5)), (HiddenEdgeAdversary, Fraction(3, 2), Fraction(12, 7))],
)
def test_every_order_of_queries_on_six_nodes(kind, alpha, ratio):
    """A state is the set of edges asked and the short edge. It is set in place, as replays take too long."""
    adversary, edges = kind(6, alpha=alpha), set(combinations(range(6), 2))
    groups, instances, ratios = [set(group) for group in adversary._unasked], {}, []

    def resume(asked, short):
        adversary._unasked, adversary._short = [group - asked for group in groups], short

    states = {(frozenset(), None)}
    while states:
        following = set()
        for asked, short in states:
            resume(asked, short)
            if (hidden := short or max(adversary._unasked[0])) not in instances:
                instances[hidden] = solve(adversary.instance())
            if instances[hidden].problem.evaluate(EdgeSet(tuple(asked))).valid:
                ratios.append(Fraction(len(asked), instances[hidden].value))
                continue
            for edge in edges - asked:
                resume(asked, short)
                adversary._reply(*edge)
                following.add((asked | {edge}, adversary._short))
        states = following
    assert min(ratios) == ratio


@pytest.mark.parametrize("algorithm", [bidirectional, greedy])
@pytest.mark.parametrize("kind", [StarAdversary, HiddenEdgeAdversary])
def test_an_algorithm_repeats_its_queries_on_the_instance(kind, algorithm):
    adversary = kind(14)
    found = algorithm(adversary)
    assert algorithm(adversary.instance().oracle()).edges == found.edges


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: StarAdversary(1), "at least 2"),
        (lambda: StarAdversary(4.0), "whole number"),
        (lambda: HiddenEdgeAdversary(2), "at least 3"),
        (lambda: HiddenEdgeAdversary(5, alpha=1), "alpha above 1"),
    ],
)
def test_bad_arguments_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
