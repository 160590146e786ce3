"""Every result reads well: as text, in a notebook, and as a picture."""

import re
from functools import cache
from types import SimpleNamespace

import networkx as nx
import pytest
from matplotlib.figure import Figure

from optiproof.instances import BalancedPartition, ConnectedPartition, NotApplicable
from optiproof.models import count_solutions, decompose_polygon, part_counts, solutions, solve
from optiproof.verify import Certificate, Claim, certify, check, compare, draw, falsify, strategies

PATH = BalancedPartition(nx.path_graph(4), k=2)
POINT = BalancedPartition(nx.empty_graph(1), k=1)


@cache
def refuted():
    return falsify(lambda problem: [], strategies.balanced_problems(k=2), isolate=False)


def claim(holds):
    graphs = [nx.path_graph(2)]
    return Claim(
        id="a/b", statement="It is so.", domain="an edge", cases=lambda: graphs, check=lambda g: holds
    )


RESULTS = {
    "solve": lambda: solve(POINT),
    "certify": lambda: certify(PATH, [0, 1, 0, 1]),
    "certificate": lambda: Certificate.of(certify(PATH, [0, 1, 0, 1])),
    "check": lambda: check(Certificate.of(certify(PATH, [[0, 1]]))),
    "count": lambda: count_solutions(POINT),
    "enumerate": lambda: solutions(PATH),
    "part-counts": lambda: part_counts(ConnectedPartition(nx.path_graph(3), upper=2)),
    "decompose": lambda: decompose_polygon([(0, 0), (8, 0), (8, 2), (0, 2)], lower=1, upper=16),
    "falsify": refuted,
    "counterexample": lambda: refuted().counterexample,
    "claim": lambda: claim(False).run(),
    "compare": lambda: compare(["tree-dp"], [POINT], isolate=False),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_shows_its_summary_and_can_be_drawn(name):
    result, shown = RESULTS[name](), []
    result._repr_pretty_(SimpleNamespace(text=shown.append), False)
    assert shown == [str(result)]
    assert repr(result) == f"<{type(result).__name__} {str(result).splitlines()[0]}>"
    assert not re.search(r"(?<![\d,.])1 (node|edge|case|solution|instance|piece)s|value none", str(result))
    ax = Figure().subplots()
    assert draw(result, ax=ax) is ax
    assert any(own.get_title() and (own.collections or own.lines) for own in ax.figure.axes)


def test_drawing_a_listing_uses_nothing_up():
    listed = solutions(PATH, best=3)
    draw(listed, ax=Figure().subplots())
    assert ([found.value for found in listed], listed.count) == ([1, 2, 3], 3)


def test_a_claim_that_held_has_no_picture():
    with pytest.raises(NotApplicable, match="no counterexample"):
        draw(claim(True).run(), ax=Figure().subplots())
