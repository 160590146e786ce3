"""Maps: GeoJSON, shapefiles and GeoPackages. Each polygon is a node, and `borders` finds the edges."""

import json
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...errors import InputError
from ...support.extras import optional
from ..settings import Settings
from ..text.json_text import parse_json
from ..text.source import Source
from ..text.unpacking import choose
from ..text.values import value
from .borders import connect_polygons
from .draft import Data, Draft, attribute_name


def parse_geojson(source: Source, settings: Settings) -> Iterator[Draft]:
    shapely = optional("shapely", "geo", f"{source.name} is a map, which")
    try:
        document = json.loads(source.text, strict=False)  # Exact numbers would make coordinates slow.
    except (ValueError, RecursionError):
        document = parse_json(source)  # For the message.
    shapes: list[Any] = []
    rows: list[Data] = []
    try:
        for feature in document["features"]:
            shapes.append(feature["geometry"] and shapely.geometry.shape(feature["geometry"]))
            rows.append({"id": feature.get("id"), **(feature.get("properties") or {})})
    except (LookupError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError) as error:
        raise source.error(
            None, f"expected a FeatureCollection of polygons, but feature {len(rows)} is amiss ({error!r})"
        ) from None
    yield _draft(source, shapes, rows, settings)


def parse_layer(source: Source, settings: Settings) -> Iterator[Draft]:
    """GDAL reads a copy under a plain name, so that no path or sidecar can lead it elsewhere."""
    shapely, pyogrio = (
        optional(name, "geo", f"{source.name} is a map, which") for name in ("shapely", "pyogrio")
    )
    content = source.content
    assert content is not None
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "map.gpkg" if content.kind == "gpkg" else "map.shp")
        path.write_bytes(content.data)
        for suffix in (".shx", ".dbf", ".cpg") if content.kind == "shapefile" else ():
            if (data := content.beside(suffix)) is not None:
                path.with_suffix(suffix).write_bytes(data)
            elif suffix != ".cpg":
                raise source.error(None, f"a shapefile needs its {suffix} file beside it")
        try:
            layers = [name for name, kind in pyogrio.list_layers(path) if kind is not None]
            layer = choose(source.name, layers, content.part, "layer")
            meta, _, outlines, fields = pyogrio.raw.read(path, layer=layer, encoding=settings.encoding)
            shapes = list(shapely.from_wkb(outlines))
        except InputError:
            raise
        except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
            raise source.error(
                None, f"the map cannot be read: {str(error).replace(str(path), source.name)}"
            ) from None
    columns = {name: cells.tolist() for name, cells in zip(meta["fields"], fields, strict=True)}
    yield _draft(
        source, shapes, [{name: columns[name][i] for name in columns} for i in range(len(shapes))], settings
    )


def _draft(source: Source, shapes: Sequence[Any], rows: Sequence[Data], settings: Settings) -> Draft:
    source.require_size(None, len(rows))
    draft = Draft(source, may_repeat=False)
    for position, row in enumerate(rows):
        given = ((attribute_name(name), x) for name, x in row.items() if x is not None and x == x)
        draft.declare(position, {name: value(repr(x)) if type(x) is float else x for name, x in given}, None)
    connect_polygons(draft, shapes, settings)
    return draft
