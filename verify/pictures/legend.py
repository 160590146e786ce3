"""The legend of a partition: each part's weight, and the bounds on it."""

from collections.abc import Mapping, Sequence

from ...instances.graphs.network import Network
from ...instances.numbers import Number
from ...instances.solutions.partition import Partition
from .canvas import Canvas, brief


def part_sums(network: Network, partition: Partition, weights: Sequence[Number]) -> dict[int, Number]:
    """The sum of the node weights in the part at each position."""
    sums: dict[int, Number] = dict.fromkeys(range(len(partition)), 0)
    for part, weight in zip(partition.locate(network)[0], weights, strict=True):
        if part >= 0:
            sums[part] += weight
    return sums


def bounds(lower: Number, upper: Number | None) -> str:
    if upper is None:
        return f"at least {brief(lower)}" if lower else "unbounded"
    if lower == upper:
        return f"exactly {brief(upper)}"
    return f"from {brief(lower)} to {brief(upper)}" if lower else f"at most {brief(upper)}"


def weighed(weight: Number, lower: Number = 0, upper: Number | None = None) -> str:
    fault = (
        " (too heavy)" if upper is not None and weight > upper else " (too light)" if weight < lower else ""
    )
    return brief(weight) + fault


def show_parts(canvas: Canvas, partition: Partition, title: str, texts: Mapping[int, str]) -> None:
    """Parts that are out of bounds come first, so that a legend which is cut short still shows them."""
    order = sorted(texts, key=lambda part: "(too " not in texts[part])
    canvas.legend(title, {part: f"part {partition.name(part)}: {texts[part]}" for part in order})
