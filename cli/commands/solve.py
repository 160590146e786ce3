"""``optiproof solve``."""

from collections.abc import Callable, Iterable
from itertools import chain, islice
from typing import Annotated, Any

import typer

from ...instances.errors import InputError
from ...instances.graphs.network import NxGraph
from ...instances.numbers import show
from ...models import Interrupted, Result, solve
from ...models.solving import check_limits
from ..support import parameters as p
from ..support.artefacts import Artefacts
from ..support.cluster import cluster_at
from ..support.inputs import make_problem, named_files, problem_options, read_graphs
from ..support.output import Exit, finish, printing_aside, say, say_json, say_report
from ..support.progress import describe_solve, status_line


def register(app: typer.Typer) -> None:
    p.add_for_each_problem(app, "solve", _solve, p.problem_parameters, p.reader_parameters(), p.list_methods)


def _solve(
    kind: p.ProblemType,
    source: p.Input,
    method: p.Method = "auto",
    model: p.OwnModel = None,
    confirm: p.Confirm = False,
    proof: p.Proof = False,
    proof_kind: p.ProofKind = None,
    require_proof: p.RequireProof = False,
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    output: p.CertificateFile = None,
    write_solution: p.SolutionFile = None,
    plot: p.Plot = None,
    as_json: p.AsJson = False,
    seed: p.Seed = 0,
    workers: p.Workers = 2,
    scheduler: p.Scheduler = None,
    solver: Annotated[str | None, typer.Option(metavar="NAME", help="The PuLP solver behind ilp.")] = None,
    warm_start: Annotated[bool, typer.Option(help="Start from a heuristic's solution.")] = True,
    **given: Any,
) -> None:
    """Find the exact optimum of an instance, or run an algorithm on it."""
    check_limits(time_limit, seed, workers)
    options = problem_options(kind, given)
    artefacts = Artefacts(
        output, proof, plot, time_limit, write_solution, proof_kind=proof_kind, require_proof=require_proof
    )
    artefacts.require([source, *named_files(given)], kind)

    def attempt(graph: NxGraph) -> Result[Any]:
        problem = make_problem(kind, graph, options)
        with cluster_at(scheduler) as cluster, printing_aside(), status_line(describe_solve) as progress:
            return solve(
                problem,
                method=method,
                model=model,
                confirm=confirm,
                time_limit=artefacts.solving_time(problem),
                warm_start=warm_start,
                seed=seed,
                workers=max(workers, cluster.threads),
                executor=cluster.executor,
                solver=solver,
                progress=progress,
                memory_limit=memory_limit,
            )

    graphs = read_graphs(source, given, kind)
    first = list(islice(graphs, 2))
    if len(first) != 1:
        if output or plot or artefacts.proof or write_solution:
            raise InputError(
                f"{source} holds many graphs, and -o, --proof, --plot and --write-solution are for one"
            )
        finish(_batch(chain(first, graphs), attempt, as_json))
    try:
        result, interrupted = attempt(first.pop()), False
    except Interrupted as stop:
        result, interrupted = stop.result, True
    result, certificate = artefacts.seal(result, interrupted=interrupted)
    say_report(result, as_json, artefacts.notes)
    artefacts.write(result, certificate)
    finish(artefacts.exit(_status(result)))


def _status(result: Result[Any]) -> Exit:
    if result.status == "invalid":
        return Exit.NEGATIVE
    fell_short = result.evidence is not None and not result.decided
    return Exit.UNDECIDED if result.timed_out or fell_short else Exit.OK


def _batch(graphs: Iterable[NxGraph], attempt: Callable[[NxGraph], Result[Any]], as_json: bool) -> Exit:
    """A row for each graph. One that is refused gets its reason, and the rest go on."""
    rows: list[dict[str, Any]] = []
    statuses = [Exit.OK]
    empty = {"status": "unknown", **dict.fromkeys(["value", "bound", "method", "evidence", "solution"])}
    layout = "{:>6} {:>6} {:>6}  {:<10} {:>8} {:>8}  {}"
    for number, graph in enumerate(graphs, 1):
        size = {"graph": number, "nodes": len(graph), "edges": graph.number_of_edges()}
        interrupted = False
        try:
            try:
                result = attempt(graph)
            except Interrupted as stop:
                result, interrupted = stop.result, True
            statuses.append(_status(result))
            row, cells = result.to_json(), (result.status, show(result.value), show(result.bound), result.how)
        except InputError as error:
            statuses.append(Exit.BAD_INPUT)
            row, cells = {**empty, "error": str(error)}, ("refused", "", "", str(error))
        if as_json:
            rows.append(size | row)
        else:
            head = [layout.format("graph", "nodes", "edges", "status", "value", "bound", "method")] * (
                number == 1
            )
            say("\n".join([*head, layout.format(*size.values(), *cells)]))
        if interrupted:
            break
    if as_json:
        common = {row["status"] for row in rows}
        say_json({**empty, "status": common.pop() if len(common) == 1 else "unknown", "results": rows})
    return max(statuses)
