"""What we can write in a format, and read back, but the format's own tools reject or misread."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import partial
from numbers import Real

from ...errors import InputError
from ...numbers import Number, exact, show
from .draft import Data
from .outgoing import Outgoing


def objections(out: Outgoing) -> list[str]:
    """Why other programs may not read the graph that was just written, with one example of each reason."""
    return [reason for rule in _RULES.get(out.format, ()) for reason in rule(out)]


def _weights(rows: list[Data], *, floats: bool) -> Iterator[Number]:
    given = (data.get("weight") for data in rows)
    for weight in dict.fromkeys(w for w in given if isinstance(w, Real | Decimal | str)):
        if floats or not isinstance(weight, float):
            with suppress(InputError):
                yield exact(weight)


def _held(out: Outgoing, *, floats: bool = False) -> Iterator[Number]:
    """The distinct weights in the file."""
    return _weights(out.edge_data + out.node_data * out.holds_node_weights, floats=floats)


def _whole(out: Outgoing) -> Iterator[str]:
    for weight in _held(out, floats=True):
        if not isinstance(weight, int):
            yield f"it has whole weights only, and one here is {show(weight):.40}"
            return


def _decimal(out: Outgoing) -> Iterator[str]:
    for weight in _held(out):
        if "/" in show(weight):
            yield f"it has no fractions, and the weight {show(weight):.40} has no decimal form"
            return


def _within_bits(bits: int, out: Outgoing) -> Iterator[str]:
    for weight in _held(out):
        if isinstance(weight, int) and not -(2 ** (bits - 1)) <= weight < 2 ** (bits - 1):
            yield f"its whole numbers have {bits} bits, too few for the weight {show(weight):.40}"
            return


def _double(out: Outgoing, *, unless_all_whole: bool = True) -> Iterator[str]:
    if unless_all_whole and all(isinstance(weight, int) for weight in _held(out, floats=True)):
        return
    for weight in _held(out):
        if "/" not in show(weight) and (abs(weight) > 10**308 or exact(float(weight)) != weight):
            yield f"its weights are read as floats, which rounds {show(weight):.40}"
            return


def _metis(out: Outgoing) -> Iterator[str]:
    """METIS adds weights up in 32 bits, and meets each edge from both ends."""
    network = out.simplified
    assert network is not None
    totals = list(map(sum, zip(*out.several_weights, strict=True))) or [sum(network.node_weights)]
    if network.m == 0:
        yield "METIS needs at least one edge"
    if 0 in network.edge_weights:
        yield "METIS forbids an edge weight of 0"
    if 0 in totals:
        yield "METIS divides by the total node weight, which is 0"
    if max(*totals, 2 * sum(network.edge_weights)) >= 2**31:
        yield "METIS adds weights up in 32 bits unless it was built for 64, and these would wrap around"


def _no_zero_entries(out: Outgoing) -> Iterator[str]:
    if 0 in _held(out, floats=True):
        yield "an entry of 0 is often taken for no edge"


def _no_node_weights_with_arcs(out: Outgoing) -> Iterator[str]:
    if out.directed and any(weight != 1 for weight in _weights(out.node_data, floats=True)):
        yield "a shortest-path file has no lines for node weights"


_RULES: Mapping[str, tuple[Callable[[Outgoing], Iterator[str]], ...]] = {
    "metis": (_metis,),
    "dimacs": (_whole, partial(_within_bits, 64), _no_node_weights_with_arcs),
    "col": (_whole, partial(_within_bits, 64)),
    "mtx": (partial(_within_bits, 64), _double, _no_zero_entries),
    "gml": (_decimal, partial(_within_bits, 32), _double),
    "graphml": (_decimal, partial(_within_bits, 64), _double),
    "pajek": (_decimal, partial(_double, unless_all_whole=False)),
    "edgelist": (_decimal,),
    "csv": (_decimal,),
}
"""JSON holds every number as we document it, and graph6 and sparse6 hold none."""
