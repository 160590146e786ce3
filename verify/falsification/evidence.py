"""Making a failure trustworthy and lasting: confirm it, ask again, and save it."""

import hashlib
import json
import os
import re
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from ...instances.definition.problem import Problem, ProblemType
from ...instances.definition.report import solution_json
from ...instances.errors import InputError, NotApplicable
from ...instances.numbers import exact, number_to_json
from ...instances.problems import is_built_in
from ...instances.support.files import PathLike, write_atomically
from ...instances.support.user_code import reference_of
from ...models.result import Result
from ..certificates.certificate import Certificate, options_json
from ..formulations.report import Criteria
from ..judging.comparison import changed_options, fixed_ratio
from ..judging.trial import MODEL_KINDS, Answer, Kind, Trial
from ..pictures import save_picture
from .command import Command, command_line
from .harness import Harness, Rules
from .report import Counterexample
from .sandbox import Sandbox

_REPEATS = 3


def recorded_answer(problem: Problem[Any], kind: Kind, solution: Any, message: str) -> Answer:
    """An answer that fails as recorded."""
    solution = None if solution is None else problem.interpret(solution)
    if kind in MODEL_KINDS:
        return Answer("judged", solution, message, kind)
    if solution is not None:
        return Answer("answered", solution)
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
    if trial.kind in MODEL_KINDS:
        trial = _explained(harness, trial)
    best, standard = trial.reference, rules.standard_for(problem)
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
        allowed_ratio=standard.allowed(problem),
        against=standard.against,
        takes=rules.subject.takes,
        timeout=rules.timeout,
        criteria=rules.subject.criteria,
        explanation=trial.explanation,
        _text=str(trial),
    )
    return found, trial


def _explained(harness: Harness, trial: Trial) -> Trial:
    """A model's failure worked out in full, which is too slow for every step of shrinking."""
    rules = harness.rules
    criteria = rules.subject.criteria and replace(rules.subject.criteria, explain=True)
    with closing(Sandbox(replace(rules.subject, criteria=criteria), isolate=rules.isolate)) as sandbox:
        again = harness.judge(trial.problem, sandbox.answer(trial.problem, rules.timeout)[0])
    return replace(again, reference=trial.reference) if again.kind == trial.kind else trial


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
        "allowed_ratio": number_to_json(found.allowed_ratio),
        **({"takes": found.takes} if found.takes != "problem" else {}),
        "timeout": str(rules.timeout),
        **({"criteria": found.criteria.to_json()} if found.criteria else {}),
        **({"explanation": found.explanation.to_json()} if found.explanation else {}),
    }
    certificate = replace(Certificate.of(best), counterexample=record)
    stamp = hashlib.sha256(json.dumps(certificate.to_json(), default=str).encode()).hexdigest()[:8]
    path = _certificate_path(Path(place), f"{re.sub(r'[^0-9A-Za-z_-]', '_', problem.name)}-{stamp}.json")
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
    words, name = _target_words(rules), _problem_name(problem)
    if words is None or name is None:
        return files, None
    command = "falsify" if found.criteria is None else "verify-model"
    words += ["--model", rules.model.reference] if rules.model and rules.model.reference else []
    return files, command_line(["optiproof", command, name, *words, "--replay", str(path)])


def load(path: PathLike, kind: ProblemType | str | None) -> Counterexample:
    """A saved counterexample's instance and rules. Any other certificate gives the default rules."""
    if not isinstance(cast(object, path), str | os.PathLike):
        raise InputError(f"expected a Counterexample or the path of a saved one, got {path!r:.60}")
    saved = Certificate.load(path, problem=kind)
    record = saved.counterexample or {}
    return Counterexample(
        kind=record.get("kind", "suboptimal"),
        problem=saved.problem.replace(**record.get("options", {})),
        message=record.get("message", ""),
        allowed_ratio=fixed_ratio(record.get("allowed_ratio", 1)),
        against=record.get("against", {}),
        takes=record.get("takes", "problem"),
        timeout=float(exact(record.get("timeout", 5))),
        criteria=Criteria.from_json(record["criteria"]) if "criteria" in record else None,
    )


def _problem_name(problem: Problem[Any]) -> str | None:
    """What stands for the problem on the command line, if anything can."""
    return problem.name if is_built_in(type(problem)) else reference_of(type(problem))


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
    target, fixtures = rules.subject.target, list[str]()

    def named(name: object, fixture: str) -> str:
        if name is None:
            fixtures.append(fixture)
        return fixture if name is None else repr(name)

    imports = "Command, replay" if isinstance(target, Command) else "replay"
    subject = named(target if isinstance(target, Command) else rules.subject.name, "function_under_test")
    own = (
        ""
        if is_built_in(type(found.problem))
        else f", problem={named(_problem_name(found.problem), 'problem_class')}"
    )
    own += "" if rules.model is None else f", model={named(rules.model.reference, 'trusted_model')}"
    argument = ", ".join(fixtures)
    hint = f"\n\nProvide as a fixture what had no importable name: {argument}.\n" * bool(fixtures)
    return f'''"""A counterexample ({found.kind}) from Optiproof. Run it in the search's folder.{hint}"""

from pathlib import Path

from optiproof.verify import {imports}


def test_counterexample_is_mended({argument}):
    report = replay({subject}, Path(__file__).with_name({certificate!r}){own})
    assert report.counterexample is None, str(report)
    assert report.cases == 1, str(report)
'''
