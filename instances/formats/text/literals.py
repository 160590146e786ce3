"""Lists, sets and dictionaries as Python prints them. They are parsed, never run."""

import ast
import warnings
from typing import Any

from .values import NUMPY_SCALAR, number

_LONGEST = 10**6


def python_literal(text: str) -> Any:
    """The value with exact numbers and with lists for tuples and sets, or None if `text` is no literal."""
    if len(text) > _LONGEST:
        return None
    text = NUMPY_SCALAR.sub(r"\1", text.strip())
    try:
        with warnings.catch_warnings(action="ignore"):
            return _value(ast.parse(text, mode="eval").body, text.encode().split(b"\n"))
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return None


def _value(node: ast.expr | None, lines: list[bytes]) -> Any:
    match node:
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            return [_value(item, lines) for item in items]
        case ast.Dict(keys, values):
            return {_key(key): _value(item, lines) for key, item in zip(keys, values, strict=True)}
        case ast.Call(ast.Name("frozenset" | "array"), [*_, inner]):
            return _value(inner, lines)
        case ast.Call(ast.Name("GraphPartition"), [], fields):  # What PyMetis returns.
            return [_value(field.value, lines) for field in fields]
        case ast.Name("nan" | "inf" as word):
            return word
        case ast.UnaryOp(ast.USub(), inner):
            found = _value(inner, lines)
            return f"-{found}" if isinstance(found, str) else -found
        case ast.Constant(float()):
            word = lines[node.lineno - 1][node.col_offset : node.end_col_offset].decode()
            found = number(word)
            return word if found is None else found
        case ast.Constant(int() | str() | None as constant):
            return constant
        case _:
            raise ValueError("not a literal")


def _key(node: ast.expr | None) -> Any:
    if node is None:
        raise ValueError("not a literal")
    return ast.literal_eval(node)
