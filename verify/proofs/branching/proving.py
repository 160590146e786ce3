"""A problem's rules and its search, put together as a kind of proof."""

import gzip
import io
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ....instances.definition.problem import Problem
from ....instances.errors import InternalError, NotApplicable
from ....instances.numbers import Number, show, simplest
from ....instances.support.clock import at_most, checkpoint, remaining
from ....models.run import Run
from ..drat.prover import DEFAULT_SECONDS
from ..proof import MAX_BYTES, MAX_STEPS, Proof
from . import checker


@dataclass(frozen=True)
class Branching:
    """rules: by version. steps: those that prove a target, in the rules' units. Solutions go to the run."""

    rules: Mapping[int, Callable[[Any], checker.Rules[Any]]]
    steps: Callable[[Any, int, Run[Any]], Iterable[list[Any]]]
    most_nodes: int
    objective: str | None = None

    def admit(self, problem: Problem[Any]) -> None:
        if getattr(problem, "objective", None) != self.objective:
            raise NotApplicable(f"{problem.name} has tree proofs only for the objective {self.objective}")
        if problem.network.n > self.most_nodes:
            raise NotApplicable(f"tree proofs for {problem.name} take at most {self.most_nodes:,} nodes")

    def flaw(self, problem: Problem[Any], value: Number | None, proof: Proof) -> str | None:
        if proof.version not in self.rules:
            raise NotApplicable(
                f"the proof uses version {proof.version} of the rules for {problem.name}, and this release knows "
                f"only {', '.join(map(str, self.rules))}; a newer Optiproof may check it"
            )
        try:
            self.admit(problem)
        except NotApplicable as refusal:
            return str(refusal)
        return checker.flaw(self.rules[proof.version](problem), value, proof.packed)

    def prove(self, problem: Problem[Any], value: Number | None) -> Proof:
        version = max(self.rules)
        rules = self.rules[version](problem)
        packed = None
        with at_most(DEFAULT_SECONDS if remaining() == math.inf else math.inf):
            packed = _packed(self._search(problem, rules, value))
        if packed is None:
            raise NotApplicable(f"no proof was found in {DEFAULT_SECONDS} s; a time limit lets it run longer")
        if reason := checker.flaw(rules, value, packed):
            raise InternalError(f"the search's own proof was rejected: {reason}")
        return Proof(problem.name, version, packed, "tree")

    def approach(self, problem: Problem[Any], bound: Number) -> Iterator[tuple[Number, Proof]]:
        """The root's bound; the given one if a third of the time will do; or else ever more of the gap."""
        rules = self.rules[max(self.rules)](problem)
        proved = simplest(min(bound, rules.bound(rules.root, []) * rules.unit))  # type: ignore[arg-type]
        yield proved, self.prove(problem, proved)
        with at_most(min(remaining() / 3, DEFAULT_SECONDS) if proved < bound else 0):
            proof, proved = self.prove(problem, bound), bound
            yield bound, proof
        while proved < bound:
            proved = min(bound, simplest(proved - (proved - bound) // (4 * rules.unit) * rules.unit))
            yield proved, self.prove(problem, proved)

    def _search(self, problem: Problem[Any], rules: checker.Rules[Any], value: Number | None) -> Iterator[Any]:
        root = rules.bound(rules.root, [])
        if root == math.inf or (value is not None and root * rules.unit >= value):
            yield ["close"]
            return
        if value is None:
            raise InternalError("the claim that no valid solution exists has no proof: there is one")
        run = Run(problem, "the search for a proof")
        for step in self.steps(problem, -(-value // rules.unit), run):
            if run.value is not None and run.value < value:
                raise InternalError(f"the claim that no solution beats {show(value)} is false: one has {show(run.value)}")
            yield step


def _packed(steps: Iterable[list[Any]]) -> bytes:
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=6, mtime=0) as stream:
        for number, step in enumerate(steps, 1):
            checkpoint()
            size = stream.write(json.dumps(step, separators=(",", ":")).encode() + b"\n")
            if size > checker.MAX_LINE or stream.tell() > MAX_BYTES or number > MAX_STEPS:
                raise NotApplicable(f"the proof would pass {MAX_BYTES >> 20} MB or {MAX_STEPS:,} steps")
    return packed.getvalue()
