"""Classic mistakes in formulations. Each is found, on the fewest nodes and with the right kind."""

from functools import partial

import pytest
from user_models import districts, labelling, labelling_sat, median

from optiproof.verify import strategies, verify_model

BALANCED = strategies.balanced_problems(k=2, graphs=strategies.connected_graphs(max_nodes=6))
CONNECTED = strategies.connected_problems(
    graphs=strategies.trees(max_nodes=6), parts=2, lower=1, objective="min-cost", weigh="nodes"
)
LONG = strategies.connected_problems(graphs=strategies.paths(), parts=1, lower=1, objective="min-cost")
MEDIAN = strategies.median_path_problems(graphs=strategies.connected_graphs(max_nodes=4))

MISTAKES = [
    (labelling, "one direction", BALANCED, "wrong-objective"),
    (labelling, "last part", BALANCED, "admits-invalid"),
    (labelling, "cover", BALANCED, "admits-invalid"),
    (labelling, "packing", BALANCED, "admits-invalid"),
    (labelling, "continuous", BALANCED, "admits-invalid"),
    (labelling, "clash", BALANCED, "cuts-optimum"),
    (labelling, "strict", BALANCED, "cuts-optimum"),
    (labelling, "lost constant", BALANCED, "wrong-objective"),
    (labelling, "half", BALANCED, "wrong-objective"),
    (labelling_sat, "cover", BALANCED, "admits-invalid"),
    (labelling_sat, "clash", BALANCED, "cuts-optimum"),
    (labelling_sat, "double", BALANCED, "wrong-objective"),
    (labelling_sat, "wrong sense", BALANCED, "wrong-objective"),
    (districts, "small M", LONG, "cuts-optimum"),
    (districts, "no balance", CONNECTED, "admits-invalid"),
    (median, "subtours", MEDIAN, "admits-invalid"),
]


@pytest.mark.parametrize(
    ("model", "slip", "problems", "kind"), MISTAKES, ids=[f"{m.__name__}: {s}" for m, s, _, _ in MISTAKES]
)
def test_the_mistake_is_found(model, slip, problems, kind):
    report = verify_model(partial(model, slip=slip), problems, cases=200, isolate=False)
    assert report.counterexample.kind == kind, str(report)
    assert report.minimal
    assert report.counterexample.nodes <= 5


@pytest.mark.parametrize(
    ("model", "problems"),
    [
        (partial(labelling, slip="symmetry"), BALANCED),
        (labelling_sat, BALANCED),
        (districts, CONNECTED),
        (districts, LONG),
        (median, MEDIAN),
    ],
)
def test_without_a_mistake_it_holds(model, problems):
    report = verify_model(model, problems, search="random", cases=25, complete=True, oracle_time_limit=None)
    assert (report.verdict, report.undecided) == ("held", 0), str(report)
    assert report.cases > 10
