"""Textbook models as a user would write them. `slip` names the one mistake that is planted in each."""

import pulp
from ortools.sat.python import cp_model

from optiproof.models import Model


def weights(problem):
    return dict(problem.graph.nodes(data="weight"))


def labelling_lp(problem, slip=None):
    """`balanced`: a label for each node, and a continuous flag for each cut edge."""
    graph, parts, weight = problem.graph, range(problem.k), weights(problem)
    lp = pulp.LpProblem("labelling", pulp.LpMinimize)
    kind = "Continuous" if slip == "continuous" else "Integer"
    x = {(v, p): lp.add_variable(f"x_{v}_{p}", 0, 1, kind) for v in graph for p in parts}
    cut = {(u, v): lp.add_variable(f"cut_{u}_{v}", 0, 1) for u, v in graph.edges}
    for v in graph:
        held = pulp.lpSum(x[v, p] for p in parts)
        lp += (held >= 1 if slip == "cover" else held <= 1 if slip == "packing" else held == 1), f"place_{v}"
    for p in parts:
        load = pulp.lpSum(float(weight[v]) * x[v, p] for v in graph)
        if not (slip == "last part" and p == parts[-1]):
            lp += load <= float(problem.part_limit) - (slip == "strict"), f"limit_{p}"
        lp += load >= float(problem.min_weight), f"least_{p}"
    for u, v in graph.edges:
        for p in parts[:1] if slip == "one direction" else parts:
            lp += cut[u, v] >= x[u, p] - x[v, p]
    if slip in ("symmetry", "clash"):
        lp += x[0, 0] == 1, "first_node_first"
    if slip == "clash":
        lp += pulp.lpSum(x[v, 0] - x[v, 1] for v in graph) <= 0, "small_part_first"
    total = pulp.lpSum(float(w) * cut[u, v] for u, v, w in graph.edges(data="weight"))
    if slip == "lost constant":  # The cut is all edges less those that are kept.
        total -= float(graph.size("weight"))
    lp += total / 2 if slip == "half" else total
    return lp, x


def labelling(problem, slip=None):
    lp, x = labelling_lp(problem, slip)
    return Model(lp, parts=x)


def apart(problem):
    """It loses the optimum of a path on three nodes, and is right about all that it keeps."""
    lp, x = labelling_lp(problem)
    lp += x[0, 0] == x[2, 0]
    return Model(lp, parts=x)


def labelling_sat(problem, slip=None):
    graph, parts, weight = problem.graph, range(problem.k), weights(problem)
    sat = cp_model.CpModel()
    x = {(v, p): sat.new_bool_var(f"x_{v}_{p}") for v in graph for p in parts}
    cut = {(u, v): sat.new_bool_var(f"cut_{u}_{v}") for u, v in graph.edges}
    for v in graph:
        (sat.add_at_least_one if slip == "cover" else sat.add_exactly_one)(x[v, p] for p in parts)
    for p in parts:
        sat.add_linear_constraint(
            sum(weight[v] * x[v, p] for v in graph), problem.min_weight, problem.part_limit
        ).with_name(f"limit_{p}")
    for u, v in graph.edges:
        for p in parts:
            sat.add(x[u, p] == x[v, p]).only_enforce_if(~cut[u, v])
    if slip == "clash":
        sat.add(x[0, 0] == 1).with_name("first_node_first")
        sat.add(sum(x[v, 0] - x[v, 1] for v in graph) <= 0).with_name("small_part_first")
    total = sum(w * cut[u, v] for u, v, w in graph.edges(data="weight"))
    if slip == "wrong sense":
        sat.maximize(total)
    else:
        sat.minimize(2 * total if slip == "double" else total)
    return Model(sat, parts=x)


def districts(problem, slip=None, big=None):
    """`connected` at least cost, in `parts` parts: each has a root, from which the others get a flow."""
    graph, parts, weight = problem.graph, range(problem.parts), weights(problem)
    big = big or (1 if slip == "small M" else len(graph))
    lp = pulp.LpProblem("districts", pulp.LpMinimize)
    x = {(v, p): lp.add_variable(f"x_{v}_{p}", cat="Binary") for v in graph for p in parts}
    root = {(v, p): lp.add_variable(f"root_{v}_{p}", cat="Binary") for v in graph for p in parts}
    cut = {edge: lp.add_variable(f"cut_{edge[0]}_{edge[1]}", cat="Binary") for edge in graph.edges}
    flow = {(u, v): lp.add_variable(f"flow_{u}_{v}", 0) for u in graph for v in graph[u]}
    for p in parts:
        lp += pulp.lpSum(root[v, p] for v in graph) == 1, f"one_root_{p}"
        load = pulp.lpSum(weight[v] * x[v, p] for v in graph)
        lp += load >= problem.lower, f"lower_{p}"
        if problem.upper is not None:
            lp += load <= problem.upper, f"upper_{p}"
    for v in graph:
        lp += pulp.lpSum(x[v, p] for p in parts) == 1, f"place_{v}"
        for p in parts:
            lp += root[v, p] <= x[v, p]
        gain = pulp.lpSum(flow[u, v] - (slip != "no balance") * flow[v, u] for u in graph[v])
        lp += gain >= 1 - (len(graph) + big) * pulp.lpSum(root[v, p] for p in parts), f"fed_{v}"
    for u, v in graph.edges:
        lp += flow[u, v] + flow[v, u] <= big * (1 - cut[u, v]), f"pipe_{u}_{v}"
        for p in parts:
            lp += cut[u, v] >= x[u, p] - x[v, p]
    lp += pulp.lpSum(w * cut[u, v] for u, v, w in graph.edges(data="weight"))
    return Model(lp, parts=x)


def median(problem, slip=None):
    """`median-path` on a connected graph, with the depths of Miller, Tucker and Zemlin against subtours."""
    import networkx as nx

    graph, n = problem.graph, len(problem.graph)
    distance = dict(nx.all_pairs_dijkstra_path_length(graph))
    lp = pulp.LpProblem("median", pulp.LpMinimize)
    arc = {(u, v): lp.add_variable(f"arc_{u}_{v}", cat="Binary") for u in graph for v in graph[u]}
    on = {v: lp.add_variable(f"on_{v}", cat="Binary") for v in graph}
    depth = {v: lp.add_variable(f"depth_{v}") for v in graph}
    serve = {(v, u): lp.add_variable(f"serve_{v}_{u}", 0) for v in graph for u in graph}
    lp += pulp.lpSum(arc.values()) == pulp.lpSum(on.values()) - 1
    for v in graph:
        lp += pulp.lpSum(arc[u, v] for u in graph[v]) <= on[v]
        lp += pulp.lpSum(arc[v, u] for u in graph[v]) <= on[v]
        lp += pulp.lpSum(serve[v, u] for u in graph) == 1
        for u in graph:
            lp += serve[v, u] <= on[u]
    for u, v in () if slip == "subtours" else arc:
        lp += depth[v] >= depth[u] + 1 - n * (1 - arc[u, v])
    if problem.ends is not None:
        first, last = problem.ends
        lp += on[first] + on[last] == 2
        lp += pulp.lpSum([*(arc[u, first] for u in graph[first]), *(arc[last, u] for u in graph[last])]) == 0
    lp += pulp.lpSum(
        float(w * distance[v][u]) * serve[v, u] for v, w in weights(problem).items() for u in graph
    )
    return Model(lp, nodes=on, edges=arc)
