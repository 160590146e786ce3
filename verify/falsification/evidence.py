"""Making a failure trustworthy and lasting: confirm it, ask again, and save it."""

import hashlib
import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from ...instances.definition.problem import Problem
from ...instances.definition.report import solution_json
from ...instances.errors import InputError, NotApplicable
from ...instances.numbers import number_to_json
from ...instances.support.files import PathLike, write_atomically
from ...models.result import Result
from ..certificates.certificate import Certificate, options_json
from ..judging.comparison import changed_options
from ..judging.trial import Answer, Kind, Trial
from ..pictures import save_picture
from .command import Command, command_line
from .harness import Harness, Rules
from .report import Counterexample

_REPEATS = 3


def recorded_answer(problem: Problem[Any], kind: Kind, solution: Any, message: str) -> Answer:
    """An answer that fails as recorded."""
    if solution is not None:
        return Answer("answered", problem.interpret(solution))
    return Answer(
        "timeout" if kind == "timeout" else "died" if kind == "crash" else "unreadable", message=message
    )


def examine(harness: Harness, problem: Problem[Any], answer: Answer) -> tuple[Counterexample, Trial]:
    """Confirm the optimum by a second method, and see whether the answer comes again."""
    rules = harness.rules
    trial = harness.judge(problem, answer, confirm=True)
    flaky, output = False, ""
    for _ in range(1 if trial.kind == "timeout" else _REPEATS):
        again, printed = harness.sandbox.answer(problem, rules.timeout)
        repeated = harness.judge(problem, again)
        if repeated.kind == trial.kind and _same(problem, repeated.solution, trial.solution):
            output = printed
        else:
            flaky = True
    best = trial.reference
    found = Counterexample(
        kind=cast(Any, trial.kind),
        problem=problem,
        message=trial.message,
        solution=trial.solution,
        value=trial.value,
        best=best.solution if best and best.status == "optimal" else None,
        optimum=trial.optimum,
        ratio=trial.ratio,
        confirmed=best is not None and best.evidence == "confirmed",
        flaky=flaky,
        output=output,
        _text=str(trial),
    )
    return found, trial


def _same(problem: Problem[Any], one: Any, other: Any) -> bool:
    return solution_json(problem, one) == solution_json(problem, other)


def save(
    found: Counterexample, trial: Trial, rules: Rules, place: PathLike
) -> tuple[dict[str, str], str | None]:
    """Write the certificate, a regression test and, if possible, a picture. Gives them and the replay."""
    problem = found.problem
    best = trial.reference or Result(problem=problem, status="unknown", method="auto")
    reference = rules.standard_for(problem).reference(problem)
    record = {
        **{key: found.to_json()[key] for key in ("kind", "message", "solution", "value", "flaky", "output")},
        "subject": str(rules.subject),
        "options": options_json(problem, changed_options(problem, best.problem)),
        "against": options_json(reference, changed_options(problem, reference)),
        "allowed_ratio": number_to_json(rules.standard.ratio),
        "timeout": str(rules.timeout),
    }
    certificate = replace(Certificate.of(best), counterexample=record)
    stamp = hashlib.sha256(json.dumps(certificate.to_json(), default=str).encode()).hexdigest()[:8]
    path = _certificate_path(Path(place), f"{problem.name}-{stamp}.json")
    certificate.save(path)
    # The stamp keeps these files, which the user did not name, off any file of theirs.
    stem = f"{path.stem.removesuffix('-' + stamp)}-{stamp}"
    test = path.with_name(f"test_{''.join(c if c.isalnum() else '_' for c in stem)}.py")
    picture = path.with_name(f"{stem}.png")
    write_atomically(test, _regression_test(found, rules, path.name))
    files = {"certificate": str(path), "test": str(test)}
    with suppress(NotApplicable):  # The plot extra is missing, or the graph is too large to draw.
        save_picture(found, picture)
        files["picture"] = str(picture)
    words = _target_words(rules)
    if words is None:
        return files, None
    return files, command_line(["optiproof", "falsify", problem.name, *words, "--replay", str(path)])


def _certificate_path(place: Path, name: str) -> Path:
    """In a folder the name comes from the content, so that no other counterexample is overwritten."""
    if place.suffix.lower() != ".json":
        place = place / name
    try:
        place.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {place.parent}: {error.strerror}") from None
    return place


def _target_words(rules: Rules) -> list[str] | None:
    target = rules.subject.target
    if isinstance(target, Command):
        answer = ["--answer", target.answer] if target.answer else []
        return ["--command", target.template, "--format", target.format, *answer]
    return [rules.subject.name] if rules.subject.name else None


def _regression_test(found: Counterexample, rules: Rules, certificate: str) -> str:
    """Everything that came from outside enters the file through `repr`."""
    target, name = rules.subject.target, rules.subject.name
    if isinstance(target, Command):
        imports, argument, subject = "Command, replay", "", repr(target)
    elif name is not None:
        imports, argument, subject = "replay", "", repr(name)
    else:
        imports, argument, subject = "replay", "function_under_test", "function_under_test"
    hint = (
        "\n\nThe function had no importable name: provide it as the fixture `function_under_test`.\n"
        * bool(argument)
    )
    return f'''"""A counterexample ({found.kind}) from Optiproof. Run it in the search's folder.{hint}"""

from pathlib import Path

from optiproof.verify import {imports}


def test_counterexample_is_mended({argument}):
    report = replay({subject}, Path(__file__).with_name({certificate!r}))
    assert report.counterexample is None, str(report)
    assert report.cases == 1, str(report)
'''
