"""The 27 tissue regions, cut into fragments of 100 to 2800 pixels."""

from ..cases import Case, Cli

_REGIONS = "00 03 05 06 09 11 13 15 16 17 18 19 20 21 22 23 24 27 28 29 30 31 32 33 35 36 39"
FILES = [f"shapes/tissue_{number}.geojson" for number in _REGIONS.split()]

CASES = [
    Case(
        name=file,
        ours=Cli(f"decompose $DATA/{file} --lower 100 --upper 2800"),
        quick="11" in file,
    )
    for file in FILES
]
