"""The type and range of each field of a certificate. What no release writes is refused, not interpreted."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, cast

from ...instances.definition.document import FORMAT_VERSION, options_to_json, spelling
from ...instances.definition.problem import Problem
from ...instances.errors import InputError
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, exact
from ..judging.comparison import fixed_ratio

_LONGEST_VALUE = 100_000
"""A sum of many fractions is far longer than any one weight."""

_Rule: TypeAlias = tuple[str, Callable[[Json], object]]
"""What a field must be, in words and as a test."""


def _one_of(*choices: str) -> _Rule:
    return f"one of {', '.join(choices)}", lambda item: item in choices


def _matching(words: str, pattern: str) -> _Rule:
    return words, lambda item: isinstance(item, str) and item.isprintable() and re.fullmatch(pattern, item)


def _or_null(rule: _Rule) -> _Rule:
    return f"{rule[0]}, or null", lambda item: item is None or rule[1](item)


_TEXT: _Rule = "text", lambda item: isinstance(item, str)
_OBJECT: _Rule = "an object", lambda item: isinstance(item, dict)
_NUMBER: _Rule = (
    'a whole number or a fraction such as "1/3"',
    lambda item: type(item) is int or (isinstance(item, str) and re.fullmatch(r"-?[0-9]+/[0-9]+", item)),
)

_CERTIFICATE = {
    "kind": _one_of("certificate", "instance"),
    "status": _one_of("optimal", "feasible", "infeasible", "unknown", "invalid"),
    "value": _or_null(_NUMBER),
    "bound": _or_null(_NUMBER),
    "method": _or_null(_matching("a method's name", r"(model )?\S{1,300}|(?!.*: ).{1,300}:[\w.<>]+")),
    "evidence": _or_null(_one_of("solver", "confirmed", "proved")),
    "digest": _or_null(_TEXT),
    **dict.fromkeys(("best", "against", "counterexample"), _or_null(_OBJECT)),
}
_BEST = {"solution": _OBJECT, "value": _NUMBER}
_COUNTEREXAMPLE: dict[str, _Rule] = {
    "kind": _one_of(
        *("invalid", "suboptimal", "crash", "timeout"),
        *("admits-invalid", "wrong-objective", "cuts-optimum", "misses-solution"),
    ),
    "solution": _or_null(_OBJECT),
    "value": _or_null(_NUMBER),
    "options": _OBJECT,
    "against": _OBJECT,
    "allowed_ratio": ("a ratio", lambda item: item == "inf" or (_NUMBER[1](item) and fixed_ratio(item))),
    "timeout": ("a positive number as text", lambda item: isinstance(item, str) and exact(item) > 0),
    "flaky": ("true or false", lambda item: isinstance(item, bool)),
    "takes": _one_of("problem", "graph"),
    **dict.fromkeys(("message", "output", "subject"), _TEXT),
}


def require_fields(document: Json) -> dict[str, Json]:
    """The document, if all its fields outside the instance and the proof are well formed."""
    if not isinstance(document, dict) or "format_version" not in document or "instance" not in document:
        raise InputError(
            "this is no certificate, which has 'format_version' and 'instance': solve -o writes one"
        )
    data = cast(dict[str, Json], document)
    if type(data["format_version"]) is not int or not 1 <= data["format_version"] <= FORMAT_VERSION:
        raise InputError(
            f"format version {data['format_version']!r:.20} is unknown; this release reads up to "
            f"{FORMAT_VERSION}: upgrade Optiproof"
        )
    claims = ("status", "solution", "value")
    if data.get("kind") == "instance" and data.keys() & claims:
        raise InputError("a file of the kind 'instance' has no status, solution or value")
    _require(data, "the certificate", _CERTIFICATE, "kind", *claims * (data.get("kind") != "instance"))
    if data.get("best") is not None:
        _require(data["best"], "the better solution", _BEST, *_BEST)
    if (record := data.get("counterexample")) is not None:
        required = ("kind", "solution", "value", "options", "allowed_ratio")
        _require(record, "the counterexample", _COUNTEREXAMPLE, *required)
    return data


def _require(data: Mapping[str, Json], owner: str, rules: Mapping[str, _Rule], *required: str) -> None:
    """The message does not repeat the value, which may be text that is meant to mislead."""
    for key in required:
        if key not in data:
            raise InputError(f"{owner} lacks the key {key!r}")
    for key, (words, test) in rules.items():
        try:
            fits = key not in data or test(data[key])
        except InputError:
            fits = False
        if not fits:
            raise InputError(f"{owner}'s {key!r} must be {words}")


def with_options(problem: Problem[Any], changes: Mapping[str, Json]) -> Problem[Any]:
    """The problem under a file's other options, which must be written as its own are."""
    if not changes:
        return problem
    changed = problem.replace(**changes)
    written = options_to_json(changed)
    for name, value in changes.items():
        if spelling(value) != spelling(written.get(name)):
            raise InputError(f"no release writes the option {name!r} as {spelling(value):.40}")
    return changed


def optional_number(data: Mapping[str, Json], key: str) -> Number | None:
    try:
        return None if data.get(key) is None else exact(data[key], digits=_LONGEST_VALUE)
    except InputError as error:
        raise InputError(f"{key!r}: {error}") from None
