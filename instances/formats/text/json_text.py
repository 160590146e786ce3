"""JSON with exact numbers and within the limits, in both directions."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import cast

from ...errors import InputError
from ...graphs.labels import Json, label_to_json
from ...numbers import Number, exact, show
from ...support.files import PathLike
from . import limits
from .source import Source, load
from .values import number

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKET = re.compile(r"[^\[\]{}]+")
_BLANK = re.compile(r"\s*")
_STEP = {"[": 1, "{": 1, "]": -1, "}": -1}


class _Refused(Exception):
    """Raised inside the decoder, which does not say where it is: a message, and text to find the line by."""


def read_json(source: PathLike, *, encoding: str | None = None) -> Json:
    """The value in a JSON file. Numbers are `int` or `Fraction`; NaN and the infinities are text."""
    return parse_json(load(source, encoding))


def parse_json(source: Source) -> Json:
    found = json_values(source)
    first = next(found, None)
    for _ in found:
        raise source.error(None, "there is more than one JSON value; keep one")
    return first


def json_values(source: Source) -> Iterator[Json]:
    """Each value of a file that may hold several, as JSON Lines does."""
    text = source.text
    brackets = _NOT_BRACKET.sub("", _STRING.sub("", text))
    if any(depth > limits.MAX_DEPTH for depth in accumulate(map(_STEP.__getitem__, brackets))):
        raise source.error(None, f"the JSON is nested deeper than the limit of {limits.MAX_DEPTH} levels")
    decoder = json.JSONDecoder(
        parse_float=_number, parse_int=_number, parse_constant=str, object_pairs_hook=_object, strict=False
    )
    position = 0
    while (position := cast(re.Match[str], _BLANK.match(text, position)).end()) < len(text):
        try:
            found, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            cut = "; the file seems to be cut short" if not text[error.pos :].strip() else ""
            raise source.error(
                error.lineno, f"not valid JSON at column {error.colno}: {error.msg}{cut}"
            ) from None
        except _Refused as error:
            message, spelling = error.args
            line = text.count("\n", 0, text.find(spelling)) + 1 if spelling else None
            raise source.error(line, message) from None
        yield found


def _number(word: str) -> Number:
    found = number(word)
    try:
        return exact(word) if found is None else found
    except InputError as error:
        raise _Refused(str(error), word) from None


def _object(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise _Refused(f"an object has the key {key!r:.60} twice; remove one", None)
    return found


def json_text(value: object) -> str:
    """One line of JSON. A fraction is a number where its decimals end, and text such as ``"1/3"`` elsewhere.

    >>> json_text({"a": [Fraction(1, 8), Fraction(1, 3)]})
    '{"a": [0.125, "1/3"]}'
    """
    if isinstance(value, Mapping):
        items = cast(Mapping[object, object], value).items()
        return "{" + ", ".join(f"{json_text(str(key))}: {json_text(item)}" for key, item in items) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(json_text, cast(Sequence[object], value))) + "]"
    if isinstance(value, Fraction):
        text = show(value)
        return f'"{text}"' if "/" in text else text
    return json.dumps(label_to_json(value), ensure_ascii=False)
