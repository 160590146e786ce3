"""Copying a linear model from PuLP 3 or 4, or from an LP or MPS file."""

import gzip
import re
import tempfile
from collections.abc import Iterable, Sequence
from importlib import import_module
from numbers import Real
from pathlib import Path
from typing import Any

from ...instances.errors import InputError, nearest
from ...instances.support.clock import checkpoint
from ...instances.support.files import PathLike
from .linear import Column, LinearModel, Row


def _disguised(index: re.Match[bytes]) -> bytes:
    return b"~%s~" % index[0].hex().encode()


_NO_LIMIT = 1e20
"""Solvers take a bound of this size for none."""
_MOST_HINTS = 3
"""Finding the nearest name is slow in a large file."""
_OPTIONS = {"log_to_console": False, "small_matrix_value": 1e-12, "large_matrix_value": 1e100}
_DIALECTS: list[tuple[bytes, Any]] = [
    (rb"(?<=\w)(\[[^\]\s]*\])+", _disguised),
    (rb"(?im)^\s*lazy constraints\s*$", b""),
    (rb"(?m)^\s*([^\s:]+:)\s*([-+.\deE]+)\s*<=([^<>=\n]+)(<=.*)", rb"\1 \3 >= \2\n\1 \3 \4"),
]
"""What HiGHS does not read in an LP file: Gurobi's names such as x[0,1] and lazy rows, and JuMP's ranges."""


def read_pulp(lp: Any, links: Iterable[Any]) -> LinearModel:
    """Only getters are called: in PuLP 3 even ``lp.variables()`` changes the problem."""
    pulp: Any = import_module("pulp")
    if lp.has_sos() if hasattr(lp, "has_sos") else lp.sos1 or lp.sos2:
        raise InputError("special ordered sets are not supported: write them with binary variables")
    model, positions = LinearModel(maximise=lp.sense == pulp.LpMaximize), dict[int, int]()

    def position(x: Any) -> int:
        key = getattr(x, "id", id(x))  # PuLP 4 makes a new object for a variable whenever it is asked.
        if key not in positions:
            positions[key] = len(model.columns)
            model.columns.append(Column(x.name, _limit(x.lowBound), _limit(x.upBound), x.cat != "Continuous"))
        if model.columns[positions[key]].name != x.name:
            raise InputError(f"the variable {x.name} belongs to another model")
        return positions[key]

    def affine(item: Any) -> tuple[list[tuple[int, Any]], Any]:
        if isinstance(item, pulp.LpVariable):
            return [(position(item), 1)], 0
        if isinstance(item, pulp.LpAffineExpression | pulp.LpConstraint):
            return [(position(x), c) for x, c in item.items()], item.constant
        if isinstance(item, Real):
            return [], item
        raise InputError(f"expected a PuLP variable, an expression or a number to link, got {item!r:.60}")

    for number, row in enumerate(lp.constraints(), 1):
        checkpoint()
        terms, constant = affine(row)
        name = row.name if row.name and not re.fullmatch(r"_C\d+", row.name) else f"constraint {number}"
        ends = (
            None if row.sense == side else -constant for side in (pulp.LpConstraintLE, pulp.LpConstraintGE)
        )
        model.rows.append(Row(name, terms, next(ends), next(ends)))
    model.objective, model.constant = affine(0 if lp.objective is None else lp.objective)
    model.links = [affine(item) for item in links]
    return model


def read_file(path: PathLike, links: Iterable[Any]) -> LinearModel:
    """Writers leave out a variable that no row mentions, so an unknown name is taken for a free binary."""
    lp, maximise, sign = _parsed(Path(path))
    names = list(map(_restored, lp.col_names_))
    kinds: list[str] = [kind.name for kind in lp.integrality_] or ["kContinuous"] * len(names)
    if set(kinds) - {"kContinuous", "kInteger"}:
        raise InputError(f"{path}: semi-continuous variables are not supported")
    model = LinearModel(
        objective=[(j, sign * float(c)) for j, c in enumerate(lp.col_cost_)], constant=lp.offset_
    )
    model.maximise = maximise
    for name, low, high, kind in zip(names, lp.col_lower_, lp.col_upper_, kinds, strict=True):
        model.columns.append(Column(name, _limit(low), _limit(high), kind == "kInteger"))
    terms: list[list[tuple[int, Any]]] = [[] for _ in range(lp.num_row_)]
    starts, rows, values = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    for j in range(len(names)):
        for entry in range(starts[j], starts[j + 1]):
            terms[int(rows[entry])].append((j, values[entry]))
    given: Sequence[str] = lp.row_names_ or [""] * len(terms)
    for r, (name, low, high) in enumerate(zip(given, lp.row_lower_, lp.row_upper_, strict=True)):
        name = _restored(name) if name and not name.startswith("HiGHS_R") else f"constraint {r + 1}"
        model.rows.append(Row(name, terms[r], _limit(low), _limit(high)))
    positions = {name: j for j, name in enumerate(names)}

    def affine(link: int, item: Any) -> tuple[list[tuple[int, Any]], Any]:
        if isinstance(item, Real):
            return [], item
        if not isinstance(item, str):
            raise InputError(f"the variables of a file are linked by their names, not by {item!r:.60}")
        if item not in positions:
            hint = nearest(item, names) if len(model.absent) < _MOST_HINTS else ""
            model.absent[link] = f"{path} has no variable {item!r}{hint}"
            positions[item] = len(model.columns)
            model.columns.append(Column(item, 0, 1, True))
        return [(positions[item], 1)], 0

    model.links = [affine(*link) for link in enumerate(links)]
    return model


def _parsed(path: Path) -> tuple[Any, bool, int]:
    """The file as HiGHS reads it, whether the model maximises, and -1 if the file negates its objective."""
    highspy: Any = import_module("highspy")
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix not in (".lp", ".mps"):
        raise InputError(f"cannot tell the format of {path}: end its name in .lp or .mps")
    try:
        text = gzip.decompress(path.read_bytes()) if path.suffix.lower() == ".gz" else path.read_bytes()
    except (OSError, EOFError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    for pattern, replacement in _DIALECTS if suffix == ".lp" else ():
        text = re.sub(pattern, replacement, text)
    highs, log = highspy.Highs(), list[str]()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))  # pyright: ignore
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "model" + suffix)
        copy.write_bytes(text)
        status = highs.readModel(str(copy))
    ended = re.search(rb"(?im)^\s*end(ata)?\b", text)
    if status == highspy.HighsStatus.kError or not ended or highs.getHessianNumNz():
        raise InputError(
            f"{path} is no complete {suffix[1:].upper()} file of a linear model; "
            "quadratic terms, indicator constraints and special ordered sets are not supported"
        )
    if lost := next((line for line in log if line.startswith("WARNING") and "ignor" in line), None):
        raise InputError(f"{path} cannot be read in full; HiGHS says: {' '.join(lost.split()[1:])}")
    highs.ensureColwise()
    lp = highs.getLp()
    if text.startswith(b"*SENSE:Maximize"):  # PuLP's MPS. Version 4, which writes 1e0 for 1e+00, negates too.
        return lp, True, -1 if re.search(rb"\.\d{12}e(\d|-\d\b)", text) else 1
    return lp, lp.sense_ == highspy.ObjSense.kMaximize, 1


def _restored(name: str) -> str:
    return re.sub(
        r"~(5b(?:[0-9a-f]{2})*5d)~", lambda index: bytes.fromhex(index[1]).decode(errors="replace"), name
    )


def _limit(bound: Any) -> Any:
    return None if bound is None or abs(bound) >= _NO_LIMIT else bound
