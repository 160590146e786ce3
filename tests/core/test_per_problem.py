import subprocess
import sys

import networkx as nx

from optiproof.instances import BalancedPartition, Evaluation
from optiproof.models import solve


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


def test_start_up_loads_no_solver_or_compiler():
    script = (
        "import sys; from optiproof.cli import application; application();"
        "print(*{'numpy', 'numba', 'ortools', 'pulp', 'highspy', 'hypothesis'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []
