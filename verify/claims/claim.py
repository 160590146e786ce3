"""A statement with a test: the form of our papers' claims, and of anyone's own."""

from collections.abc import Callable, Iterable, Iterator
from copy import deepcopy
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal, cast

import networkx as nx

from ...instances.definition.document import problem_to_json
from ...instances.definition.options import positive_integer
from ...instances.definition.problem import Problem, S
from ...instances.definition.report import Summarised
from ...instances.errors import InputError, NotApplicable, counted
from ...instances.graphs.labels import Json
from ...instances.graphs.snapshot import DEFAULT, Reading, snapshot
from ...instances.numbers import Number, number_to_json
from ...instances.support.clock import Deadline, TimeUp, checkpoint, remaining
from ...models.result import Result
from ...models.solving import check_limits, reference_optimum
from ..domains.domain import domain_of
from ..domains.listing import cases_by_size
from ..judging.comparison import Ratio

_LISTING_SECONDS = 20


@dataclass(frozen=True)
class Finding:
    """The outcome of one case. `ratio` is what a bound limits, and `note` explains a failure."""

    holds: bool
    ratio: Ratio | None = None
    note: str = ""


class Undecided(Exception):
    """A case could not be settled. It is counted apart, never as passed."""


def optimum_of(problem: Problem[S], *, confirm: bool = False) -> Result[S]:
    """The optimal or infeasible result for a claim's check: from the exact models, never from an algorithm.

    If time runs out first, the case counts as undecided.
    """
    try:
        result = reference_optimum(problem, confirm=confirm)
    except NotApplicable as refusal:
        raise Undecided(str(refusal)) from None
    if not result.decided:
        raise Undecided(result.reason)
    return result


def _is_graph(case: object) -> bool:
    return isinstance(case, nx.Graph)


def _spare(case: Any) -> Any:
    """A copy for a check, which may take the graph apart."""
    return (
        cast(Any, case).replace()
        if isinstance(case, Problem)
        else deepcopy(case)
        if _is_graph(case)
        else case
    )


def show_case(case: Any) -> str:
    """`repr`, but a networkx graph shows its edges and weights, also inside a tuple."""
    if type(case) is tuple:
        return f"({', '.join(map(show_case, cast(Any, case)))})"
    if not _is_graph(case):
        return repr(case)
    try:
        network = snapshot(case, Reading(DEFAULT, DEFAULT, "sum", keeps_direction=True)).network
        if network.m == case.number_of_edges():
            return f"{type(case).__name__}(<{network.summary(in_full=True)}>)"
    except InputError:
        pass
    return f"{type(case).__name__}(<nodes {list(case)}; edges {list(case.edges(data=True))}>)"


@dataclass(frozen=True, kw_only=True, repr=False)
class ClaimReport(Summarised):
    """`cases` counts those that were decided. `counterexample` is the smallest failing case found.

    exhausted_to: every case with up to so many nodes was tried and held; small graphs in every node order,
        larger ones up to isomorphism.
    """

    claim: "Claim"
    verdict: Literal["held", "refuted"]
    cases: int
    undecided: int = 0
    worst_ratio: Ratio | None = None
    counterexample: object = None
    note: str = ""
    timed_out: bool = False
    exhausted_to: int = 0

    @property
    def as_expected(self) -> bool:
        """Whether the verdict is the recorded one, and rests on at least one case."""
        return self.verdict == self.claim.expected and self.cases > 0

    def to_json(self) -> dict[str, Json]:
        case: Any = self.counterexample
        shown = problem_to_json(cast(Problem[Any], case)) if isinstance(case, Problem) else show_case(case)
        return {
            "id": self.claim.id,
            "verdict": self.verdict,
            "expected": self.claim.expected,
            "cases": self.cases,
            "undecided": self.undecided,
            "statement": self.claim.statement,
            "domain": self.claim.domain,
            "untested": self.claim.untested or None,
            "fault": self.claim.fault,
            "bound": self.claim.bound,
            "worst_ratio": number_to_json(self.worst_ratio),
            "counterexample": shown if self.verdict == "refuted" else None,
            "note": self.note or None,
            "timed_out": self.timed_out,
            "exhausted_to": self.exhausted_to,
        }

    def __str__(self) -> str:
        lines = [
            f"{self.claim.id} {self.verdict}: {counted(self.cases, 'case')}",
            *self.findings(),
            self.note,
        ]
        return "\n".join(filter(None, lines))

    def findings(self) -> list[str]:
        """A line for the counterexample, and one for what was covered in full."""
        lines = [f"counterexample: {show_case(self.counterexample)}"] * (self.verdict == "refuted")
        return lines + [f"covered: every case of up to {counted(self.exhausted_to, 'node')}"] * bool(
            self.exhausted_to
        )


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement, the cases that it is tried on, and the verdict on record.

    id: ``paper/name``.
    domain: the cases in words.
    cases: a Hypothesis strategy, or a function that gives a finite list of cases, smallest first. Either way
        nothing is built before the claim is run.
    check: from a case to a bool or a `Finding`; None if the case does not meet the statement's hypotheses.
        A failed ``assert`` counts as False.
    expected: ``refuted`` for an erratum.
    examples: a function that gives cases to try before the others: tight ones, or an erratum's smallest.
    bound: the proven limit on `Finding.ratio`, in words, to be shown beside the worst ratio seen.
    remark: for an erratum, its smallest counterexample in words and what holds instead.
    untested: any part of the statement that the check leaves out, in words.
    fault: an erratum's kind: an error of ``substance``, a ``misprint``, or our own literal ``reading``.
    max_cases: how many cases are drawn from a strategy, unless `run` is told otherwise.
    max_listed: before those, so many of the smallest cases of one of our `strategies` are tried in order of
        size, for 20 s at most. The default reaches all unweighted graphs of 7 nodes.

    >>> from optiproof.verify import strategies
    >>> Claim(
    ...     id="mine/path-bisection",
    ...     statement="One edge bisects a path.",
    ...     domain="paths of 2 to 8 nodes",
    ...     cases=strategies.balanced_problems(graphs=strategies.paths(min_nodes=2), k=2),
    ...     check=lambda problem: optimum_of(problem).value == 1,
    ... ).run().verdict
    'held'
    """

    id: str
    statement: str
    domain: str
    cases: Any
    check: Callable[[Any], Finding | bool | None]
    expected: Literal["held", "refuted"] = "held"
    examples: Callable[[], Iterable[Any]] = tuple
    bound: str | None = None
    remark: str = ""
    untested: str = ""
    fault: Literal["substance", "misprint", "reading"] | None = None
    max_cases: int = 60
    max_listed: int = 2500

    def __post_init__(self) -> None:
        if self.expected not in ("held", "refuted"):
            raise InputError(f"expected must be 'held' or 'refuted', not {self.expected!r}")
        if not (callable(self.cases) or hasattr(self.cases, "example")):
            raise InputError("cases must be a Hypothesis strategy, or a function that gives the cases")

    def run(self, *, cases: int | None = None, seed: int = 0, time_limit: float | None = None) -> ClaimReport:
        """Try the examples, the smallest cases, and then random ones, whose failure is shrunk."""
        check_limits(time_limit, seed)
        most = self.max_cases if cases is None else positive_integer(cases)
        tally, deadline = _Tally(self.check), Deadline(time_limit)
        listed = callable(self.cases)
        try:
            with deadline.enforced():
                given: Iterator[Any] = chain(self.examples(), self.cases() if listed else ())
                if not (any(map(tally.fails, given)) or listed or self._fails_when_small(tally)):
                    from ..falsification.drawn import smallest_failure

                    smallest_failure(self.cases, tally.fails, most, seed)
        except TimeUp:
            pass
        failure = tally.failure
        return ClaimReport(
            claim=self,
            verdict="held" if failure is None else "refuted",
            cases=tally.decided,
            undecided=tally.undecided,
            worst_ratio=tally.worst,
            counterexample=None if failure is None else failure[0],
            note="" if failure is None else failure[1],
            timed_out=failure is None and deadline.remaining <= 0,
            exhausted_to=tally.exhausted_to,
        )

    def _fails_when_small(self, tally: "_Tally") -> bool:
        domain, share = domain_of(self.cases), Deadline(min(_LISTING_SECONDS, remaining() / 2))
        tried = 0
        for n, cases in () if domain is None else cases_by_size(domain):
            for case in cases:
                tried += 1
                if tried > self.max_listed or share.remaining <= 0:
                    return False
                if case is not None and tally.fails(case):
                    return True
            tally.exhausted_to = tally.exhausted_to if tally.undecided else n
        return False


class _Tally:
    """Counts cases up to the first failure, and keeps the last failure, which is the most shrunk."""

    def __init__(self, check: Callable[[Any], Finding | bool | None]) -> None:
        self.check = check
        self.decided = self.undecided = self.exhausted_to = 0
        self.worst: Number | float | None = None
        self.failure: tuple[object, str] | None = None

    def fails(self, case: object) -> bool:
        checkpoint()
        try:
            outcome = self.check(_spare(case))
        except Undecided:
            self.undecided += 1
            return False
        except AssertionError as failure:
            outcome = Finding(False, note=str(failure))
        except Exception as error:
            error.add_note(f"on the case {show_case(case)}")
            raise
        if outcome is None:
            return False
        finding = outcome if isinstance(outcome, Finding) else Finding(bool(outcome))
        self.decided += self.failure is None
        if finding.ratio is not None and (self.worst is None or finding.ratio > self.worst):
            self.worst = finding.ratio
        if not finding.holds:
            self.failure = case, finding.note
        return not finding.holds
