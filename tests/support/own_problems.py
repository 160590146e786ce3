"""Problems of a user's own, one for each kind of answer, and code to test on them."""

from itertools import pairwise, product

from optiproof.instances import InputError, Invalid, Node, Problem, define, option


@define(answer="nodes")
def cover(graph, chosen):
    for u, v in graph.edges:
        if u not in chosen and v not in chosen:
            raise Invalid(f"edge {u}-{v} is uncovered", nodes=(u, v))
    return sum(graph.nodes[v]["weight"] for v in chosen)


@define(answer="edges", maximise=True)
def matching(graph, edges):
    if len({v for edge in edges for v in edge}) < 2 * len(edges):
        raise Invalid("two edges meet")
    return sum(graph.edges[edge]["weight"] for edge in edges)


@define(answer="parts")
def disagreement(graph, parts):
    """Correlation clustering, less the number of edges: it is never positive at its best."""
    inside = sum(graph.subgraph(part).number_of_edges() for part in parts)
    return sum(len(part) * (len(part) - 1) // 2 for part in parts) - 2 * inside


@define(answer="path", maximise=True)
def longest_from(graph, path, *, root: Node):
    if path[0] != root:
        raise Invalid("it starts elsewhere")
    return sum(graph[u][v]["weight"] for u, v in pairwise(path))


@define(answer="order", directed=True, max_nodes=4)
def feedback(graph, order):
    return sum(order.index(u) > order.index(v) for u, v in graph.edges)


@define(answer="nodes", ranges={"seed": range(1, 3)})
def hitting(graph, chosen, *, among: set, seed: int, loud: bool = False):
    """Its option `seed` cannot have the flag --seed."""
    if loud:
        print("scoring")
    if len(chosen & among) < min(seed, len(among)):
        raise Invalid("too few")
    return len(chosen)


@define(answer="nodes")
def balanced(graph, chosen, *, k: int = 2):
    return -len(chosen) / 10


class Labels(tuple):
    def to_json(self, network):
        return {"labels": list(self)}


class Roman(Problem):
    """Roman domination: a kind of answer that `define` does not have."""

    shape = "labels"
    strong: int = option(converter=int, default=2)

    def interpret(self, answer):
        labels = Labels(answer["labels"] if isinstance(answer, dict) else answer)
        if len(labels) != self.network.n or not set(labels) <= {0, 1, 2}:
            raise InputError("expected 0, 1 or 2 for each node")
        return labels

    def candidates(self):
        return map(Labels, product(range(3), repeat=self.network.n))

    def score(self, labels):
        for v, neighbours in enumerate(self.network.neighbours):
            if labels[v] == 0 and all(labels[u] < 2 for u, _ in neighbours):
                raise Invalid(f"node {v} is undefended")
        return labels.count(1) + self.strong * labels.count(2)


def greedy(graph):
    chosen = set()
    while graph.edges:
        chosen.add(v := max(graph, key=graph.degree))
        graph.remove_node(v)
    return chosen


def all_among(graph, among):
    return among


def half_the_nodes(problem):
    return max(1, len(problem.graph) / 2)
