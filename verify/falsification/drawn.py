"""Searching any Hypothesis strategy, with Hypothesis's own generation and shrinking."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis.errors import Flaky, InvalidArgument, Unsatisfiable

from ...instances.errors import InputError


class _Failed(Exception):
    pass


class _Abort(BaseException):
    """Carries an error past Hypothesis, which would otherwise shrink towards it."""


def smallest_failure(strategy: Any, fails: Callable[[Any], bool], cases: int, seed: int) -> None:
    """Call `fails` on drawn cases; after a failure on ever simpler ones, and last on the simplest."""

    @hypothesis.seed(seed)
    @settings(
        max_examples=cases,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(Phase.generate, Phase.shrink),
        report_multiple_bugs=False,
        suppress_health_check=cast(Any, list(HealthCheck)),
        verbosity=Verbosity.quiet,
    )
    @given(strategy)
    def search(case: object) -> None:
        try:
            failed = fails(case)
        except hypothesis.errors.HypothesisException:
            raise
        except Exception as error:
            raise _Abort from error
        if failed:
            raise _Failed

    try:
        with suppress(_Failed, Flaky):
            search()
    except _Abort as abort:
        raise abort.__cause__ or abort from None
    except (Unsatisfiable, InvalidArgument) as error:
        raise InputError(f"the strategy gives no usable case: {error}") from None
