"""Run the benchmarks and print a Markdown table for each suite."""

import argparse
import json
import os
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

from .cases import Case
from .catalogue import SUITES
from .measure import OURS, measure


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help="only these suites")
    parser.add_argument("--full", action="store_true", help="every case, not only the quick set")
    parser.add_argument("--only", default="", metavar="TEXT", help="every case whose name holds this text")
    parser.add_argument("--limit", type=float, metavar="S", help="cap our time (default: the case's own)")
    parser.add_argument(
        "--baseline-limit", type=float, metavar="S", help="default 5, or 60 with --full; 0 for none"
    )
    parser.add_argument(
        "--data", default=os.environ.get("OPTIPROOF_DATA") or "data", help="default: $OPTIPROOF_DATA, or data"
    )
    parser.add_argument("--log", type=Path, metavar="FILE", help="append each measurement as a line of JSON")
    return parser.parse_args()


def _run(suite: str, case: Case, options: argparse.Namespace) -> bool:
    """Print one row, and say whether we ran without an error and all finished answers are the known one."""
    baseline_limit = (60 if options.full else 5) if options.baseline_limit is None else options.baseline_limit
    data = Path(options.data).resolve()
    if missing := case.missing(data):
        print(f"| {case.name} | skipped: {', '.join(missing)} is missing | |", flush=True)
        return True
    limits = {OURS: min(case.limit, options.limit or case.limit)}
    limits |= dict.fromkeys(case.baselines if baseline_limit else (), baseline_limit)
    with tempfile.TemporaryDirectory() as scratch:
        if case.prepare is not None:
            case.prepare(Path(scratch))
        found = {
            label: measure(suite, case, label, data, Path(scratch), limit) for label, limit in limits.items()
        }
    if options.log:
        with options.log.open("a") as log:
            print(
                json.dumps({"suite": suite, "case": case.name, **{k: asdict(m) for k, m in found.items()}}),
                file=log,
            )
    values = {str(m.reply["value"]) for m in found.values() if m.exact}
    ours = found.pop(OURS)
    if case.expect is not None:
        values.add(str(case.expect))
        if ours.finished:
            values.add(str(ours.reply.get("value")))
    right = len(values) <= 1
    method = f" ({ours.reply['method']})" if ours.reply.get("method") else ""
    others = "; ".join(f"{label}: {result}" for label, result in found.items())
    print(
        f"| {case.name} | {ours}{method}{'' if right else ' WRONG'} | {others} |",
        flush=True,
    )
    return right and "error" not in ours.reply


def main() -> int:
    options = _arguments()
    names = list(SUITES)
    if not Path(options.data).is_dir():
        print(f"There is no folder {options.data}, so some cases are skipped: make data fills it.")
    if set(options.suites) - set(names):
        sys.exit(f"the suites are {', '.join(names)}")
    right = True
    for suite in options.suites or names:
        every = SUITES[suite]()
        cases = [
            case
            for case in every
            if options.only in case.name and (options.full or options.only or case.quick)
        ]
        if cases:
            print(f"\n### {suite}\n\n| case | Optiproof | baselines |\n|---|---|---|")
        for case in cases:
            right &= _run(suite, case, options)
    return int(not right)


if __name__ == "__main__":
    sys.exit(main())
