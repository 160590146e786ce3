"""The cuts and the branching of ``branch-cut``, depth first and with each leaf's multipliers written down."""

from collections.abc import Iterator
from typing import Any

from .....instances.errors import NotApplicable
from .....instances.problems.median_path import MedianPath
from .....instances.solutions.path import NodePath
from .....models.median_path.branch_cut import BranchAndCut, Subproblem
from .....models.median_path.cuts import TINY, Point
from .....models.median_path.kernel import Kernel
from .....models.median_path.relaxation import Row, TooLarge
from .....models.run import Run


def steps(problem: MedianPath, target: int, run: Run[Any]) -> Iterator[list[Any]]:
    kernel, ends = Kernel(problem, keep_trees=True), problem.terminals
    if len(kernel.nodes) == 1 or (ends and ends[0] == ends[1]):
        run.offer(NodePath.of(problem.network, ends[:1] if ends else kernel.nodes))
        yield ["close"]
        return
    try:
        yield from _Search(problem, kernel, run, target).steps()
    except TooLarge:
        raise NotApplicable("the linear program has run out of room for rows") from None


class _Search(BranchAndCut):
    def __init__(self, problem: MedianPath, kernel: Kernel, run: Run[Any], target: int) -> None:
        self.target = target
        self.names = [*kernel.nodes, problem.network.n]
        super().__init__(problem, kernel, run)

    @property
    def incumbent(self) -> int:
        return self.target

    def steps(self) -> Iterator[list[Any]]:
        waiting = [Subproblem(0, 0)]
        while waiting:
            self._restrict(task := waiting.pop())
            point = self._relax(rounds=3 if task.parent else 20)
            if point is None:
                yield from self._close()
            elif (j := self._choose(point)) is None:
                yield ["close"]
            else:
                yield ["split", *(self._edge(j) if j < len(self.model.edges) else self._ball(j))]
                waiting += [Subproblem(0, 0, task, [], [j]), Subproblem(0, 0, task, [j], [])]

    def _relax(self, rounds: int) -> Point | None:
        """Add balls and rows while they help. Gives the last point, or None if that closes the branch."""
        lp, model = self.lp, self.model
        history: list[int] = []
        while (point := lp.solve()) is not None:
            history.append(lp.bound()[0])
            if history[-1] > (self.target - 1) * self.scale:
                return None
            if not self._whole(point) and self._stalled(history, rounds):
                return point
            lp.drop_idle_rows()
            if rows := [*model.connections(point), *model.parities(point)]:
                lp.add_rows(rows)
            if not (self._widen(point) or rows):
                return point
        if not lp.proves_infeasible():
            raise NotApplicable("HiGHS gave neither a solution of a linear program nor an exact refutation")
        return None

    def _whole(self, point: Point) -> bool:
        return all(x < TINY or x > 1 - TINY for x in point[: self.model.miss(self.model.root)])

    def _choose(self, point: Point) -> int | None:
        """A column to split on. A path too close to call is settled by ruling out the nodes that it lacks."""
        if not self._whole(point):
            return self._branching_column(point)
        self._round(point, whole=True)
        missed = (j for j in map(self.model.miss, range(self.model.root)) if point[j] > 0.5)
        return next((j for j in missed if not self.lp.lower[j]), None)

    def _close(self) -> Iterator[list[Any]]:
        """The multipliers of a ray show a bound of at least 1 at no cost, so any multiple of that as well."""
        scale, factor = (1, self.target) if self.lp.infeasible else self.scale.as_integer_ratio()
        rows = list(self.lp.used_rows())
        yield ["duals", scale, len(rows)]
        for multiplier, row in rows:
            word, numbers = self._name(row)
            yield [word, multiplier * factor, *numbers]

    def _name(self, row: Row) -> tuple[str, list[int]]:
        """The checker's name for a row. The hub's edges in a border tell which nodes lie within it."""
        hub, edges = self.names[-1], {j: self._edge(j) for j in row.terms if j < len(self.model.edges)}
        within = sorted(u for u, v in edges.values() if v == hub)
        ball = next((self._ball(j) for j in row.terms if j not in edges), None)
        if row.equal:
            return "degree", ball or [hub]
        if ball is None:
            return "parity", [len(within), *within, *(v for j in edges if row.terms[j] < 0 for v in edges[j])]
        if row.least < 0:
            (edge,) = edges.values()
            return "use", [*ball, sum(edge) - ball[0]]
        return "reach", [len(ball), *ball, *sorted(set(within).difference(ball))]

    def _edge(self, column: int) -> list[int]:
        return [self.names[v] for v in self.model.edges[column]]

    def _ball(self, column: int) -> list[int]:
        return sorted(self.names[v] for v in self.model.balls[column - len(self.model.edges)])
