"""Write the pages that come from the code: claims.md and api.md. ``make docs`` runs it."""

import inspect
import re
from dataclasses import fields, is_dataclass
from importlib import import_module
from itertools import groupby
from pathlib import Path
from types import ModuleType
from typing import Any

from optiproof.verify import registered_claims

_NOTICE = "<!-- Written by `make docs`. Edit the code, not this page. -->"

_CLAIMS = """# Claims and errata

Each testable statement of the five papers is a claim: the statement in our words, the cases that it is tried
on, a check against an exact model, and the verdict on record. A claim that holds is evidence on small
instances, not a proof. An erratum is a statement, or a rule read literally, that fails.

`optiproof claims` runs them all and shows the worst ratio seen beside each proven bound. It also takes ids
or a paper's prefix. [Finding counterexamples](falsify.md#claims-of-your-own) shows how to state your own.
"""

_API = """# API reference

The public API is what these modules list in `__all__`, and it is permanent. `help()` gives each name's full
description. Errors of ours derive from `OptiproofError`.
"""


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


def claims_page() -> str:
    lines = [_NOTICE, "", _CLAIMS.rstrip()]
    for paper, group in groupby(registered_claims(), key=lambda claim: claim.id.partition("/")[0]):
        claims = list(group)
        lines += ["", f"## {paper}", "", "| claim | statement | tried on |", "|---|---|---|"]
        held = [claim for claim in claims if claim.expected == "held"]
        lines += [f"| `{c.id}` | {_cell(f'{c.statement} {c.remark}')} | {_cell(c.domain)} |" for c in held]
        if errata := [claim for claim in claims if claim.expected == "refuted"]:
            lines += [
                "",
                "| erratum | the statement that fails | counterexample, and what holds |",
                "|---|---|---|",
            ]
            lines += [f"| `{c.id}` | {_cell(c.statement)} | {_cell(c.remark)} |" for c in errata]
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
        re.split(r", (?=[\w*]+(?:[=,]|$))", re.sub(r"<(?:class|function|factory)[^>]*>", "...", text))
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

if __name__ == "__main__":
    for page, write in PAGES.items():
        Path(__file__).with_name(page).write_text(write(), encoding="utf-8")
