"""A rival's solution can arrive at any moment. No method may then prove anything false.

A method learns of it only by reading the run. So a solution that is injected before each read in turn, and at
each checkpoint, meets every interleaving. Every method in a portfolio is tested, without being listed here.
"""

import os
import random
import threading
from contextlib import suppress

import networkx as nx
import pytest

from optiproof.instances import (
    ArcFlags,
    BalancedPartition,
    ConnectedPartition,
    MedianPath,
    NotApplicable,
    ShortestPathDiscovery,
)
from optiproof.instances.problems import BUILT_IN
from optiproof.instances.support.clock import Deadline, TimeUp
from optiproof.models import solve
from optiproof.models.catalogue import methods
from optiproof.models.connected import part_enumeration
from optiproof.models.portfolio import Method
from optiproof.models.run import Run, Settings
from optiproof.models.spd import distance_search

LONG = os.environ.get("OPTIPROOF_PROFILE") == "long"
MOMENTS = {"read": 200 if LONG else 20, "checkpoint": 200 if LONG else 2}
"""How many moments of each kind are tried: the first ones, and as many again at random."""
_READS = {"value", "incumbent", "incumbent_and_value", "closed"}


class Raced(Run):
    """A run that gets `gift` from a rival just before the given moment, such as ("read", 3)."""

    def __init__(self, problem, settings, moment=None, gift=None):
        super().__init__(problem, "raced", settings)
        self.moment, self.gift, self.counts = moment, gift, dict.fromkeys(MOMENTS, 0)
        self._lock, self.thread = threading.RLock(), threading.get_ident()
        self.deadline = Watched(self)
        self.armed = True

    def __getattribute__(self, name):
        if name in _READS and object.__getattribute__(self, "__dict__").get("armed"):
            self.passes("read")
        return object.__getattribute__(self, name)

    def passes(self, kind):
        if threading.get_ident() == self.thread and not self._lock._is_owned():
            self.counts[kind] += 1
            if self.moment == (kind, self.counts[kind]):
                self.adopt(*self.gift)


class Watched(Deadline):
    def __init__(self, run):
        super().__init__(120)
        self.run = run

    @property
    def remaining(self):
        self.run.passes("checkpoint")
        return super().remaining


def graph(seed, n, m, node_weights=(1,), edge_weights=(1, 2, 3, 7)):
    chooser = random.Random(seed)
    found = nx.path_graph(n)
    found.add_edges_from(chooser.sample(sorted(nx.non_edges(found)), m - n + 1))
    nx.set_node_attributes(found, {v: chooser.choice(node_weights) for v in found}, "weight")
    nx.set_edge_attributes(found, {edge: chooser.choice(edge_weights) for edge in found.edges}, "weight")
    return found


def instances(seed):
    return [
        BalancedPartition(graph(seed, 7, 11, node_weights=(2, 2, 3)), k=3, epsilon="1/5"),
        ArcFlags(graph(seed, 5, 6), k=2, objective="total"),
        ArcFlags(graph(seed, 5, 6), k=2),
        ShortestPathDiscovery(graph(seed, 5, 9), source=0, target=4, alpha="3/2"),
        ConnectedPartition(graph(seed, 6, 8), lower=1, upper=3),
        ConnectedPartition(graph(seed, 6, 8), parts=2, lower=2),
        ConnectedPartition(graph(seed, 6, 7, node_weights=(1, 2, 3)), upper=5, objective="min-parts"),
        MedianPath(spider(seed)),
    ]


def spider(seed):
    found = graph(seed, 4, 5)
    found.add_weighted_edges_from((v, v + 4, v + 1) for v in range(4))
    return found


def gifts(problem):
    """The optimum; and the second best and the best solution, each with its value."""
    by_value = {}
    for candidate in problem.candidates():
        if (found := problem.evaluate(candidate)).valid:
            by_value.setdefault(found.value, candidate)
    values = sorted(by_value, reverse=problem.maximise)
    return values[0], [(by_value[value], value) for value in values[1::-1]]


def race(method, problem, settings, *injection):
    run = Raced(problem, settings, *injection)
    with suppress(TimeUp), run.deadline.enforced():
        method.function(problem, run)
    run.armed = False
    return run


def assert_sound(method, problem, settings=Settings()):  # noqa: B008
    optimum, solutions = gifts(problem)
    assert optimum == solve(problem, method="brute").value
    alone = race(method, problem, settings)
    for kind, count in alone.counts.items():
        first = MOMENTS[kind]
        later = range(first + 1, count + 1)
        for at in [*range(1, min(first, count) + 1), *random.Random(0).sample(later, min(first, len(later)))]:
            for gift in solutions if LONG else [solutions[0 if at % 3 else -1]]:
                run = race(method, problem, settings, (kind, at), gift)
                assert not run.infeasible
                assert run.bound is None or not problem.better(optimum, run.bound), (kind, at, problem)
                assert run.closed or not alone.closed, (kind, at, problem)


METHODS = [
    (kind, method)
    for kind in BUILT_IN.values()
    for method in methods(kind).values()
    if isinstance(method, Method)
]


@pytest.mark.parametrize(("kind", "method"), METHODS, ids=lambda given: given.name)
def test_a_solution_at_any_moment_leaves_every_bound_true(kind, method):
    taken = 0
    for seed in range(5 if LONG else 1):
        for problem in instances(seed):
            if type(problem) is kind and (LONG or not taken or method.name not in ("cpsat", "ilp")):
                with suppress(NotApplicable):
                    assert_sound(method, problem)
                    taken += 1
    assert taken, "add an instance that this method takes"


def test_a_method_that_reads_the_incumbent_twice_is_caught():
    def racy(problem, run):
        if run.incumbent is None and run.value is not None:
            run.prove_none_better(run.value)

    with pytest.raises(AssertionError, match="'read', 2"):
        assert_sound(Method("racy", racy, ""), instances(0)[0])


def test_the_branches_that_only_larger_instances_take(monkeypatch):
    monkeypatch.setattr(part_enumeration, "is_small", lambda problem: False)
    monkeypatch.setattr(distance_search, "SMALL", 0)
    monkeypatch.setattr("optiproof.models.arcflags.cell_search._suits_columns", lambda problem: True)
    # With no node limit left, the search without edges starts at once.
    monkeypatch.setattr("optiproof.models.flow_search.branch_and_bound._NODE_LIMIT", 0)
    for kind, method in METHODS:
        if method.name == "search":
            assert_sound(method, next(problem for problem in instances(0) if type(problem) is kind))


def test_a_second_witness_that_descends():
    method = next(method for kind, method in METHODS if (kind, method.name) == (BalancedPartition, "cpsat"))
    assert_sound(method, instances(0)[0], Settings(descend=True))
