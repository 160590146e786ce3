"""The options that change a graph of any format: its labels, its node order, and what is left out."""

import csv
import operator
import re
from collections.abc import Iterable
from typing import Any

from ...errors import InputError, counted, listing, nearest
from ...graphs.labels import Label
from ..settings import Settings
from ..text.table import plain
from ..text.values import Spellings, declared_labels, in_order, number
from .draft import Data, Draft

_CONDITION = re.compile(r"\s*(.+?)\s*(!=|<=|>=|==?|<|>)\s*(.*?)\s*")
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TRUTH = {"true": 1, "yes": 1, "false": 0, "no": 0}
_SWITCHES = ("inservice", "status", "brstatus", "closed", "active", "enabled")
KINDS = ("type", "kind", "et", "edgetype")
"""Plain names of a column that says what each row is."""
_OUTSIDE = ("outofstate", "outofbounds")


def select(draft: Draft, settings: Settings) -> None:
    """Apply the options, and advise those that the file seems to call for."""
    if settings.node_key is not None and draft.key is None:
        rename(draft, settings.node_key)
    if settings.edge_filter is None:
        _advise_filter(draft)
    else:
        for condition in re.split(r",(?=[^,]*[=<>])", settings.edge_filter):
            _filter(draft, condition)
    if settings.drop_nodes is not None:
        names = named_nodes(draft, settings.drop_nodes)
        if unknown := next((name for name, node in names.items() if node is None), None):
            raise draft.source.error(
                None, f"--drop-nodes: there is no node {unknown!r}{nearest(unknown, draft.nodes)}"
            )
        draft.drop(names.values())
        draft.notes.append(f"left out the nodes {listing(names.values())} and their edges")
    for label in (
        x for x in draft.nodes if type(x) is str and x[:3].lower() == "out" and plain(x) in _OUTSIDE
    ):
        draft.notes.append(
            f"{label} is a node like any other, and can join parts; --drop-nodes {label} leaves it out"
        )
    _order(draft, settings.node_order)


def named_nodes(draft: Draft, given: str | Iterable[object] | None) -> dict[str, Label | None]:
    """The node, if any, for each name of a list. In text the names stand between commas."""
    find = Spellings(draft.nodes).find
    if isinstance(given, str):
        given = [given] if find(given) is not None else next(csv.reader([given], skipinitialspace=True))
    return {str(name): find(name) for name in given or ()}


def attribute_in(rows: Iterable[Data], name: str) -> str | None:
    """The attribute with this name, in any letter case."""
    known = dict.fromkeys(key for data in rows for key in data)
    return name if name in known else next((key for key in known if key.lower() == name.lower()), None)


def _require_attribute(draft: Draft, rows: list[Data], name: str, flag: str) -> str:
    if (found := attribute_in(rows, name)) is None:
        known = dict.fromkeys(key for data in rows for key in data)
        hint = nearest(name, known) or (f"; there are {listing(known, 12)}" if known else "")
        raise draft.source.error(None, f"{flag}: there is no attribute {name!r}{hint}")
    return found


def rename(draft: Draft, name: str) -> None:
    """Label the nodes by an attribute. The label that a node had stays, as its attribute ``id``."""
    key = _require_attribute(draft, list(draft.nodes.values()), name, "--node-key")
    owner: dict[str, Label] = {}
    for label, data in draft.nodes.items():
        if key not in data or owner.setdefault(str(data[key]), label) != label:
            fault = f"shares {data[key]!r} with node {owner[str(data[key])]!r}" if key in data else "has none"
            raise draft.source.error(
                None, f"--node-key: {key!r} must tell all nodes apart, but node {label!r} {fault}"
            )
        data.setdefault("id", label)
    new = {owner[text]: label for text, label in declared_labels(owner).items()}
    draft.nodes = {new[label]: data for label, data in draft.nodes.items()}
    draft.node_places = {new[label]: place for label, place in draft.node_places.items() if label in new}
    draft.edges = [(new[u], new[v], data, line) for u, v, data, line in draft.edges]
    draft.key = key


def _filter(draft: Draft, condition: str) -> None:
    match = _CONDITION.fullmatch(condition)
    if match is None or (match[2] in _ORDERINGS and number(match[3]) is None):
        raise InputError(
            f"--edge-filter takes conditions such as in_service=True or length>0, not {condition!r}"
        )
    name = _require_attribute(draft, [edge[2] for edge in draft.edges], match[1], "--edge-filter")
    relation, wanted = match[2], _comparable(match[3])

    def holds(given: object) -> bool:
        found = _comparable(given)
        if relation in _ORDERINGS:
            return not isinstance(found, str) and _ORDERINGS[relation](found, wanted)
        return (found == wanted) != (relation == "!=")

    kept = [edge for edge in draft.edges if holds(edge[2].get(name, ""))]
    if not kept:
        values = dict.fromkeys(str(edge[2].get(name, "")) for edge in draft.edges)
        raise draft.source.error(
            None, f"--edge-filter: no edge has {condition}; the values are {listing(values)}"
        )
    draft.notes.append(
        f"left out {len(draft.edges) - len(kept)} of {counted(len(draft.edges), 'edge')}, "
        f"which lack {condition}"
    )
    draft.edges = kept


def _comparable(given: object) -> Any:
    text = str(given).strip().casefold()
    found = _TRUTH.get(text, number(text))
    return text if found is None else found


def _advise_filter(draft: Draft) -> None:
    for name in (name for edge in draft.edges[:1] for name in edge[2] if plain(name) in _SWITCHES):
        states = [_comparable(edge[2].get(name)) for edge in draft.edges]
        if set(states) == {0, 1}:
            on = draft.edges[states.index(1)][2][name]
            draft.notes.append(
                f"{counted(states.count(0), 'edge counts although its', 'edges count although their')} "
                f"{name!r} is off; "
                f"--edge-filter {name}={on} leaves them out"
            )
    for name in (name for edge in draft.edges[:1] for name in edge[2] if plain(name) in KINDS):
        kinds = sorted(
            {str(edge[2].get(name, "")).lower() for edge in draft.edges} - {"directed", "undirected"}
        )
        if len(kinds) > 1:
            draft.notes.append(
                f"every {name!r} of {listing(kinds, 4)} counts as an edge; "
                f"--edge-filter {name}={kinds[-1]} keeps one"
            )


def _order(draft: Draft, order: str | None) -> None:
    """A file that declares its nodes names them first in that order."""
    if order not in (None, "sorted", "appearance"):
        raise InputError(f"--node-order must be 'sorted' or 'appearance', not {order!r}")
    if order == "sorted" or (order == "appearance" and not draft.declares_nodes):
        labels = in_order(draft.nodes) if order == "sorted" else draft.by_appearance()
        draft.nodes = {label: draft.nodes[label] for label in labels}
    draft.assumed_order = None if order else draft.assumed_order
