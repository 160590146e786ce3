"""What `decompose_polygon` returns."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, cast

from ...instances.errors import counted
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, number_to_json, show
from ...instances.polygons.outline import Outline, area_of, coordinates
from ...instances.polygons.pieces import Pieces
from ...instances.solutions.partition import Partition
from ..result import Result


@dataclass(frozen=True, kw_only=True, repr=False)
class Decomposition(Result[Partition]):
    """What `solve` found on a skeleton's cactus, which is `problem`, and the fragments that it stands for.

    ``optimal``, ``infeasible`` and `bound` speak of that skeleton. `area_bound` holds for any cuts at all.

    fragments: the exact corners of each, counterclockwise; none without a solution.
    pieces: the polygon, its skeleton, and the outline of each node of the cactus.
    notes: how the file was read.
    """

    fragments: tuple[Outline, ...]
    pieces: Pieces
    area_bound: int
    notes: tuple[str, ...] = ()

    @property
    def area(self) -> Number:
        return area_of(self.pieces.polygon)

    @property
    def areas(self) -> tuple[Number, ...]:
        """Of the fragments."""
        return tuple(map(area_of, self.fragments))

    @property
    def resolution(self) -> Number:
        return self.pieces.skeleton.resolution

    def to_json(self) -> dict[str, Json]:
        """The object that ``optiproof decompose --json`` prints."""
        return super().to_json() | {
            "fragments": [cast(Json, coordinates(fragment)) for fragment in self.fragments],
            "area": number_to_json(self.area),
            "area_bound": self.area_bound,
            "resolution": number_to_json(self.resolution),
            "pieces": len(self.pieces.outlines),
            "notes": list(self.notes),
        }

    def to_geojson(self) -> dict[str, Any]:
        """A FeatureCollection with a Polygon for each fragment."""
        features = [
            {
                "type": "Feature",
                "properties": {"fragment": i, "area": float(area_of(fragment))},
                "geometry": {"type": "Polygon", "coordinates": [coordinates([*fragment, fragment[0]])]},
            }
            for i, fragment in enumerate(self.fragments)
        ]
        return {"type": "FeatureCollection", "features": features}

    @property
    def headline(self) -> str:
        """The status and the number of fragments, with the reach of that verdict."""
        head = self.status if self.value is None else f"{self.status}: {self.value}"
        if self.value == self.area_bound:
            return f"{head} (no cuts of any kind give fewer fragments)"
        if self.status == "optimal":
            return f"{head} (the fewest fragments for this skeleton)"
        return head if self.bound is None else f"{head} (this skeleton needs at least {self.bound})"

    def __str__(self) -> str:
        lines = [
            self.headline,
            *filter(None, [self.reason]),
            f"area bound: {self.area_bound}, for an area of {about(self.area)}",
            f"skeleton: resolution {show(self.resolution)}, {counted(len(self.pieces.outlines), 'piece')}",
            f"method: {self.how}",
            *(f"note: {note}" for note in self.notes),
            *(f"fragment {i}: area {about(area)}" for i, area in enumerate(self.areas)),
        ]
        return "\n".join(lines)


def about(area: Number) -> str:
    """An area for people: exact if that is short, and otherwise to 12 digits."""
    text = show(area)
    return text if len(text) <= 16 else f"{Decimal(area.numerator) / area.denominator:.12g}"
