import multiprocessing
import os

import pytest

from optiproof.verify.falsification import sandbox


@pytest.fixture(params=["fork", "spawn"])
def start_method(request, monkeypatch):
    """Runs a test as on Linux, and as on Windows. Every new process is then slow, so most wait for `long`."""
    if request.param not in multiprocessing.get_all_start_methods():
        pytest.skip("this system cannot fork")
    if request.param == "spawn":
        wanted = request.node.get_closest_marker("also_without_fork")
        if not wanted and hasattr(os, "fork") and os.environ.get("OPTIPROOF_PROFILE") != "long":
            pytest.skip("in the long profile only")
        monkeypatch.delattr(os, "fork", raising=False)
    monkeypatch.setattr(sandbox, "CONTEXT", multiprocessing.get_context(request.param))
    return request.param
