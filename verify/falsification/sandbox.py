"""Running the code under test in a process of its own.

Whatever it does there, be it a hang, a segfault, printing or changing its argument, the instance and the
judge stay untouched. This guards against bugs, not against malice: the process has the user's rights.
"""

import math
import multiprocessing
import os
import re
import sys
from collections.abc import Generator, Sequence
from contextlib import closing
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...instances.definition.problem import Problem
from ...instances.errors import InputError
from ...instances.support.clock import TimeUp, checkpoint, unlimited
from ...models.solving import reference_optimum
from ..judging.trial import Answer
from .child import Child, Ended
from .command import Command
from .subject import Subject

if TYPE_CHECKING:
    from .parcel import Parcel

CONTEXT: Any = multiprocessing.get_context(
    "fork" if hasattr(os, "fork") and sys.platform != "darwin" else "spawn"
)
"""How processes are started by preference. The system libraries of macOS do not survive a fork."""

_REFERENCE_SECONDS = 10
_FORK_ERROR = re.compile(r"^(Timeout\w*|Empty|Broken\w+(Pool|Executor)):|\bfork(ed)?\b|child process")
"""How a lost thread or worker shows in code that does not wait for ever."""


class Unconfirmed(TimeUp):
    """A fork hung or died, and no fresh interpreter can be asked. It ends a search as the time limit does."""


class Sandbox:
    """Asks a subject for its answers. With ``isolate=False`` it is called here, as a debugger needs.

    A fork starts at once and holds the subject exactly as it is, but without the threads that it may rely on.
    So a fork's hang or death counts only if a freshly started interpreter repeats it. If that one answers
    instead, forks are given up. `note` tells the user of either trouble.
    """

    def __init__(self, subject: Subject, *, isolate: bool = True) -> None:
        self.subject, self.note = subject, ""
        self._ask = None if isolate else subject.load()
        self._child: Child | None = None
        self._fresh = CONTEXT.get_start_method() != "fork"
        self._confirmed: tuple[Problem[Any], Answer, str] | None = None
        self._last_output = ""

    def answers(
        self, problems: Sequence[Problem[Any]], timeout: float, *, tentative: bool = False
    ) -> Generator[Answer]:
        """An answer for each problem, in order. A call gets `timeout` seconds.

        With `tentative`, a fork's hang or death is believed once an earlier one has been confirmed.
        """
        done = 0
        while done < len(problems):
            with closing(self._until_trouble(problems[done:], timeout)) as answers:
                for answer in answers:
                    done += 1
                    if not self._in_doubt(answer) or (tentative and self._confirmed):
                        yield answer
                        continue
                    answers.close()
                    yield self._second_opinion(problems[done - 1], answer, timeout)

    def answer(self, problem: Problem[Any], timeout: float) -> tuple[Answer, str]:
        """One answer, and the end of what the call printed. A confirmed hang is not sat out again."""
        if self._confirmed and self._confirmed[0] == problem and self._confirmed[1].ending == "timeout":
            return self._confirmed[1:]
        try:
            (answer,) = self.answers([problem], timeout, tentative=True)
        except Unconfirmed as doubt:
            answer = Answer("refused", message=str(doubt))
        return answer, self._child.output() if self._child else self._last_output

    def _until_trouble(self, problems: Sequence[Problem[Any]], timeout: float) -> Generator[Answer]:
        """The answers of one process: all of them, or up to the call that ends it."""
        if self._ask is not None:
            for problem in problems:
                checkpoint()
                yield self._ask(problem)
            return
        checkpoint()
        child, done = self._running(), 0
        try:
            for answer in child.answers(problems, timeout):
                done += 1
                yield answer
        except Ended as ended:
            output = child.output()
            self.close()
            lost = problems[done : done + ended.unsent]
            with unlimited():
                again = list(self._until_trouble(lost, timeout)) if lost else []
            yield from again
            if len(again) == len(lost):
                self._last_output = output
                yield ended.answer
        finally:
            if child.busy and child is self._child:
                self.close()

    def _in_doubt(self, answer: Answer) -> bool:
        """An outside program is started afresh for every call, so a fork cannot harm it."""
        forked = self._ask is None and not self._fresh and not isinstance(self.subject.target, Command)
        return forked and _may_be_a_lost_thread(answer)

    def _second_opinion(self, problem: Problem[Any], first: Answer, timeout: float) -> Answer:
        self.close()
        try:
            with unlimited():
                second = self._ask_afresh(problem, timeout)
        except InputError as error:
            self.note = (
                f"the search stopped undecided on {problem!r}: in a forked process, {first.message}. Correct "
                "code that uses threads can fail in a fork, and a fresh interpreter could not be tried, as "
                f"{error}. Define the function, and what it needs, at the top level of a module"
            )
            raise Unconfirmed(self.note) from None
        if _may_be_a_lost_thread(second):
            self.close()
            self._confirmed = problem, second, self._last_output
        else:
            self._fresh = True
            self.note = (
                "the code under test failed in a forked process but not in a fresh interpreter, as code with "
                "threads does, so the search went on in a fresh one"
            )
        return second

    def _ask_afresh(self, problem: Problem[Any], timeout: float) -> Answer:
        self._child = child = Child(self.subject, self._parcel)
        try:
            (answer,) = child.answers([problem], timeout)
        except Ended as ended:
            answer = ended.answer
        except BaseException:
            self.close()
            raise
        self._last_output = child.output()
        if answer.ending == "raised" and not _may_be_a_lost_thread(answer) and not _has_no_solution(problem):
            self.close()
            raise InputError(f"it may lack state that was set at run time: it raised {answer.message}")
        return answer

    @cached_property
    def _parcel(self) -> "Parcel":
        from .parcel import Parcel

        return Parcel(self.subject)

    def _running(self) -> Child:
        if self._child is None and self._fresh:
            try:
                self._child = Child(self.subject, self._parcel)
            except InputError as error:
                if not hasattr(os, "fork"):
                    raise InputError(f"cannot run {self.subject} in a process of its own: {error}") from None
                self._fresh = False
        self._child = self._child or Child(self.subject, None)
        return self._child

    def close(self) -> None:
        if self._child is not None:
            self._child.end()
            self._child = None


def check_timeout(timeout: object) -> None:
    if not (isinstance(timeout, int | float) and 0 < timeout < math.inf):
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")


def _may_be_a_lost_thread(answer: Answer) -> bool:
    if answer.ending == "raised":
        return _FORK_ERROR.search(answer.message) is not None
    return answer.ending == "timeout" or (answer.ending == "died" and "sys.exit" not in answer.message)


def _has_no_solution(problem: Problem[Any]) -> bool:
    """Raising is the right answer to such an instance."""
    return reference_optimum(problem, time_limit=_REFERENCE_SECONDS).status == "infeasible"
