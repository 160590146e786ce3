from dataclasses import replace

import networkx as nx
import pytest

from optiproof.instances import InputError
from optiproof.instances.generators.balanced import degree_five_tree, degree_seven_tree, diameter_four_tree
from optiproof.instances.generators.three_partition import ThreePartition
from optiproof.models import solve
from optiproof.verify.claims.balanced import hardness

SOLVABLE = [4, 4, 4, 4, 5, 5]
BUILDERS = [diameter_four_tree, degree_seven_tree, degree_five_tree]


@pytest.mark.parametrize(
    ("build", "measure", "most"),
    [
        (diameter_four_tree, nx.diameter, 4),
        (degree_seven_tree, lambda tree: max(dict(tree.degree).values()), 7),
        (degree_five_tree, lambda tree: max(dict(tree.degree).values()), 5),
    ],
)
def test_each_tree_has_the_shape_of_its_theorem(build, measure, most):
    problem = build(SOLVABLE).problem
    assert nx.is_tree(problem.graph)
    assert measure(problem.graph) == most
    assert problem.k * problem.part_limit == problem.network.n


@pytest.mark.parametrize("build", BUILDERS)
def test_a_solution_gives_a_partition_at_the_threshold(build):
    reduction = build(SOLVABLE)
    found = reduction.problem.evaluate(reduction.witness(ThreePartition.of(SOLVABLE).solve()))
    assert found.valid
    assert reduction.threshold - 2 <= found.value <= reduction.threshold
    with pytest.raises(InputError, match="do not add up"):
        reduction.witness([(0, 1, 2), (3, 4, 5)])


def test_a_model_confirms_the_threshold_of_the_smallest_spiders():
    reduction = degree_five_tree([4, 4, 4])
    assert solve(reduction.problem, method="cpsat").value == reduction.threshold


def test_the_check_of_the_lemmas_can_fail():
    # Lemma 7 is about the other tree: here one edge beside a link does the link's work.
    assert not hardness._links_are_cheapest(degree_five_tree([4, 4, 4]), link=2, other=1)
    reduction = degree_five_tree([4, 4, 4])
    looser = replace(reduction, problem=reduction.problem.replace(epsilon="1/12"))
    assert not hardness._links_are_cheapest(looser, link=7, other=6)


def test_bad_sources_are_refused():
    with pytest.raises(InputError, match="at least the number of weights"):
        diameter_four_tree(SOLVABLE, gap=5)
    with pytest.raises(InputError, match="above the limit"):
        degree_seven_tree([10**9] * 3)
    with pytest.raises(InputError, match="multiple of 3"):
        degree_five_tree([4, 4])
