"""The greedy baseline."""

from collections import deque

from ...instances.problems.median_path import MedianPath
from ...instances.solutions.path import NodePath
from ...instances.support.clock import checkpoint
from .coverage import Coverage, anchor


def greedy(problem: MedianPath) -> NodePath:
    """Start at the best single node, and keep adding the node next to an end that lowers the cost most.

    With fixed ends, walk from the first by the best step that leaves the second within reach.

    There is no guarantee: the path may cost something where the optimum is 0. Each step runs Dijkstra's
    algorithm once for each node that it could add.

    >>> import networkx as nx
    >>> greedy(MedianPath(nx.path_graph(4))).nodes
    (0, 1, 2, 3)
    """
    start, coverage = anchor(problem), Coverage(problem.network)
    ends = problem.terminals
    path = _both_ways(coverage) if ends is None else _towards(coverage, start, ends[1])
    return NodePath.of(problem.network, path)


def _take_best(coverage: Coverage, choices: list[int]) -> int:
    def cost(v: int) -> int:
        checkpoint()
        return coverage.cost_with(v)

    best = min(choices, key=cost)
    coverage.change([best])
    return best


def _both_ways(coverage: Coverage) -> deque[int]:
    path = deque([_take_best(coverage, list(range(len(coverage.arcs))))])
    held = set(path)
    while coverage.cost:
        front, back = ([u for u, _ in coverage.arcs[end] if u not in held] for end in (path[0], path[-1]))
        if not front and not back:
            break
        v = _take_best(coverage, back + front)
        held.add(v)
        (path.append if v in back else path.appendleft)(v)
    return path


def _towards(coverage: Coverage, start: int, goal: int) -> list[int]:
    path = [start]
    coverage.change({start, goal})
    while path[-1] != goal:
        held, open_to_goal, queue = set(path), {goal}, [goal]
        for v in queue:
            new = [u for u, _ in coverage.arcs[v] if u not in held and u not in open_to_goal]
            open_to_goal.update(new)
            queue += new
        steps = [u for u, _ in coverage.arcs[path[-1]] if u in open_to_goal and u != goal]
        path.append(_take_best(coverage, steps or [goal]))
    return path
