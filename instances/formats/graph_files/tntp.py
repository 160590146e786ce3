"""TNTP road networks: ``<KEY> value`` lines, a line of column names after ``~``, then a row for each arc."""

import re
from collections.abc import Iterator
from typing import Any

from ...errors import counted, listing
from ..settings import Settings
from ..text.source import Source
from ..text.values import value, weight
from .draft import Draft

_STANDARD = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_METADATA = re.compile(r"<([^>]*)>(.*)")


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    metadata: dict[str, tuple[int, str]] = {}
    names: list[str] = []
    rows: list[tuple[int, list[str]]] = []
    for line, text in enumerate(map(str.strip, source.lines), 1):
        if entry := _METADATA.match(text):
            metadata[entry[1].strip().upper()] = (line, entry[2].strip())
        elif text.startswith("~") or (not rows and re.match(r"(?i)init[ _]?node", text)):
            names = names if rows else _column_names(text) or names
        elif words := text.replace(";", " ").split():
            rows.append((line, words))
    n, m = (_count(source, metadata, key) for key in ("NUMBER OF NODES", "NUMBER OF LINKS"))
    source.require_size(metadata["NUMBER OF NODES"][0], n, m)
    width = len(rows[0][1]) if rows else 0
    if len(names) != width - 2:
        if "length" in names and names.index("length") != _STANDARD.index("length"):
            raise source.error(rows[0][0] if rows else None, "the rows do not match the column names after ~")
        names = [*_STANDARD, *(f"column{i + 1}" for i in range(len(_STANDARD) + 2, width))]
    draft = Draft(source, directed=True, attributes={"edge_weight_name": "length"})
    draft.count_from(1, n)
    for line, words in rows:
        if len(words) != width or width < 2:
            raise source.error(line, f"expected {max(width, 2)} columns in each link, found {len(words)}")
        cells = dict(zip(names, words[2:], strict=False))
        data = {name: value(word) for name, word in cells.items()}
        if "length" in cells:
            data["weight"] = data["length"] = weight(source, line, cells["length"])
        draft.edges.append((source.node(line, words[0], n), source.node(line, words[1], n), data, line))
    if len(rows) != m:
        raise source.error(
            metadata["NUMBER OF LINKS"][0],
            f"{counted(m, 'link is', 'links are')} declared and {len(rows)} follow; "
            f"if the file is not cut short, write {len(rows)}",
        )
    if "FIRST THRU NODE" in metadata:
        _zones(draft, range(1, min(n + 1, _count(source, metadata, "FIRST THRU NODE"))), settings)
    yield draft


def _zones(draft: Draft, zones: range, settings: Settings) -> None:
    """Trips start and end in the zones, and no route may pass through one."""
    if not zones:
        return
    what = f"the nodes 1 to {zones[-1]} are zones (below FIRST THRU NODE)"
    if not settings.avoid_zones:
        draft.notes.append(f"{what}, but paths may pass through them here; --avoid-zones keeps paths out")
        return
    ends, linked = set(map(str, settings.terminals)), _linked(draft)
    draft.drop(zone for zone in zones if str(zone) not in ends)
    stranded = [node for node in sorted(linked - _linked(draft) - {*zones}) if str(node) not in ends]
    draft.drop(stranded)
    kept = [zone for zone in zones if zone in draft.nodes]
    draft.notes.append(
        f"{what} and are left out"
        + f", but for {listing(kept)}, where paths end" * bool(kept)
        + f"; so are {listing(stranded)}, which only zones lead to" * bool(stranded)
    )


def _linked(draft: Draft) -> set[Any]:
    return {end for edge in draft.edges for end in edge[:2]}


def _count(source: Source, metadata: dict[str, tuple[int, str]], key: str) -> int:
    if key not in metadata:
        raise source.error(None, f"there is no <{key}>; a TNTP network is the file that ends in _net.tntp")
    line, word = metadata[key]
    return source.whole(line, word, f"<{key}>")


def _column_names(text: str) -> list[str]:
    """The names after the two ends, without units, or none if the line is an ordinary comment."""
    text = re.sub(r"\([^()]*\)", "", text.lower().strip("~; \t"))
    cells = text.split("\t") if "\t" in text else text.split()
    names = ["_".join(cell.split()) for cell in cells if cell.strip()][2:]
    return names if "length" in names or "capacity" in names else []
