import subprocess
import sys

import networkx as nx
import pytest

from optiproof.instances import BalancedPartition, Evaluation, InputError, option
from optiproof.models import solve
from optiproof.verify import Certificate, check


def test_a_subclass_keeps_its_parents_methods():
    class Renamed(BalancedPartition):
        name = "renamed"

    assert solve(Renamed(nx.path_graph(4), k=2)).method == "table"


def test_a_changed_definition_is_not_solved_by_the_parents_models():
    class MostCut(BalancedPartition):
        def evaluate(self, solution):
            found = super().evaluate(solution)
            return Evaluation(self.network.m - found.value, found.violations)

    result = solve(MostCut(nx.path_graph(4), k=2))
    assert (result.method, result.value) == ("brute", 0)


def test_a_subclass_that_only_adds_is_saved_as_its_parent():
    class Halves(BalancedPartition):
        def __init__(self, graph, **options):
            super().__init__(graph, **options | {"k": 2})

        def degrees(self):
            return dict(self.graph.degree)

    graph = nx.path_graph(4)
    saved = Certificate.of(solve(Halves(graph))).to_json()
    assert saved == Certificate.of(solve(BalancedPartition(graph, k=2))).to_json()
    assert check(saved).optimality == check(saved, problem=Halves).optimality == "recorded"


class Roomy:
    part_limit = 4


class WithOption(BalancedPartition):
    colour: int = option(converter=int, default=0)


class WithMixin(Roomy, BalancedPartition):
    pass


class Impostor(WithMixin):
    name = "balanced"


@pytest.mark.parametrize("kind", [WithOption, WithMixin, Impostor])
def test_a_subclass_that_redefines_is_never_checked_as_its_parent(kind):
    saved = Certificate.of(solve(kind(nx.path_graph(4), k=2))).to_json()
    assert check(saved, problem=kind).valid
    with pytest.raises(InputError, match="not built in"):
        check(saved)


def test_start_up_loads_no_solver_or_compiler():
    script = (
        "import sys; from optiproof.cli import application; application();"
        "print(*{'numpy', 'numba', 'ortools', 'pulp', 'highspy', 'hypothesis'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []
