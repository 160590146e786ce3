"""Our own `cpsat` and `ilp` formulations go through the verification that a user's model gets.

A formulation that adds rows lazily starts as a relaxation, which rightly admits invalid points. It is
verified at its fixed point: its separation is run on every listed point until it adds nothing. So its rows,
early or late, lose no optimum, and no invalid or undervalued point escapes its separation.
"""

import inspect
from fractions import Fraction
from functools import partial

import pytest
from hypothesis import settings

from optiproof.instances.numbers import common_unit
from optiproof.models import Model
from optiproof.models.arcflags import cpsat as arcflags_cpsat
from optiproof.models.arcflags import ilp as arcflags_ilp
from optiproof.models.backends.cpsat import CpSat
from optiproof.models.backends.milp import Milp
from optiproof.models.balanced import cpsat as balanced_cpsat
from optiproof.models.balanced import ilp as balanced_ilp
from optiproof.models.connected import cpsat as connected_cpsat
from optiproof.models.connected import ilp as connected_ilp
from optiproof.models.median_path import cpsat as median_cpsat
from optiproof.models.median_path import ilp as median_ilp
from optiproof.models.run import Settings
from optiproof.models.spd import ilp as spd_ilp
from optiproof.models.spd import potentials
from optiproof.models.user.linking import Linking
from optiproof.verify import strategies, verify_model

FORMULATIONS = {
    "balanced cpsat": (strategies.balanced_problems, CpSat, balanced_cpsat.build),
    "balanced ilp": (strategies.balanced_problems, Milp, balanced_ilp.build),
    "connected cpsat": (strategies.connected_problems, CpSat, connected_cpsat.build),
    "connected ilp": (strategies.connected_problems, Milp, connected_ilp.build),
    "median-path cpsat": (strategies.median_path_problems, CpSat, median_cpsat.build),
    "median-path ilp": (strategies.median_path_problems, Milp, median_ilp.build),
    "arcflags cpsat": (
        strategies.arcflags_problems,
        CpSat,
        lambda problem, sat: arcflags_cpsat.build(problem, sat, problem.most_cells),
    ),
    "arcflags ilp, lazy": (strategies.arcflags_problems, Milp, arcflags_ilp.build),
    "arcflags ilp, exported": (strategies.arcflags_problems, Milp, arcflags_ilp.build_compact),
    "spd cpsat": (strategies.spd_problems, CpSat, potentials.build),
    "spd cpsat, lazy": (strategies.spd_problems, CpSat, partial(potentials.build, most_steps=2)),
    "spd ilp, lazy": (strategies.spd_problems, Milp, spd_ilp.build),
    "spd ilp, exported": (strategies.spd_problems, Milp, potentials.build),
}
OPTIONS = {
    strategies.balanced_problems: [{}, {"epsilon": "1/2"}, {"k": 2, "min_weight": 1}],
    strategies.connected_problems: [
        *({"objective": name} for name in ("min-cost", "min-parts", "max-parts", "min-max", "max-min")),
        {"weigh": "edges"},
        {"capacity": 3},
    ],
    strategies.median_path_problems: [{}, {"ends": (0, 1)}],
    strategies.arcflags_problems: [{"objective": name} for name in ("worst", "total", "min-cells")],
    strategies.spd_problems: [{}, {"alpha": "3/2"}],
}


def key(variable):
    return variable.index if hasattr(variable, "model_proto") else variable.name


def decoded_variables(decode):
    """The variables that a formulation's `decode` reads."""
    scope = vars(decode.__self__) if inspect.ismethod(decode) else inspect.getclosurevars(decode).nonlocals
    found = [scope[name] for name in ("x", "arcs", "first", "last") if name in scope]
    while any(isinstance(item, list | dict) for item in found):
        tables = (list(item.values()) if isinstance(item, dict) else item for item in found)
        found = [x for item in tables for x in (item if isinstance(item, list) else [item])]
    return {key(x): x for x in found}


def set_objective(problem, backend, forms):
    """The worst of the forms, in whole units. Gives the scale."""
    unit = common_unit(number for form in forms for number in [form.constant, *(c for c, _ in form.terms)])
    unit *= -1 if problem.maximise else 1
    total = sum if isinstance(backend, CpSat) else backend.sum
    sums = [total([form.constant // unit, *(c // unit * x for c, x in form.terms)]) for form in forms]
    if len(sums) > 1:
        peak = backend.new_integer(-(10**7), 10**7, "peak")
        for form in sums:
            (backend.model if isinstance(backend, CpSat) else backend).add(peak >= form)
        sums = [total([peak])]
    (backend.model.minimize if isinstance(backend, CpSat) else backend.model.setObjective)(sums[0])
    return Fraction(1, unit)


def as_a_users_model(backend_type, build, problem, separated=True):
    if problem.obstacle() is not None:  # No formulation is ever asked about such an instance.
        return None
    backend = backend_type(Settings())
    formulation = build(problem, backend)
    scale = set_objective(problem, backend, formulation.objective)
    while True:
        model = Model(
            backend.model,
            variables=decoded_variables(formulation.decode),
            decode=lambda values: formulation.decode(lambda x: values[key(x)]),
            scale=scale,
        )
        if not (separated and formulation.separate and separate_all(problem, model, formulation.separate)):
            return model


def separate_all(problem, model, separate):
    program = Linking(model, problem).program
    keys = range(len(program.names)) if hasattr(program, "model") else program.names
    points = [dict(zip(keys, point.values, strict=False)) for point in program.points({})]
    return sum(separate(lambda x, point=point: point.get(key(x), 0)) for point in points) > 0


@pytest.mark.parametrize("name", FORMULATIONS)
def test_it_holds(name):
    problems, *formulation = FORMULATIONS[name]
    long = settings().max_examples > 100
    graphs = strategies.connected_graphs(
        min_nodes=2, max_nodes=4 + long, node_weights=range(4), edge_weights=range(4)
    )
    for seed, options in enumerate(OPTIONS[problems]):
        report = verify_model(
            partial(as_a_users_model, *formulation),
            problems(graphs=graphs, **options),
            search="random",
            cases=40 if long else 5,
            seed=seed,
            oracle_time_limit=None,
            isolate=False,
        )
        assert (report.verdict, report.undecided) == ("held", 0), str(report)
        assert report.cases > 0


def test_a_lazy_formulation_is_refuted_without_its_separation():
    problems, *formulation = FORMULATIONS["spd cpsat, lazy"]
    graphs = strategies.connected_graphs(min_nodes=4, max_nodes=4, edge_weights=range(1, 9))
    report = verify_model(
        partial(as_a_users_model, *formulation, separated=False),
        problems(graphs=graphs),
        search="random",
        cases=200,
    )
    assert report.counterexample.kind == "admits-invalid"
