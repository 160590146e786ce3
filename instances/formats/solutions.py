"""Solution files."""

from typing import Any

from ..files import PathLike
from ..problem import Problem
from .json_text import parse_json
from .source import Source, load


def read_solution(source: PathLike, problem: Problem[Any], *, encoding: str | None = None) -> object:
    found = load(source, encoding)
    return parse_solution(found.text, problem, found.name)


def parse_solution(text: str, problem: Problem[Any], name: str = "the solution") -> object:
    source = Source.of(name, text)
    if text.lstrip()[:1] in "[{":
        found = parse_json(source)
        if isinstance(found, dict) and "nodes" in found:
            return {row["index"]: row["district"] for row in found["nodes"]}
        return found.get("solution", found) if isinstance(found, dict) else found
    return [int(line) for line in source.lines if line.strip() and line[0] != "%"]
