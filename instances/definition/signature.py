"""The keyword-only parameters of a definition, as options."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from dataclasses import MISSING
from fractions import Fraction
from inspect import Parameter
from types import NoneType, SimpleNamespace, UnionType
from typing import Any, Literal, Union, cast, get_args, get_origin, get_type_hints

from ..errors import InputError
from ..numbers import exact
from .options import Kind, Values, node_set, one_of, option, unchanged

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def option_for(parameter: Parameter, namespace: dict[str, Any], values: Values | None) -> Any:
    """The option that a parameter declares. Its type is its annotation, or else that of its default."""
    hint = _hint(parameter, namespace)
    origin: object = get_origin(hint) or hint
    kind: Kind = "value"
    choices = get_args(hint) if origin is Literal else (False, True) if hint is bool else None
    if hint is Hashable:
        kind, converter, metavar = "node", unchanged, "NODE"
    elif isinstance(origin, type) and issubclass(cast(Any, origin), Set):
        kind, converter, metavar = "node-set", unchanged, "A,B,..."
    elif choices is not None:
        converter, metavar = _truth if hint is bool else _one_of(choices), "|".join(map(str, choices))
    else:
        converters: dict[Any, Callable[[Any], Any]] = {int: _whole, float: exact, Fraction: exact, str: str}
        converter, metavar = converters.get(hint, plain_data), "N" if hint is int else "X"
    default: Any = MISSING if parameter.default is parameter.empty else parameter.default
    if default is MISSING and values is None:
        values = choices
    elif default is not MISSING and default is not None:
        default = node_set(default) if kind == "node-set" else converter(default)
    return option(converter=converter, default=default, kind=kind, metavar=metavar, values=values)


def _hint(parameter: Parameter, namespace: dict[str, Any]) -> Any:
    if parameter.annotation is parameter.empty:
        return next((kind for kind in (bool, Set) if isinstance(parameter.default, kind)), None)
    try:
        holder = SimpleNamespace(__annotations__={"hint": parameter.annotation})
        hint = get_type_hints(holder, namespace)["hint"]
    except (NameError, AttributeError, TypeError) as error:
        raise InputError(f"cannot tell the type of the option {parameter.name}: {error}") from None
    given = [item for item in get_args(hint) if item is not NoneType]
    return given[0] if get_origin(hint) in (Union, UnionType) and len(given) == 1 else hint


def plain_data(value: Any) -> Any:
    """An option of no known type, in a form that is immutable and comes back from JSON the same.

    Text is read as a number, a truth value, a list ``1,2`` or a set ``{1,2}`` where it spells one. A set is
    one of nodes.
    """
    if isinstance(value, str):
        if value.startswith("{") and value.endswith("}"):
            return node_set(value)
        if "," in value:
            return tuple(plain_data(item.strip()) for item in value.split(",") if item.strip())
        if value.lower() in ("true", "false"):
            return _truth(value)
        return exact(value) if re.fullmatch(r"[+-]?(\d+(/\d+)?|\d*\.\d+)([eE][+-]?\d+)?", value) else value
    if isinstance(value, Set):
        return frozenset(cast(Set[Any], value))
    if isinstance(value, Mapping):
        if list(cast(Any, value)) != ["nodes"]:
            raise InputError("must be a number, text, a truth value, a list or a set of nodes, not a dict")
        return node_set(cast(Any, value)["nodes"])
    if isinstance(value, Iterable):
        return tuple(map(plain_data, cast(Iterable[Any], value)))
    return value if isinstance(value, bool) else exact(value)


def _whole(value: Any) -> int:
    number = None if isinstance(value, bool) else exact(value)
    if not isinstance(number, int):
        raise InputError(f"must be a whole number, not {value}")
    return number


def _truth(value: Any) -> bool:
    if str(value).lower() not in _TRUTH:
        raise InputError(f"must be true or false, not {value!r:.60}")
    return _TRUTH[str(value).lower()]


def _one_of(choices: tuple[Any, ...]) -> Callable[[Any], Any]:
    by_text = {str(choice): choice for choice in choices}
    return lambda value: by_text[one_of(*by_text)(str(value))]
