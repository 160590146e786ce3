"""A second checker for the tree proofs of `balanced` and `connected`.

It was written from docs/tree-proofs.md without sight of the product's checker, and shares no code with it.
Where the two disagree, one of them or the page is wrong. It is plain rather than fast, and sets no limits.
"""

import base64
import gzip
import io
import json
import re
import zlib
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, gcd, lcm


class Rejected(Exception):
    """The proof breaks a rule of the page."""


def accepts(document: dict) -> bool:
    """Whether the proof in a parsed certificate shows its bound, or that it is infeasible."""
    try:
        check(document)
    except Rejected:
        return False
    return True


def require(condition):
    if not condition:
        raise Rejected


class Steps:
    """The unpacked proof, read from front to back."""

    def __init__(self, proof, problem):
        require(isinstance(proof, dict) and problem in ("balanced", "connected"))
        header = [proof.get(key) for key in ("encoding", "version", "format")]
        require(header == [problem, 1, "tree+gzip+base64"])
        try:
            self.stream = io.BytesIO(gzip.decompress(base64.b64decode(proof["data"], validate=True)))
        except (KeyError, TypeError, ValueError, OSError, EOFError, zlib.error) as error:
            raise Rejected from error

    def line(self):
        text = self.stream.readline()
        require(re.fullmatch(rb"[a-z]+( -?[0-9]{1,4000})*\n", text))
        word, *numbers = text.decode().split()
        return word, [int(number) for number in numbers]

    def data(self, size):
        data = self.stream.read(size)
        require(len(data) == size)
        return data

    def edge_set(self, edges):
        data = self.data((len(edges) + 7) // 8)
        return [edge for e, edge in enumerate(edges) if data[e // 8] >> (7 - e % 8) & 1]


@dataclass
class Case:
    """A claim in whole numbers: no partition within these limits cuts at most `goal`."""

    weight: list[int]
    cost: dict[tuple[int, int], int]  # in the order of the edges' numbers
    low: list[int]
    high: list[int]
    fixed: list[tuple[int, int]]
    connected: bool
    goal: int

    def weight_of(self, nodes):
        return sum(self.weight[v] for v in nodes)


def check(document):
    instance = document["instance"]
    steps = Steps(document.get("proof"), instance["problem"])
    for case in cases(document):
        word, numbers = steps.line()
        if word == "packing" and len(numbers) == 4:
            packing(case, steps, *numbers)
            break
        require(word == "split" and len(numbers) == 2)
        split(case, steps, *numbers)
    require(not steps.stream.read(1))


# The cases


def in_units(numbers):
    """The unit of the numbers, and each as a multiple of it."""
    numbers = [Fraction(x) for x in numbers]
    unit = Fraction(gcd(*(x.numerator for x in numbers)), lcm(*(x.denominator for x in numbers))) or 1
    return unit, [int(x / unit) for x in numbers]


def cases(document):
    instance = document["instance"]
    given = instance["options"] | (document.get("against") or {})
    options = {name: value for name, value in given.items() if value is not None}
    number = {json.dumps(node["id"]): v for v, node in enumerate(instance["nodes"])}
    edges = sorted(
        (tuple(sorted(number[json.dumps(edge[end])] for end in ("source", "target"))), edge["weight"])
        for edge in instance["edges"]
    )
    if document["status"] == "infeasible":
        costs, goal = [0] * len(edges), 0
    else:
        require(document.get("bound") is not None)
        unit, costs = in_units(c for _, c in edges)
        goal = ceil(Fraction(document["bound"]) / unit) - 1
    cost = {pair: c for (pair, _), c in zip(edges, costs, strict=True)}
    fixed = [(number[json.dumps(node)], part) for node, part in options.get("fixed", [])]
    connected = instance["problem"] == "connected"
    limits = connected_limits if connected else balanced_limits
    for w, lower, uppers in limits(instance["nodes"], options):
        low = [max(lower, sum(w) - (sum(uppers) - upper)) for upper in uppers]
        high = [min(upper, sum(w) - (len(uppers) - 1) * lower) for upper in uppers]
        if all(a <= b for a, b in zip(low, high, strict=True)):
            yield Case(w, cost, low, high, fixed, connected, goal)


def balanced_limits(nodes, options):
    names = options.get("balance", ["weight"])
    weights = [Fraction(node[names[0]]) for node in nodes]
    unit, w = in_units(weights)
    k = options["k"]
    if "targets" in options:
        targets = [Fraction(t) for t in options["targets"]]
        shares = [sum(weights) * t / sum(targets) for t in targets]
    else:
        alike = "fixed" not in options and len(names) <= 1
        shares = [Fraction(sum(weights), k)] * (min(k, len(nodes) + 1) if alike else k)
    factor = 1 + Fraction(options.get("epsilon", 0))
    whole = all(x.denominator == 1 for x in weights)
    limits = [floor(factor * ceil(share)) if whole else factor * share for share in shares]
    yield w, ceil(Fraction(options.get("min_weight", 0)) / unit), [limit // unit for limit in limits]


def connected_limits(nodes, options):
    require(options.get("objective", "min-cost") == "min-cost" and options.get("weigh", "nodes") == "nodes")
    n = len(nodes)
    unit, w = in_units(node["weight"] for node in nodes)
    lower = max(ceil(Fraction(options.get("lower", 0)) / unit), min(w))
    upper = Fraction(options["upper"]) // unit if "upper" in options else sum(w)
    if lower == 0:
        w, lower, upper = [(n + 1) * x + 1 for x in w], 1, (n + 1) * upper + n
    for k in range(1, n + 1):
        if options.get("parts", k) == k:
            yield w, lower, [upper] * k


# Splitting a case


def components(nodes, edges):
    """The components of the subgraph on `nodes`, as sets, in the order of their least members."""
    home = {v: {v} for v in nodes}
    for u, v in edges:
        if u in home and v in home and home[u] is not home[v]:
            small, large = sorted((home[u], home[v]), key=len)
            large |= small
            home.update(dict.fromkeys(small, large))
    return sorted({id(members): members for members in home.values()}.values(), key=min)


def split(case, steps, q, a):
    require(q >= 0 and a >= 0 and q * a > case.goal)
    paid = Counter()
    for _ in range(q):
        require(steps.line() == ("contract", []))
        for edge in (chosen := steps.edge_set(case.cost)):
            paid[edge] += a
            require(paid[edge] <= case.cost[edge])
        tree(contracted(case, chosen), steps)


def contracted(case, chosen):
    groups = components(range(len(case.weight)), chosen)
    group = {v: g for g, members in enumerate(groups) for v in members}
    sums = Counter()
    for (u, v), c in case.cost.items():
        if group[u] != group[v]:
            sums[min(group[u], group[v]), max(group[u], group[v])] += c
    cost = {e: min(c, max(case.goal, 0) + 1) for e, c in sorted(sums.items()) if c or case.connected}
    weight = [case.weight_of(members) for members in groups]
    fixed = [(group[v], p) for v, p in case.fixed]
    return Case(weight, cost, case.low, case.high, fixed, case.connected, case.goal)


# The tree. A branch is a list with the set of allowed parts for each node.


def tree(case, steps):
    root = [frozenset(range(len(case.low)))] * len(case.weight)
    for v, p in case.fixed:
        root[v] &= {p}
    waiting = [root]
    while waiting:
        allowed = waiting.pop()
        if not all(allowed):
            continue
        word, numbers = steps.line()
        if word == "weigh" and not numbers:
            waiting += weigh(case, allowed)
        elif word == "connect" and len(numbers) == 1:
            waiting += connect(case, allowed, *numbers)
        elif word == "flows" and len(numbers) == 2 + len(case.low):
            waiting += flows(case, allowed, steps, *numbers)
        else:
            require(word == "branch" and numbers)
            waiting += reversed(branch(case, allowed, *numbers))


def allowed_in(allowed, p):
    return {v for v, parts in enumerate(allowed) if p in parts}


def placed_in(allowed, p):
    return {v for v, parts in enumerate(allowed) if parts == {p}}


def weigh(case, allowed):
    after = list(allowed)
    for p, (low, high) in enumerate(zip(case.low, case.high, strict=True)):
        placed = placed_in(allowed, p)
        room = high - case.weight_of(placed)
        if room < 0 or case.weight_of(allowed_in(allowed, p)) < low:
            return []
        for v, w in enumerate(case.weight):
            if v not in placed and w > room:
                after[v] -= {p}
    return [after]


def connect(case, allowed, p):
    require(case.connected and 0 <= p < len(case.low))
    after = list(allowed)
    placed = placed_in(allowed, p)
    for members in components(allowed_in(allowed, p), case.cost):
        if case.weight_of(members) < case.low[p] or not placed <= members:
            for v in members:
                after[v] -= {p}
    return [after]


def flows(case, allowed, steps, d, a, *prices):
    require(d >= 1 and a >= 1)
    size = 1 if d < 2**7 else 2 if d < 2**15 else 4

    def row():
        return [int.from_bytes(steps.data(size), "little", signed=True) for _ in case.cost]

    rows = [first := row(), [-x for x in first]] if len(prices) == 2 else [row() for _ in prices]
    charge = [[price * w for w in case.weight] for price in prices]
    for p, amounts in enumerate(rows):
        for x, ((u, v), c) in zip(amounts, case.cost.items(), strict=True):
            require(-d <= x <= d)
            charge[p][u] += a * x * c
            charge[p][v] -= a * x * c
    least = [min(charge[p][v] for p in parts) for v, parts in enumerate(allowed)]
    priced = sum(max(price * case.low[p], price * case.high[p]) for p, price in enumerate(prices))
    slack = 2 * d * a * case.goal + priced - sum(least)
    return [[frozenset(p for p in ps if charge[p][v] - least[v] <= slack) for v, ps in enumerate(allowed)]]


def branch(case, allowed, v, *twins):
    def joins(node, other):
        return {sum(edge) - node: c for edge, c in case.cost.items() if node in edge and other not in edge}

    require(all(0 <= node < len(allowed) for node in (v, *twins)))
    for t in twins:
        require(case.weight[t] == case.weight[v] and allowed[t] == allowed[v] and joins(t, v) == joins(v, t))
    kinds = [(case.low[p], case.high[p], allowed_in(allowed, p)) for p in range(len(case.low))]
    children = []
    for p in sorted(allowed[v]):
        if kinds[p] not in kinds[:p]:
            child = list(allowed)
            for t in twins:
                child[t] -= set(range(p))
            child[v] = frozenset({p})
            children.append(child)
    return children


# Packing trees


def packing(case, steps, q, a, b, d):
    require(a >= 0 and b >= 1 and d >= 1)
    weight, heaviest = [w // d for w in case.weight], max(case.high) // d
    demand, load = 0, Counter()
    for _ in range(q):
        word, numbers = steps.line()
        require(word == "tree" and len(numbers) == 1 and numbers[0] >= 0)
        edges = steps.edge_set(case.cost)
        nodes = {v for edge in edges for v in edge} or {0}
        require(len(edges) == len(nodes) - 1 and len(components(nodes, edges)) == 1)
        total = sum(weight[v] for v in nodes)
        excess = max(0, total - heaviest)
        demand += numbers[0] * excess
        for edge, side in sides(edges, {v: weight[v] for v in nodes}):
            load[edge] += numbers[0] * min(side, total - side, excess)
    require(a * demand - sum(max(0, a * load[e] - b * c) for e, c in case.cost.items()) > b * case.goal)


def sides(edges, weight):
    """Each edge of a tree with the weight on one side of it. Leaves are folded into their neighbours."""
    around = {v: set() for v in weight}
    for u, v in edges:
        around[u].add(v)
        around[v].add(u)
    leaves = [v for v in around if len(around[v]) == 1]
    for _ in edges:
        leaf = leaves.pop()
        (inner,) = around[leaf]
        yield (min(leaf, inner), max(leaf, inner)), weight[leaf]
        weight[inner] += weight[leaf]
        around[inner].remove(leaf)
        if len(around[inner]) == 1:
            leaves.append(inner)
