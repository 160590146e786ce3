"""Fetch the real instances from their owners' repositories: ``python -m benchmarks.download FOLDER``.

`sources.csv` pins each file to a commit and a SHA-256 hash. A file that is already there and has the right
hash is left alone, and a download with another hash is not kept.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

import pooch

SOURCES = Path(__file__).with_name("sources.csv")
HOST = "https://raw.githubusercontent.com"


def download(folder: Path, sources: Path = SOURCES, host: str = HOST) -> Iterator[tuple[str, str | None]]:
    """Each file's name, with the reason if it could not be had."""
    pooch.get_logger().setLevel("WARNING")
    with sources.open(newline="") as table:
        rows = list(csv.DictReader(table))
    for row in rows:
        url = "/".join([host, row["github_repository"], row["commit"], quote(row["path"])])
        target = folder / row["file"]
        try:
            pooch.retrieve(url, f"sha256:{row['sha256']}", fname=target.name, path=target.parent)
        except ValueError:
            yield row["file"], f"{url} does not have the recorded hash"
        except OSError as error:
            yield row["file"], str(error)
        else:
            yield row["file"], None


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.download", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sources", type=Path, default=SOURCES, help="another table of files")
    parser.add_argument("--host", default=HOST, metavar="URL", help="a mirror with the same paths")
    options = parser.parse_args(words)
    failed = 0
    for name, fault in download(options.folder, options.sources, options.host.rstrip("/")):
        print(name if fault is None else f"{name}: not fetched: {fault}", flush=True)
        failed += fault is not None
    print(
        f"{failed} could not be fetched; run it again to retry" if failed else f"all are in {options.folder}"
    )
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
