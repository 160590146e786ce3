"""Outlines for the tests of `decompose_polygon`, and a check by shapely alone."""

import math
import random

import pytest
import shapely

from optiproof.instances.numbers import exact


def blob(seed, corners=40, roughness=0.6):
    """Star-shaped around the origin, with 17-digit coordinates."""
    draw = random.Random(seed)
    angles = [2 * math.pi * (i + 0.4 * draw.random()) / corners for i in range(corners)]
    return [
        (r * math.cos(a), r * math.sin(a)) for a in angles for r in [50 * (1 - roughness * draw.random())]
    ]


def tangle(seed, corners=20):
    """Any simple polygon on a small grid, where many corners are in line or on one circle."""
    draw = random.Random(seed)
    while True:
        points = draw.sample([(x, y) for x in range(14) for y in range(14)], corners)
        tour = [points.pop()]
        while points:
            tour.insert(draw.randrange(len(tour)), points.pop())
        for _ in range(4):
            for i in range(corners):
                for j in range(i + 2, corners):
                    a, b, c, d = tour[i], tour[i + 1], tour[j], tour[(j + 1) % corners]
                    if math.dist(a, c) + math.dist(b, d) < math.dist(a, b) + math.dist(c, d) - 1e-9:
                        tour[i + 1 : j + 1] = tour[j:i:-1]
        if shapely.Polygon(tour).is_valid:
            return tour


def spiral(turns=3, width=0.6, steps=24):
    angles = [2 * math.pi * i / steps for i in range(round(turns * steps) + 1)]

    def side(offset):
        return [
            (r * math.cos(a), r * math.sin(a)) for a in angles for r in [10 * (1 + a / math.tau + offset)]
        ]

    return side(width) + side(0)[::-1]


def comb(teeth=6, width=4, gap=2, length=30, back=5):
    points = [(0, 0), (teeth * (width + gap) - gap, 0)]
    for left in reversed(range(teeth)):
        x = left * (width + gap)
        points += [(x + width, back + length), (x, back + length)]
        points += [(x, back), (x - gap, back)] * (left > 0)
    return points


def ellipse(corners=64, a=50, b=50):
    angles = [2 * math.pi * i / corners for i in range(corners)]
    return [(a * math.cos(angle), b * math.sin(angle)) for angle in angles]


def rectangle(width, height):
    return [(0, 0), (width, 0), (width, height), (0, height)]


def assert_tiles(found, points, lower, upper, tolerance=1e-9):
    """The written fragments are simple polygons within the bounds, and cover the polygon once."""
    whole, fragments = shapely.Polygon(points), [shapely.Polygon(f) for f in found.to_json()["fragments"]]
    assert len(fragments) == found.value >= found.area_bound
    assert all(shapely.is_valid(fragments))
    assert sum(found.areas) == found.area
    assert all(exact(lower) <= area <= exact(upper) for area in found.areas)
    assert [f.area for f in fragments] == pytest.approx(list(map(float, found.areas)), rel=tolerance, abs=0)
    assert shapely.union_all(fragments).symmetric_difference(whole).area <= tolerance * whole.area
