"""A user's problem, with a wrong algorithm and a wrong model. The files beside this one came from them."""

from ortools.sat.python import cp_model

from optiproof.instances import Invalid, define
from optiproof.models import Model


@define(answer="nodes")
def vertex_cover(graph, chosen):
    for u, v in graph.edges:
        if u not in chosen and v not in chosen:
            raise Invalid(f"edge {u}-{v} is uncovered")
    return len(chosen)


def every_end(problem):
    return {node for edge in problem.graph.edges for node in edge}


def one_end_only(problem):
    sat = cp_model.CpModel()
    x = {v: sat.new_bool_var(f"x{v}") for v in problem.graph}
    for u, v in problem.graph.edges:
        sat.add(x[u] + x[v] == 1)
    sat.minimize(sum(x.values()))
    return Model(sat, nodes=x)
