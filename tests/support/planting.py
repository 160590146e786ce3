"""Planting a bug in our own source, to show that a check finds it."""

import inspect
import textwrap

from optiproof.verify import falsify


def plant(monkeypatch, function, correct, wrong):
    """For one test, change the source text `correct`, which occurs once in `function`, to `wrong`.

    The function's code is swapped in place, so every caller meets the bug, however it imported the function.
    It works for module-level functions and for methods that do not use ``super()``.
    """
    function = inspect.unwrap(getattr(function, "__func__", function))
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(correct) == 1, (
        f"{correct!r} occurs {source.count(correct)} times in {function.__name__}"
    )
    module = compile(source.replace(correct, wrong), f"<bug in {function.__name__}>", "exec")
    (code,) = (item for item in module.co_consts if getattr(item, "co_name", None) == function.__name__)
    monkeypatch.setattr(function, "__code__", code)


def assert_caught(algorithm, problems, *, at_most_nodes, **options):
    """`falsify` refutes the algorithm and shrinks the instance to so many nodes. Gives the counterexample."""
    report = falsify(algorithm, problems, **{"cases": 20_000, "timeout": 30, **options})
    assert report.verdict == "refuted", str(report)
    assert report.counterexample.nodes <= at_most_nodes, str(report)
    assert report.counterexample.confirmed, str(report)
    return report.counterexample
