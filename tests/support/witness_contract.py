"""An import-linter contract: two exact methods that may confirm each other reach no module in common."""

import inspect
import re
from importlib import import_module
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path

from importlinter import Contract, ContractCheck, fields, output

from optiproof.instances.problems import BUILT_IN
from optiproof.models.catalogue import methods
from optiproof.models.portfolio import CPSAT, MILP, Method

_BACK_ENDS = {"optiproof.models.backends.cpsat": CPSAT, "optiproof.models.backends.milp": MILP}


def entry_module(method):
    """Where a method's function is defined, behind `lazily`."""
    find = inspect.getclosurevars(method.function).nonlocals.get("find")
    return (find() if find else method.function).__module__


def imported_by(graph, module):
    """A module's imports, and the parts of a lazy package that it reaches as attributes."""
    found = set(graph.find_modules_directly_imported_by(module))
    source = Path(find_spec(module).origin).read_text(encoding="utf-8")
    for package in [name for name in found if name.startswith("optiproof.") and graph.find_children(name)]:
        for name in re.findall(rf"(?<![\w.]){package.rpartition('.')[2]}\.(\w+)", source):
            if part := inspect.getmodule(getattr(import_module(package), name, None)):
                found.add(part.__name__)
    return found


class IndependentWitnesses(Contract):
    """`common` lists what any two methods may share, and `derived` the exceptions within that."""

    common = fields.ListField(subfield=fields.StringField())
    derived = fields.ListField(subfield=fields.StringField())

    def check(self, graph, verbose):
        faults = [fault for kind in BUILT_IN.values() for fault in self._faults(graph, kind)]
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check):
        for fault in check.metadata["faults"]:
            output.print_error(fault)

    def _faults(self, graph, kind):
        exact = [item for item in methods(kind).values() if isinstance(item, Method) or item.exact]
        reached = {item.name: self._reach(graph, entry_module(item)) for item in exact}
        for item in exact:
            for module in reached[item.name] & _BACK_ENDS.keys():
                if not callable(item.shares) and _BACK_ENDS[module] not in item.shares:
                    yield f"{kind.name}: {item.name} uses {module}, but `shares` lacks {_BACK_ENDS[module]}"
        for pair in combinations(exact, 2):
            names = [set() if callable(item.shares) else set(item.shares) for item in pair]
            if any(isinstance(item, Method) for item in pair) and names[0].isdisjoint(names[1]):
                both = reached[pair[0].name] & reached[pair[1].name]
                if shared := sorted(filter(self._is_reasoning, both)):
                    who = f"{kind.name}: {pair[0].name} and {pair[1].name}"
                    yield f"{who} may confirm each other, but both use {', '.join(shared)}"

    def _reach(self, graph, entry):
        found, waiting = {entry}, [entry]
        while waiting:
            module = waiting.pop()
            if module == entry or self._is_reasoning(module):
                new = imported_by(graph, module) - found
                found |= new
                waiting += new
        return found

    def _is_reasoning(self, module):
        def among(packages):
            return any(f"{module}.".startswith(f"{package}.") for package in packages)

        return module.startswith("optiproof.") and (among(self.derived) or not among(self.common))
