"""Write what comes from the code: claims.md, api.md and the pictures. ``make docs`` runs it."""

import inspect
import re
from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from importlib import import_module
from itertools import groupby
from pathlib import Path
from types import ModuleType
from typing import Any

from optiproof import instances
from optiproof.instances.generators import families
from optiproof.models import solve
from optiproof.verify import Claim, compare, draw, registered_claims

_NOTICE = "<!-- Written by `make docs`. Edit the code, not this page. -->"

_CLAIMS = """# Claims and errata

Each testable statement of the five papers is a claim: the statement in our words, the cases that it is tried
on, a check against an exact model, and the verdict on record. A claim that holds is evidence on small
instances, not a proof.

`optiproof claims` runs them all and shows the worst ratio seen beside each proven bound. It also takes ids
or a paper's prefix. [Finding counterexamples](falsify.md#claims-of-your-own) shows how to state your own.

A claim is worth little if a wrong algorithm passes it too. So for each claim about an algorithm or a
construction, the tests plant a plausible bug that it must refute; `tests/support/mutants.py` lists them.
No claim tests a running time or a complexity class. The last column says what a claim leaves out.
"""

_ERRATA = """## Errata

An erratum is a statement, or a rule read literally, that fails. Each row says what holds instead, and each
paper's main results stand with those repairs.
"""

_FAULTS = {
    "substance": (
        "Errors of substance",
        "The statement or rule fails as the paper gives it. Most are boundary cases or steps in a proof.",
    ),
    "misprint": (
        "Misprints",
        "Each is one wrong symbol, and the intended one is plain from the context. We worked from scanned "
        "copies, so a misprint may be the scan's and not the authors'.",
    ),
    "reading": (
        "Failures of our own reading",
        "These are not errors in the paper. It leaves the details open, and our literal way of filling them "
        "in fails.",
    ),
}

_API = """# API reference

The public API is what these modules list in `__all__`, and it is permanent. `help()` gives each name's full
description. Errors of ours derive from `OptiproofError`.
"""


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


def _table(heads: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> list[str]:
    lines = [f"| {' | '.join(map(_cell, row))} |" for row in (heads, *rows)]
    return ["", lines[0], "|---" * len(heads) + "|", *lines[1:]]


def _paper(claim: Claim) -> str:
    return claim.id.partition("/")[0]


def claims_page() -> str:
    claims, lines = registered_claims(), [_NOTICE, "", _CLAIMS.rstrip()]
    for paper, held in groupby((claim for claim in claims if claim.expected == "held"), key=_paper):
        rows = ((f"`{c.id}`", f"{c.statement} {c.remark}", c.domain, c.untested) for c in held)
        lines += ["", f"## {paper}", *_table(("claim", "statement", "tried on", "not tested"), rows)]
    lines += ["", _ERRATA.rstrip()]
    for fault, (title, meaning) in _FAULTS.items():
        errata = [(f"`{c.id}`", c.statement, c.remark) for c in claims if c.fault == fault]
        lines += ["", f"### {title}", "", f"There are {len(errata)}. {meaning}"]
        lines += _table(("erratum", "the statement that fails", "counterexample, and what holds"), errata)
    return "\n".join(lines) + "\n"


def public_names(name: str) -> list[tuple[str, dict[str, Any]]]:
    """A module's public objects, followed by those of its public submodules."""
    module = import_module(name)
    found = {item: getattr(module, item) for item in module.__all__}
    own = {key: item for key, item in found.items() if not isinstance(item, ModuleType)}
    nested = [part for key in sorted(found.keys() - own.keys()) for part in public_names(f"{name}.{key}")]
    return [(name, own)] * bool(own) + nested


def parameters(item: Any) -> list[str]:
    """How something is called, without annotations."""
    if inspect.isclass(item) and issubclass(item, BaseException):
        return []
    signature = inspect.signature(item)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if not p.name.startswith("_")
    ]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))[1:-1]
    return (
        re.split(
            r", (?=[\w*]+(?:[=,]|$))",
            re.sub(r"<(?:class|function|factory|dataclasses)(?:<\w+>|[^>])*>", "...", text),
        )
        if text
        else []
    )


def members(item: Any) -> list[str]:
    """The public attributes of a class."""
    names = {f.name for f in fields(item)} if is_dataclass(item) else set()
    own = (kind for kind in item.__mro__ if kind.__module__.startswith("optiproof"))
    return sorted(name for name in names.union(*map(vars, own)) if not name.startswith("_"))


MODULES = ("optiproof.instances", "optiproof.heuristics", "optiproof.models", "optiproof.verify")


def api_page() -> str:
    lines = [_NOTICE, "", _API.rstrip()]
    for module, names in (part for name in MODULES for part in public_names(name)):
        lines += ["", f"## {module}", "", "| name | what it is |", "|---|---|"]
        for name, item in names.items():
            summary = (inspect.getdoc(item) or "").partition("\n\n")[0].replace("``", "`")
            lines.append(f"| `{name}({', '.join(parameters(item))})` | {_cell(summary)} |")
    return "\n".join(lines) + "\n"


PAGES = {"claims.md": claims_page, "api.md": api_page}


def _grid(rows: int, columns: int, **weights: int) -> Any:
    graph = families.grid(rows, columns, **weights)
    for position, node in enumerate(graph):
        graph.nodes[node]["pos"] = position % columns, -(position // columns)
    return graph


def _profile() -> object:
    graphs = (families.connected(20, 45, max_weight=9, seed=seed) for seed in range(30))
    problems = [instances.BalancedPartition(graph, k=2, epsilon="0.1") for graph in graphs]
    return compare(["local-search", "metis", "kernighan-lin"], problems)


PICTURES = {
    "balanced.png": lambda: solve(instances.BalancedPartition(instances.read("example:florentine"), k=3)),
    "arcflags.png": lambda: solve(instances.ArcFlags(families.tree(12, seed=1), k=3)),
    "spd.png": lambda: solve(instances.ShortestPathDiscovery(_grid(3, 5, max_weight=9), 5, 9)),
    "connected.png": lambda: solve(
        instances.ConnectedPartition(_grid(3, 5, max_node_weight=9), parts=3, deviation="10%")
    ),
    "median-path.png": lambda: solve(instances.MedianPath(families.tree(20, seed=3))),
    "profile.png": _profile,
}


def write_picture(name: str, folder: Path) -> None:
    """Small on the page, and small as a file."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 4.2), dpi=90, layout="constrained")
    draw(PICTURES[name](), ax=figure.subplots())
    figure.savefig(folder / name, metadata={"Software": None})


if __name__ == "__main__":
    for page, write in PAGES.items():
        Path(__file__).with_name(page).write_text(write(), encoding="utf-8")
    for name in PICTURES:
        write_picture(name, Path(__file__).parent)
