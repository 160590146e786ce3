"""`falsify` and `replay`."""

import gc
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import replace
from time import monotonic
from typing import TYPE_CHECKING, Any

from ...instances.definition.options import one_of, positive_integer, show_option
from ...instances.definition.problem import ProblemType
from ...instances.errors import InputError
from ...instances.numbers import Number
from ...instances.problems import is_built_in
from ...instances.solutions.shapes import SHAPES
from ...instances.support.clock import Deadline
from ...instances.support.files import PathLike
from ...instances.support.user_code import reference_of
from ...models.catalogue import portfolio
from ...models.result import Interrupted
from ...models.solving import check_limits, trust
from ..domains.domain import Domain, convert_options, domain_of
from ..judging.comparison import RatioLike, Standard, find_ratio
from . import evidence
from .command import Command
from .dispatch import Dispatcher
from .harness import Harness, Rules
from .journal import Journal
from .plan import SEARCHES, Plan, Search
from .report import Counterexample, Falsification, SweepProgress
from .sandbox import check_timeout
from .searches import DomainSearch, OneByOne, Searcher
from .subject import Subject, Takes, Target
from .sweep import Sweep

if TYPE_CHECKING:
    from ...models.user.method import ModelSource

DEFAULT_CASES = 10_000
DEFAULT_DRAWN_CASES = 1_000
DEFAULT_SECONDS = 20


def falsify(
    algorithm: Target | Subject,
    problems: Any,
    *,
    takes: Takes = "problem",
    ratio: RatioLike = 1,
    against: Mapping[str, Any] | None = None,
    search: Search = "auto",
    cases: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    timeout: float = 5,
    oracle_time_limit: float | None = 10,
    node_orders: bool = False,
    graph6: Iterable[str | bytes] | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    journal: PathLike | None = None,
    save: PathLike | None = None,
    isolate: bool = True,
    progress: Callable[[SweepProgress], object] | None = None,
    model: "ModelSource | None" = None,
) -> Falsification:
    """Look for a small instance on which an algorithm crashes, hangs, or is invalid or beyond `ratio`.

    algorithm: a function from a problem to a solution, ``"module:function"``, the name of one of our methods,
        or a `Command`. It says that there is no solution by returning None or by raising, and declines an
        instance by raising `NotApplicable`.
    problems: a strategy from `strategies`, any other Hypothesis strategy of problems, or a list of problems.
    takes: with ``graph``, the function gets the graph and the options that its signature names.
    ratio, against: as in `certify`. For our bicriteria algorithms `against` has their own default.
    search: ``exhaustive`` by increasing size, ``random``, ``climb`` for the worst ratio, or ``auto`` for all.
    cases, time_limit: the budget. If neither is given it is 10,000 cases or 20 s, whichever ends first; an
        exhaustive search then runs to its end. Shrinking a failure takes some time beyond it.
    timeout, oracle_time_limit: seconds for one call of the algorithm, and for one exact solve.
    node_orders: list every node order at every size. By default, larger graphs are listed up to isomorphism
        unless the problem's value depends on the order.
    graph6: lines of graph6, as from ``geng``, for the exhaustive search to go on with.
    jobs, executor: run shards in so many local processes, or on any `concurrent.futures` executor.
    journal: a file from which a killed sweep resumes. Use a new one after changing the algorithm.
    save: a folder, or a ``.json`` path, for the certificate, a regression test and a picture.
    isolate: run the algorithm in a process of its own. Turn it off to use a debugger, or to see side effects.
    model: a model of your own that gives the optimum, as in `solve`.

    >>> from optiproof.verify import strategies
    >>> def alternate(problem):
    ...     return [node % problem.k for node in problem.graph]
    >>> report = falsify(alternate, strategies.balanced_problems(graphs=strategies.trees(), k=2))
    >>> report.verdict, report.counterexample.nodes, report.minimal
    ('refuted', 3, True)
    """
    check_limits(time_limit, seed, jobs)
    check_limits(oracle_time_limit)
    _named("search", one_of(*SEARCHES), search)
    cases = None if cases is None else _named("cases", positive_integer, cases)
    domain = _domain(problems)
    rules = _rules(
        Subject.of(algorithm, domain and domain.kind, takes),
        domain,
        ratio,
        against,
        timeout,
        oracle_time_limit,
        isolate,
    )
    rules = replace(rules, model=trust(model))
    if domain is None and (
        search not in ("auto", "random") or jobs > 1 or executor or journal or graph6 or node_orders
    ):
        raise InputError(
            "listing, climbing, sharding and journals need a problem strategy of ours "
            "with plain values for its options and weights, and without map or filter"
        )
    if isinstance(algorithm, Command) and algorithm.shares_a_file and (jobs > 1 or executor):
        raise InputError("workers would overwrite one another's answer file: name it by {input} or {output}")
    if isinstance(algorithm, Command) and domain is not None and domain.kind.shape not in SHAPES:
        domain = replace(domain, from_one=True)  # Such an answer cannot be relabelled.
    if cases is None and time_limit is None and not _is_finite(search, domain, problems, graph6):
        cases, time_limit = DEFAULT_CASES if domain else DEFAULT_DRAWN_CASES, DEFAULT_SECONDS
    with ExitStack() as stack:
        # At its usual pace the cycle collector takes a quarter of a sweep's time.
        stack.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(max(gc.get_threshold()[0], 50_000))
        harness = stack.enter_context(closing(Harness(rules)))
        if domain is None:
            return _conclude(OneByOne(harness, problems, cases, seed), harness, time_limit, save)
        identity = _identity(domain, rules) | {"search": search, "seed": seed, "node_orders": node_orders}
        book = stack.enter_context(closing(Journal(journal, identity)))
        dispatcher = stack.enter_context(closing(Dispatcher(harness, book, executor, jobs)))
        plan = Plan(domain, seed, node_orders, graph6, steep=rules.subject.criteria is not None)
        sweep = Sweep(plan, dispatcher, progress)
        return _conclude(DomainSearch(sweep, search, cases), harness, time_limit, save)


def replay(
    algorithm: Target,
    counterexample: Counterexample | PathLike,
    *,
    problem: ProblemType | str | None = None,
    takes: Takes | None = None,
    isolate: bool = True,
    model: "ModelSource | None" = None,
) -> Falsification:
    """Try an algorithm or a model on a counterexample, or a saved one, under the rules that it failed.

    problem: the class, or ``"module:name"``, for a file whose problem is not built in.
    takes, model: as in `falsify`. By default the function takes what the one took that failed.
    """
    if isinstance(counterexample, Counterexample):
        found, domain = counterexample, "the counterexample's instance"
    else:
        found, domain = evidence.load(counterexample, problem), f"the instance in {counterexample}"
    Subject.of(algorithm, type(found.problem))
    is_function = callable(algorithm) or (isinstance(algorithm, str) and ":" in algorithm)
    if found.criteria is not None and not is_function:
        raise InputError("this is a counterexample to a model: name a function that returns one")
    report = falsify(
        algorithm if found.criteria is None else Subject(algorithm, criteria=found.criteria),
        [found.problem],
        takes=takes or (found.takes if is_function else "problem"),
        ratio=found.allowed_ratio,
        against=found.against,
        timeout=found.timeout,
        oracle_time_limit=None,
        isolate=isolate,
        model=model,
    )
    return replace(report, domain=domain)


def _identity(domain: Domain, rules: Rules) -> dict[str, Any]:
    """All that the tallies in a journal depend on."""
    target, graphs, ratio = rules.subject.target, domain.graphs, rules.standard.ratio
    return {
        "problem": domain.kind.name,
        "definition": None if is_built_in(domain.kind) else reference_of(domain.kind) or domain.kind.name,
        "takes": None if rules.subject.takes == "problem" else rules.subject.takes,
        "criteria": rules.subject.criteria and rules.subject.criteria.to_json(),
        "model": rules.model and rules.model.name,
        "domain": {
            "graphs": [graphs.family.name, graphs.sizes[0], graphs.max_nodes, graphs.directed],
            "weights": [_listed(graphs.node_weights), _listed(graphs.edge_weights)],
            "options": {name: show_option(value) for name, value in domain.fixed.items()},
        },
        "algorithm": [target.template, target.format, target.answer]
        if isinstance(target, Command)
        else str(rules.subject),
        "ratio": reference_of(ratio) or "a function" if callable(ratio) else str(ratio),
        "against": {name: str(value) for name, value in rules.standard.against.items()},
        "timeouts": [rules.timeout, rules.oracle_time_limit],
    }


def _listed(values: Sequence[Number]) -> str:
    return str(values) if isinstance(values, range) else ",".join(map(str, values))


def _named(name: str, converter: Callable[[Any], Any], value: object) -> Any:
    try:
        return converter(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _domain(problems: Any) -> Domain | None:
    found = problems if isinstance(problems, Domain) else domain_of(problems)
    if isinstance(found, Domain):
        return found
    if found is not None or not (hasattr(problems, "example") or isinstance(problems, Iterable)):
        raise InputError("expected a strategy of problems, such as strategies.balanced_problems(graphs=...)")
    return None


def _is_finite(search: Search, domain: Domain | None, problems: Any, graph6: object) -> bool:
    if domain is None:
        return not hasattr(problems, "example")
    listable = graph6 is not None or domain.graphs.family.members(domain.graphs.max_nodes) is not None
    return search == "exhaustive" and listable


def _rules(
    subject: Subject,
    domain: Domain | None,
    ratio: RatioLike,
    against: Mapping[str, Any] | None,
    timeout: float,
    oracle_time_limit: float | None,
    isolate: bool,
) -> Rules:
    check_timeout(timeout)
    standard = Standard.of(find_ratio(ratio), against)
    if domain is not None:
        standard = replace(standard, against=convert_options(domain.kind, standard.against))
    return Rules(subject, standard, timeout, oracle_time_limit, isolate, own_against=against is None)


def _conclude(
    searcher: Searcher, harness: Harness, time_limit: float | None, save: PathLike | None
) -> Falsification:
    began, interrupted = monotonic(), False
    try:
        with Deadline(time_limit).enforced():
            searcher.run()
    except KeyboardInterrupt:
        interrupted = True
    report, failure = searcher.report(), searcher.failure()
    if harness.rules.model is not None:
        report = replace(report, notes=(*report.notes, f"optimality rests on {harness.rules.model}"))
    if failure is not None:
        found, trial = evidence.examine(harness, *failure)
        report = replace(report, counterexample=found)
        if not found.confirmed:
            alone = not (portfolio(type(found.problem)).methods or harness.rules.model)
            note = (
                f"the optimum is by brute force, and {found.problem.name} has no second method to confirm it"
                if alone
                else "no second method confirmed the optimum in time"
            )
            report = replace(report, notes=(*report.notes, note))
        if found.nodes == 1 and isinstance(searcher, DomainSearch):
            report = replace(
                report, notes=(*report.notes, "to look past a single node, use --min-nodes 2 (min_nodes=2)")
            )
        if save is not None:
            try:
                files, command = evidence.save(found, trial, harness.rules, save)
                report = replace(report, files=files, replay=command)
            except InputError as error:
                report = replace(report, notes=(*report.notes, f"the counterexample was not saved: {error}"))
    report = replace(report, seconds=monotonic() - began)
    if interrupted:
        raise Interrupted(report)
    return report
