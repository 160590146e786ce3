"""Nothing that was released may go. To release more, run this file as a script: it adds to the list."""

import runpy
from pathlib import Path

import networkx as nx
import typer

from optiproof.cli import application
from optiproof.instances import BalancedPartition
from optiproof.models import count_solutions, decompose_polygon, solutions, solve
from optiproof.verify import Certificate, Claim, certify, check, compare, falsify, strategies

RELEASED = Path(__file__).parent / "samples/public-api.txt"
DOCS = runpy.run_path(str(Path(__file__).parent.parent / "docs/generate.py"))


def names():
    for module, found in (part for name in DOCS["MODULES"] for part in DOCS["public_names"](name)):
        for name, item in found.items():
            given = DOCS["parameters"](item)
            positional = given[: given.index("*")] if "*" in given else given
            yield f"{module}.{name}"
            yield from (f"{module}.{name} takes {text} at {place}" for place, text in enumerate(positional))
            yield from (f"{module}.{name} takes {text}" for text in given[len(positional) + 1 :])
            if isinstance(item, type):
                yield from (f"{module}.{name}.{member}" for member in DOCS["members"](item))


def flags(command, words):
    yield from (f"{words} {flag}" for item in command.params for flag in item.opts if flag.startswith("-"))
    for name, child in getattr(command, "commands", {}).items():
        yield from flags(child, f"{words} {name}")


def keys():
    problem = BalancedPartition(nx.path_graph(4), k=2)
    refuted = falsify(lambda _: [], strategies.balanced_problems())
    claim = Claim(id="a/b", statement="", domain="", cases=lambda: [1], check=bool)
    reports = [solve(problem), certify(problem, [0, 0, 1, 1]), check(Certificate.of(solve(problem)))]
    compared = compare(["tree-dp"], [problem], isolate=False)
    reports += [count_solutions(problem), solutions(problem), compared, *compared.rows]
    reports.append(decompose_polygon([(0, 0), (2, 0), (2, 1), (0, 1)], upper=2))
    for report in [*reports, refuted, refuted.counterexample, claim.run()]:
        yield from (f"JSON of {type(report).__name__} has {key}" for key in report.to_json())


def surface():
    return {*names(), *flags(typer.main.get_command(application()), "optiproof"), *keys()}


def test_all_that_was_released_is_still_there():
    released = set(RELEASED.read_text().splitlines())
    assert len(released) > 100
    assert sorted(released - surface()) == []


def test_import_paths_that_a_released_manual_shows():
    from optiproof.instances.outerplanar import outerplanarity

    assert outerplanarity(nx.cycle_graph(4)).faces


if __name__ == "__main__":
    earlier = RELEASED.read_text().splitlines() if RELEASED.exists() else []
    RELEASED.write_text("\n".join(sorted(surface().union(earlier))) + "\n")
