"""Polygons and spatial weights."""

import json
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from formats_files import edges, load, notes, save

from optiproof.instances import ConnectedPartition, InputError, read

shapely = pytest.importorskip("shapely")
raw = pytest.importorskip("pyogrio.raw")

SQUARES = [shapely.box(x, y, x + 2, y + 1) for y in (0, 1) for x in (0, 2)]
ROOK = [(0, 1, 1), (0, 2, 2), (1, 3, 2), (2, 3, 1)]


def geojson(shapes):
    features = [
        {
            "type": "Feature",
            "properties": {"GEOID": f"0{v}", "pop": v + 0.5},
            "geometry": shape and shape.__geo_interface__,
        }
        for v, shape in enumerate(shapes)
    ]
    return json.dumps({"features": features, "type": "FeatureCollection"})


def write_layer(name, **options):
    fields = [np.array(["00", "01", "02", "03"], dtype=object), np.arange(4) + 0.5]
    raw.write(
        name,
        shapely.to_wkb(SQUARES),
        fields,
        ["GEOID", "pop"],
        geometry_type="Polygon",
        crs="EPSG:3857",
        **options,
    )


@pytest.mark.parametrize("name", ["m.json", "m.shp", "m.gpkg", "m.json.zip", "m.shp.zip", "m.gpkg.zip"])
def test_every_container_gives_the_same_graph(name):
    inner = name.removesuffix(".zip")
    save(inner, geojson(SQUARES)) if "json" in name else write_layer(inner)
    if inner != name:
        files = list(Path().iterdir())
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in files:
                archive.write(file, f"maps/{file}")
    graph = read(name)
    assert edges(graph, "shared_perim") == ROOK
    assert [(data["GEOID"], data["pop"]) for data in graph.nodes.values()] == [
        (f"0{v}", v + 0.5) for v in range(4)
    ]


def test_corners_islands_overlaps_and_enclaves():
    assert "2 pairs meet only at a corner" in notes(load("m.geojson", geojson(SQUARES)))
    assert edges(read("m.geojson", corners=True), "shared_perim") == sorted([*ROOK, (0, 3, 0), (1, 2, 0)])
    inner = shapely.box(1, 1, 2, 2)
    shapes = [shapely.box(0, 0, 3, 3) - inner, inner, shapely.box(2.5, 0, 4, 1), shapely.box(8, 8, 9, 9)]
    graph = load("m.geojson", geojson(shapes), node_key="GEOID")
    assert edges(graph, "shared_perim") == [("00", "01", 4), ("00", "02", 1.75)]
    assert "overlap are neighbours, in 1 pair: {00 and 02}" in notes(graph)
    assert "1 island has no neighbour: {03}" in notes(graph)


def test_faulty_maps():
    bow = shapely.Polygon([(4, 0), (6, 1), (6, 0), (4, 1)])
    graph = load("m.geojson", geojson([SQUARES[1], bow]))
    assert edges(graph, "shared_perim") == [(0, 1, 1)] and "mended" in notes(graph)
    for shape, message in [
        (shapely.LineString([(0, 0), (1, 1)]), "LineString"),
        (None, "without an outline"),
    ]:
        with pytest.raises(InputError, match=f"feature 1 .*{message}"):
            load("m.geojson", geojson([bow, shape]))
    write_layer("m.shp")
    Path("m.dbf").unlink()
    with pytest.raises(InputError, match=r"needs its \.dbf"):
        read("m.shp")
    write_layer("m.gpkg", layer="counties")
    write_layer("m.gpkg", layer="tracts")
    with pytest.raises(InputError, match=r"2 layers.*m\.gpkg/counties"):
        read("m.gpkg")
    assert len(read("m.gpkg/tracts")) == 4


@pytest.mark.parametrize(
    ("module", "content", "extra"),
    [("shapely", geojson(SQUARES), "geo"), ("python_calamine", b"\xd0\xcf\x11\xe0", "xlsx")],
    ids=["geo", "xlsx"],
)
def test_a_missing_extra_is_named(monkeypatch, module, content, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf"pip install 'optiproof\[{extra}\]'"):
        load("input", content)


def test_the_picture_is_the_map():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    from optiproof.verify import draw

    ax = draw(
        ConnectedPartition(load("m.geojson", geojson(SQUARES)), parts=2), [0, 0, 1, 1], ax=figure.subplots()
    )
    _, units, districts = ax.collections
    assert [path.get_extents().bounds for path in districts.get_paths()] == [(0, 0, 4, 1), (0, 1, 4, 1)]
    assert len({tuple(colour) for colour in units.get_facecolors()}) == 2


def test_spatial_weights():
    graph = load("w.gal", "3\na 1\nb\nc 0\n\nb 1\na\n")
    assert (list(graph), edges(graph)) == (["a", "c", "b"], [("a", "b", None)])
    graph = load("nameless", "0 3 map ID\n1 2 2\n2 1 2\n")
    assert (list(graph), edges(graph)) == ([1, 2, 3], [(1, 2, 2)])
    assert load("w.gal", "2\n1 1\n2\n2 0\n").is_directed()
    with pytest.raises(InputError, match="line 2: node 1 announces 2"):
        load("w.gal", "2\n1 2\n2\n2 1\n1\n")
