"""Node labels, which are any hashable values, in JSON and back."""

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeAlias, cast

Label: TypeAlias = Hashable
Json: TypeAlias = Any


def label_from_json(value: object) -> Label:
    """The label that a JSON value stands for: a list is a tuple, and a decimal read exactly is a float."""
    if isinstance(value, Fraction) and abs(value) < 2**53 and Fraction(repr(float(value))) == value:
        return float(value)
    if isinstance(value, list | tuple):
        return tuple(label_from_json(item) for item in cast(Sequence[object], value))
    return value if isinstance(value, Hashable) else str(value)


def label_to_json(label: Label) -> Json:
    """Numbers and text as they are, a tuple as a list, and anything else as its text."""
    if label is None or isinstance(label, bool) or type(label) in (int, str):
        return label
    if isinstance(label, Integral):
        return int(label)
    if isinstance(label, float) and math.isfinite(label):
        return int(label) if label.is_integer() else float(label)
    if isinstance(label, tuple):
        return [label_to_json(item) for item in cast(tuple[Label, ...], label)]
    if isinstance(label, frozenset):
        return "{" + ", ".join(sorted(map(str, cast(frozenset[Label], label)))) + "}"
    return str(label)


def labels_to_json(labels: Sequence[Label]) -> list[Json]:
    """`label_to_json` for all nodes of a graph, with a suffix where two would otherwise read the same."""
    taken: set[Label] = {label for label in labels if type(label) in (int, str)}
    written: list[Json] = []
    for position, label in enumerate(labels):
        value = label_to_json(label)
        while type(label) not in (int, str) and label_from_json(value) in taken:
            value = f"{value}#{position}"
        taken.add(label_from_json(value))
        written.append(value)
    return written
