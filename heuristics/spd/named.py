"""Running an online algorithm on an instance whose lengths are all at hand."""

from collections.abc import Callable

from ...instances.graphs.labels import Json
from ...instances.numbers import number_to_json
from ...instances.problems.length_oracle import LengthOracle
from ...instances.problems.spd import ShortestPathDiscovery
from ..algorithm import Outcome
from .discovery import Discovery


def run_online(algorithm: Callable[[LengthOracle], Discovery], problem: ShortestPathDiscovery) -> Outcome:
    found, written = algorithm(problem.oracle()), problem.network.json_labels
    rounds: list[Json] = [
        {
            "forward": written[item.forward],
            "backward": written[item.backward],
            "queries": item.queries,
            "lower": number_to_json(item.lower),
            "upper": number_to_json(item.upper),
        }
        for item in found.rounds
    ]
    details = {"rounds": rounds} if rounds else {}
    return Outcome(found, details) if found.path else Outcome(None, details, problem.obstacle())
