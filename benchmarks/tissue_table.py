"""The table of docs/polygons.md, with times: ``python -m benchmarks.tissue_table DATA``."""

import sys
from pathlib import Path

from optiproof.instances.numbers import show
from optiproof.models import decompose_polygon

from .suites.polygons import FILES


def main(data: Path) -> None:
    print("| region | area | resolution | pieces | fragments | area bound | seconds |")
    print("|---" * 7 + "|")
    for path in (data / file for file in FILES):
        if not path.is_file():
            print(f"skipped {path.stem}: {path} is missing", file=sys.stderr)
            continue
        found = decompose_polygon(path, lower=100, upper=2800)
        cells = show(found.area), show(found.resolution), len(found.pieces.outlines), found.value
        print(f"| {path.stem}", *cells, found.area_bound, f"{found.seconds:.1f} |", sep=" | ", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
