"""A model as the code under test. Its `decode` cannot leave the sandbox, so it is examined in there."""

import traceback
from collections.abc import Callable
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from typing import Any

from ...instances.definition.problem import Problem
from ...instances.errors import InputError, InternalError, NotApplicable
from ...instances.support.native import run_native
from ...instances.support.user_code import blaming
from ...models.result import Result
from ...models.solving import reference_optimum
from ...models.user.linking import Linking
from ...models.user.model import require_model
from ...models.user.program import ModelFault
from ..falsification.child import timed
from ..judging.trial import Answer
from .examination import examine
from .report import Criteria


def judged(criteria: Criteria, problem: Problem[Any], returned: object) -> Answer:
    """The verdict on what the user's function returned. Only `decode` counts against its timeout."""
    try:
        with timed(False), blaming(problem.name):
            model = require_model(returned)
            linking = model and Linking(model, problem)
            if linking and linking.decode:
                linking.decode = _on_the_clock(linking.decode)
            answer = examine(linking, _optimum(problem, criteria.seconds), criteria)
    except ModelFault as fault:
        return Answer("judged", message=str(fault), kind="crash")
    except InputError as error:
        return Answer("misused", message=str(error))
    except Exception as error:
        return Answer(
            "faulted", message=str(error) if isinstance(error, InternalError) else traceback.format_exc()
        )
    return answer if criteria.explain else replace(answer, explanation=None)


def _on_the_clock(decode: Callable[[Any], object]) -> Callable[[Any], object]:
    def call(values: Any) -> object:
        with timed(True):
            return decode(values)

    return call


def _optimum(problem: Problem[Any], seconds: float | None) -> Result[Any]:
    """On a new thread, since in a fork HiGHS would wait for ever for the workers of the old one."""
    context, solve = copy_context(), partial(reference_optimum, problem, time_limit=seconds)
    try:
        return run_native(lambda: context.run(solve), lambda: None)
    except NotApplicable as refusal:
        return Result(problem=problem, status="unknown", method="auto", reason=str(refusal))
