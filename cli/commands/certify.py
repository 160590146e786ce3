"""``optiproof certify``."""

from typing import Annotated, Any

import typer

from ...instances.errors import InputError
from ...instances.formats.solution_files.reading import read_in_its_names
from ...models import Interrupted
from ...models.side_bound import is_large
from ...verify.judging.certify import certify
from ..support import parameters as p
from ..support.artefacts import Artefacts
from ..support.cluster import cluster_at
from ..support.inputs import against_options, named_files, read_problem
from ..support.output import Exit, finish, printing_aside, say_report
from ..support.progress import describe_solve, status_line


def register(app: typer.Typer) -> None:
    p.add_for_each_problem(
        app,
        "certify",
        _certify,
        lambda kind: p.problem_parameters(kind) + p.against_parameters(kind),
        p.reader_parameters(),
        p.list_methods,
    )


def _certify(
    kind: p.ProblemType,
    source: p.Input,
    solution: Annotated[
        str,
        typer.Argument(
            metavar="SOLUTION",
            help="A file, - for standard input, or attribute:NAME for a plan in the graph.",
        ),
    ],
    plan_columns: Annotated[
        str | None, typer.Option(metavar="NODE,PART", help="The columns of a plan, by name or number.")
    ] = None,
    ratio: p.Ratio = "1",
    no_solve: Annotated[
        bool, typer.Option("--no-solve", help="Only test validity and recompute the value.")
    ] = False,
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
    workers: p.Workers = 2,
    scheduler: p.Scheduler = None,
    **given: Any,
) -> None:
    """Test someone's solution for validity, and compare it with the exact optimum."""
    if source == solution == "-":
        raise InputError("only one of INPUT and SOLUTION can be standard input")
    if no_solve and (proof or proof_kind or require_proof or confirm or model):
        raise InputError("--model, --proof and --confirm need the optimum, which --no-solve leaves out")
    artefacts = Artefacts(
        output, proof, plot, time_limit, write_solution, proof_kind=proof_kind, require_proof=require_proof
    )
    artefacts.require([source, solution, *named_files(given)], kind)
    problem, answer, artefacts.key = read_in_its_names(
        solution, read_problem(kind, source, given), given.get("read_encoding"), artefacts.notes, plan_columns
    )
    interrupted = False
    try:
        with cluster_at(scheduler) as cluster, printing_aside(), status_line(describe_solve) as progress:
            report = certify(
                problem,
                answer,
                ratio=ratio,
                against=against_options(given),
                solve=not no_solve,
                method=method,
                model=model,
                confirm=confirm,
                time_limit=artefacts.solving_time(problem),
                workers=max(workers, cluster.threads),
                executor=cluster.executor,
                memory_limit=memory_limit,
                progress=progress,
                stop_early=not artefacts.proof or (is_large(problem) and artefacts.proves_bounds(problem)),
            )
    except Interrupted as stop:
        report, interrupted = stop.result, True
    report, certificate = artefacts.seal(report, interrupted=interrupted)
    say_report(report, as_json, artefacts.notes)
    artefacts.write(report, certificate)
    unconfirmed = confirm and report.accepted and report.reference.timed_out
    verdict = Exit.OK if report.accepted else Exit.NEGATIVE
    finish(artefacts.exit(Exit.UNDECIDED if report.accepted is None or unconfirmed else verdict))
