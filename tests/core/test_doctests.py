import doctest
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent
MODULES = [
    ".".join(("optiproof", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")
    for folder in ("instances", "heuristics", "models", "verify", "cli")
    for path in sorted((ROOT / folder).rglob("*.py"))
    if " >>> " in path.read_text()
]


@pytest.mark.parametrize("name", MODULES)
def test_examples_in_docstrings(name):
    failed, attempted = doctest.testmod(import_module(name), optionflags=doctest.ELLIPSIS)
    assert (failed, attempted > 0) == (0, True)
