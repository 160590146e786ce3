"""A sweep's journal: a header, then one line of JSON for each finished shard."""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...instances.errors import InputError
from ...instances.graphs.labels import Json
from ...instances.graphs.network import Network
from ...instances.numbers import exact, number_to_json
from ...instances.support.files import PathLike, check_writable
from ..domains.domain import Case
from .shards import COUNTS, Sighting, Tally

JOURNAL_VERSION = 1


class Journal:
    """The tallies of finished shards by name. With a path they are written as they come, and read back."""

    def __init__(self, path: PathLike | None, sweep: dict[str, Json]) -> None:
        self.tallies: dict[str, Tally] = {}
        self._file = None
        if path is None:
            return
        check_writable(path)
        self._file = Path(path).open("a+b")  # noqa: SIM115
        try:
            self._resume(path, {"format_version": JOURNAL_VERSION, "kind": "journal", "sweep": sweep})
        except BaseException:
            self.close()
            raise

    def _resume(self, path: PathLike, header: dict[str, Json]) -> None:
        assert self._file is not None
        with suppress(ImportError):
            import fcntl

            try:
                fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError:
                raise InputError(f"another sweep is writing the journal {path}") from None
        self._file.seek(0)
        content = self._file.read()
        whole = content[: content.rfind(b"\n") + 1]  # A kill may have torn the last line.
        if not whole:
            header = header | {
                "sweep": {key: item for key, item in header["sweep"].items() if item is not None}
            }
            if not json.dumps(header).encode().startswith(content):
                raise InputError(f"{path} is no journal, and is left as it is")
            self._file.truncate(0)
            self._append(header)
            return
        first, *rows = whole.splitlines()
        _require_same_sweep(path, first, header)
        for number, row in enumerate(rows, 2):
            try:
                entry = json.loads(row)
                self.tallies[entry["shard"]] = _tally(entry)
            except (ValueError, KeyError, TypeError):
                raise InputError(f"{path}, line {number}: the journal is damaged; delete that line") from None
        self._file.truncate(len(whole))

    def record(self, name: str, tally: Tally) -> None:
        if name in self.tallies:
            return
        self.tallies[name] = tally
        if self._file is not None:
            entry = {key: getattr(tally, key) for key in (*COUNTS, "excuse")}
            seen = {key: _sighting_json(getattr(tally, key)) for key in ("failure", "worst")}
            self._append({"shard": name, **entry, **seen})

    def _append(self, entry: dict[str, Json]) -> None:
        assert self._file is not None
        self._file.write(json.dumps(entry).encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())

    def close(self) -> None:
        if self._file is not None:
            self._file.close()


def _require_same_sweep(path: PathLike, line: bytes, header: dict[str, Json]) -> None:
    try:
        found = json.loads(line)
        version, sweep = found["format_version"], dict(found["sweep"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is no journal, and is left as it is") from None
    if version != JOURNAL_VERSION:
        raise InputError(f"{path} has journal version {version!r:.20}, which this release does not know")
    for key, value in header["sweep"].items():
        if sweep.get(key) != value:
            raise InputError(
                f"{path} is the journal of another sweep: its {key} is {sweep.get(key)!r}, not {value!r}. "
                "Repeat that sweep's options, or name a new journal"
            )


_NUMBERS = ("value", "optimum", "ratio")


def _sighting_json(seen: Sighting | None) -> Json:
    if seen is None:
        return None
    network = seen.case.network
    return {
        "nodes": [number_to_json(w) for w in network.node_weights],
        "edges": [[u, v, number_to_json(w)] for u, v, w in network.weighted_edges],
        "directed": network.directed,
        "choices": seen.case.choices,
        **{key: getattr(seen, key) for key in ("kind", "solution", "message")},
        **{key: number_to_json(getattr(seen, key)) for key in _NUMBERS},
    }


def _sighting(data: Json) -> Sighting | None:
    if data is None:
        return None
    network = Network.of(
        len(data["nodes"]),
        [(u, v) for u, v, _ in data["edges"]],
        edge_weights=[exact(w) for _, _, w in data["edges"]],
        node_weights=map(exact, data["nodes"]),
        directed=data["directed"],
    )
    numbers: list[Any] = [
        data[k] if data[k] is None else float("inf") if data[k] == "inf" else exact(data[k]) for k in _NUMBERS
    ]
    return Sighting(
        Case(network, tuple(data["choices"])), data["kind"], data["solution"], data["message"], *numbers
    )


def _tally(entry: Json) -> Tally:
    counts: dict[str, Any] = {key: int(entry[key]) for key in COUNTS}
    failure, worst = _sighting(entry["failure"]), _sighting(entry["worst"])
    return Tally(**counts, excuse=entry["excuse"], failure=failure, worst=worst, complete=True)
