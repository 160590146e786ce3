"""A polygon from GeoJSON, WKT, a table of points, or the objects that hold one in Python."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, cast

from ..errors import InputError, counted
from ..formats.settings import Settings
from ..formats.text.decimals import doubt_about, respellings
from ..formats.text.json_text import parse_json
from ..formats.text.source import Source, load
from ..formats.text.table import is_numeric, plain, table_of
from ..numbers import exact
from .outline import Outline, Point, place, require_shapely, simple_outline

_WKT = re.compile(
    r"\s*(?:SRID=\d+;)?\s*((?:MULTI)?(?:POLYGON|LINESTRING|POINT)|LINEARRING|GEOMETRYCOLLECTION)"
    r"\s*Z?M?\s*(?:\(|EMPTY)",
    re.IGNORECASE,
)
_JSON = re.compile(r"\s*(?:\{|\[\s*[\[\]])")


def read_polygon(shape: object, *, decimal: str | None = None, notes: list[str] | None = None) -> Outline:
    """The outline of one simple polygon. How a file was read is appended to `notes`.

    `shape` is the path of a file, WKT, a GeoJSON object, a shapely polygon, or a list of points.
    `decimal` is ``point`` or ``comma``, for a table that leaves its decimal mark unclear.

    >>> read_polygon("POLYGON ((0 0, 0 1, 2 0, 0 0))")
    ((0, 0), (2, 0), (0, 1))
    """
    if not isinstance(shape, str | os.PathLike):
        return simple_outline(_points(getattr(shape, "__geo_interface__", shape)))
    given = cast(str, shape)
    source = Source.of("the text", given) if _WKT.match(str(given)) else load(given)
    content = _content(source, Settings(decimal=decimal))
    if notes is not None:
        notes += source.notes
    try:
        return simple_outline(_points(content))
    except InputError as error:
        raise source.error(None, str(error)) from None


def _content(source: Source, settings: Settings) -> object:
    """A GeoJSON object or a list of points."""
    if _JSON.match(source.text):
        return parse_json(source)
    if not (found := _WKT.match(source.text)):
        return _table(source, settings)
    shapely = require_shapely()
    try:
        return shapely.from_wkt(source.text[found.start(1) :].strip()).__geo_interface__
    except shapely.errors.ShapelyError as error:
        raise source.error(None, f"not valid WKT: {error}") from None


def _table(source: Source, settings: Settings) -> list[Point]:
    """Two columns, or any number under a header that names x and y."""
    table = table_of(source)
    rows, columns, width = table.rows, [0, 1], 2
    if rows and not any(map(is_numeric, rows[0][1])):
        (_, header), *rows = rows
        names = [plain(name) for name in header]
        if names.count("x") == names.count("y") == 1:
            columns, width = [names.index("x"), names.index("y")], len(names)
    for line, cells in rows:
        if len(cells) != width:
            raise source.error(
                line,
                f"{counted(len(cells), 'cell')} where {width} are expected. A polygon is GeoJSON, WKT, "
                "or a table "
                "with a row for each corner: two columns, or more under a header that names x and y",
            )
    spelt = respellings(table, ([cells[c] for _, cells in rows] for c in columns), settings)
    points: list[Point] = []
    for line, cells in rows:
        x, y = (spelt.get(cells[c], cells[c]) for c in columns)
        try:
            points.append((exact(x), exact(y)))
        except InputError as error:
            raise source.error(line, doubt_about(x) or doubt_about(y) or str(error)) from None
    return points


def _points(content: Any) -> list[Point]:
    rings = [content]
    if isinstance(content, Mapping):
        polygons = _polygons(content)
        if len(polygons) != 1:
            raise InputError(f"there are {len(polygons)} polygons, and exactly one is needed")
        rings = _items(polygons[0], "a polygon's rings") or [[]]
    outer, *holes = ([_point(item) for item in _items(ring, "a list of points")] for ring in rings)
    if corners := [hole[0] for hole in holes if hole]:
        raise InputError(f"the polygon has a hole at {place(corners[0])}; only simple polygons can be cut")
    return outer


def _polygons(item: Any) -> list[Any]:
    """The rings of each polygon in a GeoJSON object. A closed line counts as a polygon."""
    found = dict[str, Any](cast(Any, item)) if isinstance(item, Mapping) else {}
    kind, given = found.get("type"), found.get("coordinates")
    if kind in ("FeatureCollection", "GeometryCollection"):
        members = _items(found.get("features", found.get("geometries")), "a collection's members")
        return [rings for member in members for rings in _polygons(member)]
    if kind == "Feature":
        return [] if found.get("geometry") is None else _polygons(found["geometry"])
    if kind in ("Polygon", "MultiPolygon"):
        return [given] if kind == "Polygon" else _items(given, "a list of polygons")
    if kind in ("LineString", "LinearRing"):
        line = _items(given, "a list of points")
        if line[:1] != line[-1:]:
            raise InputError(f"the line ends at {place(_point(line[-1]))}, and not where it starts")
        return [[line]]
    raise InputError(f"expected a GeoJSON Polygon, got {kind or item!r:.60}")


def _point(item: Any) -> Point:
    """A height after x and y is ignored."""
    numbers = _items(item, "a point [x, y]")
    if len(numbers) not in (2, 3, 4) or any(isinstance(c, bool) for c in numbers):
        raise InputError(f"expected a point [x, y], got {item!r:.60}")
    return exact(numbers[0]), exact(numbers[1])


def _items(given: object, what: str) -> list[Any]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"expected {what}, got {given!r:.60}")
    return list(cast(Iterable[Any], given))
