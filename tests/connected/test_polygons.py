import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from polygon_cases import assert_tiles, blob, comb, ellipse, rectangle, spiral, tangle

from optiproof.instances import InputError
from optiproof.instances.graphs.cactus import is_cactus
from optiproof.instances.polygons.outline import coordinates
from optiproof.instances.polygons.reading import read_polygon
from optiproof.models import decompose_polygon, solve

SEEDS = st.integers(0, 10**6)
POLYGONS = st.one_of(
    st.builds(blob, SEEDS, st.integers(5, 60), st.sampled_from([0.02, 0.3, 0.9])),
    st.builds(tangle, SEEDS, st.integers(3, 25)),
    st.builds(spiral, st.sampled_from([0.5, 2, 3]), st.sampled_from([0.2, 0.6, 0.999]), st.integers(5, 24)),
    st.builds(comb, st.integers(1, 6), st.integers(1, 6), st.sampled_from([0.01, 1, 9]), st.integers(1, 20)),
    st.builds(ellipse, st.integers(3, 40), st.sampled_from([50, 51, 200])),
    st.builds(rectangle, st.integers(1, 30), st.integers(1, 30)),
)
BAR = rectangle(30, 10)
WKT = "POLYGON ((0 0, 30 0, 30 10, 0 10, 0 0))"
GEOMETRY = {"type": "Polygon", "coordinates": [[*map(list, BAR), [0, 0]]]}
FEATURE = {"type": "Feature", "properties": {}, "geometry": GEOMETRY}


@given(POLYGONS, st.sampled_from([1.1, 2.5, 7]), st.sampled_from([0, 0.2, 0.6]), st.integers(3, 200))
def test_fragments_tile_any_polygon_at_any_resolution(points, count, share, samples):
    whole = shapely.Polygon(points)
    upper = whole.area / count
    found = decompose_polygon(points, share * upper, upper, resolution=whole.length / samples)
    assert found.decided
    assert is_cactus(found.problem.network)
    pieces = [shapely.Polygon(coordinates(piece)) for piece in found.pieces.outlines]
    assert all(shapely.is_valid(pieces))
    assert sum(found.problem.network.node_weights) == found.area
    if found.status == "optimal":
        assert_tiles(found, points, share * upper, upper)


@settings(max_examples=settings().max_examples // 10)
@given(POLYGONS, st.sampled_from([1.5, 4.5]))
def test_the_default_resolution_meets_loose_bounds(points, count):
    upper = shapely.Polygon(points).area / count
    assert_tiles(decompose_polygon(points, upper / 10, upper), points, upper / 10, upper)


@pytest.mark.parametrize("seed", range(4))
def test_no_partition_of_the_pieces_has_fewer_fragments(seed):
    found = decompose_polygon(tangle(seed), 5, 30, resolution=2)
    assert found.value == solve(found.problem, method="cpsat").value is not None


@pytest.mark.parametrize(
    ("points", "lower", "upper", "fewest"),
    [
        (rectangle(100, 100), 2500, 2500, 4),
        (rectangle(0.3, 0.1), 0.01, 0.01, 3),
        ([(round(x, 1), round(y, 1)) for x, y in ellipse(200)], 1500, 1700, 5),
        ([(x * 1e-20, y * 1e-20) for x, y in comb(3)], 1e-39, 15e-39, 3),
        ([(x * 10**30, y * 10**30) for x, y in comb(3)], 10**61, 15 * 10**61, 3),
        ([(x + 500_000, y + 5_000_000) for x, y in comb(3)], 10, 150, 3),
        (BAR, 0, 300, 1),
    ],
    ids=["square", "decimals", "uneven disc", "tiny", "huge", "far away", "whole"],
)
def test_degenerate_outlines_meet_the_area_bound(points, lower, upper, fewest):
    found = decompose_polygon(points, lower, upper)
    assert found.value == found.area_bound == fewest
    assert_tiles(found, [(float(x), float(y)) for x, y in points], lower, upper)


def test_among_the_fewest_fragments_the_cuts_are_short():
    assert decompose_polygon(rectangle(100, 100), 100, 2800).areas == (2500,) * 4


def test_a_tissue_region(data):
    path = data / "shapes/tissue_16.geojson"
    found = decompose_polygon(path, 100, 2800)
    assert (found.value, found.area) == (5, Fraction("11275.5"))
    assert_tiles(found, coordinates(read_polygon(path)), 100, 2800)


def test_confirming_ends_on_a_small_skeleton_with_as_many_fragments():
    plain, confirmed = (decompose_polygon(comb(3), 10, 221, confirm=asked) for asked in (False, True))
    assert confirmed.value == plain.value > plain.area_bound
    assert confirmed.evidence == "confirmed"
    assert confirmed.resolution > plain.resolution


def test_an_unclear_decimal_mark_is_asked_for(cli):
    Path("shape.csv").write_text("x;y\n0;0\n1.200;0\n0;10\n")
    assert "--decimal comma" in cli("decompose", "shape.csv", "--upper", 9000).err
    assert cli("decompose", "shape.csv", "--upper", 9000, "--decimal", "comma", "--json").json["area"] == 6000


def test_infeasible_bounds_say_whether_a_finer_skeleton_might_help():
    assert "a finer skeleton cannot help" in decompose_polygon(BAR, 110, 140).reason
    coarse = decompose_polygon(BAR, 100, 100, resolution=4)
    assert (coarse.status, coarse.fragments) == ("infeasible", ())
    assert "might help: try --resolution 2" in coarse.reason
    assert decompose_polygon(BAR, 100, 100, resolution=2).value == 3


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(GEOMETRY),
        json.dumps({"type": "FeatureCollection", "features": [FEATURE]}),
        json.dumps({"type": "MultiPolygon", "coordinates": [GEOMETRY["coordinates"]]}),
        json.dumps(BAR),
        WKT,
        "SRID=3857;polygon z ((0 0 1, 30 0 1, 30 10 1, 0 10 1, 0 0 1))\n",
        "0 0\n0 10\n0 10\n30 10\n30 0\n0 0\n",
        "\ufeffid,Y,X\r\n1,0,0\r\n2,0,30\r\n3,10,30\r\n4,10,0\r\n",
        "east;north\n0,0;0\n30,0;0\n30,0;10\n0;10\n",
    ],
)
def test_every_format_gives_the_same_outline(text):
    Path("shape").write_text(text, encoding="utf-8", newline="")
    assert read_polygon("shape") == tuple(BAR)


@pytest.mark.parametrize("shape", [WKT, FEATURE, shapely.Polygon(BAR), np.array(BAR, dtype=float)])
def test_python_objects_give_the_same_outline(shape):
    assert read_polygon(shape) == tuple(BAR)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (2 3, 4 3, 4 5, 2 3))", "hole at (2, 3)"),
        ("10 10\n14 14\n14 10\n10 14", "crosses or touches itself at (12, 12)"),
        ("0 0\n0.3 0.9\n0 2\n-1 1\n0.1 0.3\n-1 0", "touches itself at (0.1, 0.3)"),
        ("0 0\n1 1\n2 2", "touches itself"),
        ("0 0\n1 1\n0 0", "3 distinct corners, but there are 2"),
        ("POLYGON EMPTY", "3 distinct corners"),
        ("POLYGON ((0 0, 1 0, 1 1", "not valid WKT"),
        ("LINESTRING (0 0, 1 0, 1 1)", "not where it starts"),
        ("POINT (1 2)", "expected a GeoJSON Polygon, got 'Point'"),
        (json.dumps({"type": "FeatureCollection", "features": [FEATURE] * 2}), "2 polygons"),
        ('{"type": "Polygon", "coordinates": [[0, 0], [1, 0], [1, 1]]}', "expected a point"),
        ("1 0 0\n2 5 0\n3 5 5", "line 1: 3 cells"),
        ("x,y\n0,0\n5,nan\n5,5", "line 3: 'nan' is not a finite number"),
        ("0 0\n1e200 0\n0 1e200", "scale its coordinates"),
    ],
)
def test_what_is_no_simple_polygon_is_refused_with_its_place(text, message, cli):
    Path("shape.txt").write_text(text)
    reply = cli("decompose", "shape.txt", "--upper", 5)
    assert (reply.code, reply.out) == (2, "")
    assert message in reply.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "upper: it is required"),
        ({"upper": 0}, "upper: must be above 0"),
        ({"lower": 9, "upper": 5}, "above upper"),
        ({"upper": 50, "resolution": -1}, "resolution: must not be negative"),
        ({"upper": 50, "resolution": 1e-9}, "more than 200,000 samples"),
        ({"upper": 1e-6}, "300,000,000 fragments"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        decompose_polygon(BAR, **options)


def test_the_command_writes_fragments_picture_cactus_and_proof(cli):
    Path("bar.wkt").write_text(WKT)
    files = [
        "-o",
        "cut.geojson",
        "--plot",
        "cut.svg",
        "--cactus",
        "cactus.json",
        "--certificate",
        "cert.json",
    ]
    options = ["--lower", 50, "--upper", 120, "--resolution", 2, "--confirm", "--proof", "--json"]
    report = cli("decompose", "bar.wkt", *options, *files).json
    assert (report["value"], report["area_bound"], report["evidence"]) == (3, 3, "proved")
    assert report["confirmed_by"]
    written = shapely.from_geojson(Path("cut.geojson").read_text()).geoms
    assert list(written) == [shapely.Polygon(outline) for outline in report["fragments"]]
    assert "area bound 3" in Path("cut.svg").read_text()
    again = cli("solve", "connected", "cactus.json", "--json").json
    assert (again["value"], again["options"]) == (3, report["options"])
    assert cli("check", "cert.json", "--json").json["optimality"] == "proved"


def test_the_command_keeps_its_input_and_its_time_limit(cli):
    Path("bar.wkt").write_text(WKT)
    assert cli("decompose", "bar.wkt", "--upper", 120, "-o", "bar.wkt").code == 2
    stopped = cli("decompose", "bar.wkt", "--upper", 120, "--time-limit", 0, "-o", "cut.json", "--json")
    assert (stopped.code, stopped.json["status"], stopped.json["fragments"]) == (3, "unknown", [])
    assert not Path("cut.json").exists()
