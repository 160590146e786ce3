"""Running one contender in a process of its own, and reading its time, memory and result."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .cases import Case, Cli
from .contend import command_line

OURS = "ours"
_OVERRUN = 30
"""Seconds past its limit after which a contender is killed."""

# A process inherits its parent's peak memory, so a contender is started by a small process of its own.
# A baseline can fill any machine in minutes, so on Linux each gets two thirds of the memory.
_LAUNCHER = """
import os, resource, subprocess, sys, threading, time
if sys.platform == "linux":
    share = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") * 2 // 3
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    if not 0 <= soft <= share:
        resource.setrlimit(resource.RLIMIT_AS, (share, hard))
began, process = time.monotonic(), subprocess.Popen(sys.argv[3:])
watchdog = threading.Timer(float(sys.argv[2]), process.kill)
watchdog.start()
_, process.returncode, usage = os.wait4(process.pid, 0)
watchdog.cancel()
with open(sys.argv[1], "w") as report:
    print(time.monotonic() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=report)
"""


@dataclass(frozen=True)
class Measurement:
    seconds: float
    cpu_seconds: float
    megabytes: int
    reply: dict[str, Any]

    @property
    def finished(self) -> bool:
        return "error" not in self.reply and not self.reply.get("timed_out")

    @property
    def exact(self) -> bool:
        """Whether the value is an optimum or a full count."""
        return self.reply.get("status") == "optimal" or ("count" in self.reply and self.finished)

    def __str__(self) -> str:
        reply = self.reply
        value, bound = reply.get("value"), reply.get("bound")
        if "error" in reply:
            found = reply["error"]
        elif reply.get("timed_out") and "count" in reply:
            found = f"at least {value}"
        elif reply.get("timed_out"):
            found = f"{'?' if bound is None else bound}..{'none' if value is None else value}"
        else:
            found = ", ".join(str(item) for item in (value, reply.get("note")) if item is not None)
        return ", ".join(filter(None, [found, f"{self.seconds:.1f} s", f"{self.megabytes} MB"]))


def _reply(out: str, err: str) -> dict[str, Any]:
    """The JSON of a contender: all of its output, as a listing spans lines, or else the last line."""
    for text in (out, *out.splitlines()[-1:]):
        with suppress(ValueError):
            return json.loads(text)
    return {"error": (err.strip().splitlines() or ["no answer"])[-1][:70]}


def measure(suite: str, case: Case, label: str, data: Path, scratch: Path, limit: float) -> Measurement:
    contender = case.baselines.get(label, case.ours)
    if isinstance(contender, Cli):
        words = ["optiproof.cli", *command_line(contender, str(data), limit)]
    else:
        words = ["benchmarks.contend", suite, case.name, label, str(data), str(limit)]
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parent.parent)}
    out, err, used = (scratch / name for name in (".stdout", ".stderr", ".usage"))
    launch = [
        sys.executable,
        "-S",
        "-c",
        _LAUNCHER,
        used,
        str(limit + _OVERRUN),
        sys.executable,
        "-m",
        *words,
    ]
    with out.open("w") as stdout, err.open("w") as stderr:
        subprocess.run(launch, cwd=scratch, env=environment, stdout=stdout, stderr=stderr, check=True)
    seconds, cpu_seconds, peak = map(float, used.read_text().split())
    reply = _reply(out.read_text(), err.read_text())
    reply = {key: item for key, item in reply.items() if not isinstance(item, dict | list)}
    if "count" in reply:
        reply |= {"value": reply["count"], "timed_out": not reply.get("complete", True)}
    megabytes = int(peak) >> (20 if sys.platform == "darwin" else 10)
    return Measurement(reply.get("seconds", seconds), cpu_seconds, megabytes, reply)
