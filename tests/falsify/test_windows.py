"""What differs on Windows, as far as it can be tried anywhere."""

import multiprocessing
import os
import sys
from types import SimpleNamespace

import pytest

from optiproof.instances import InputError
from optiproof.verify import Command
from optiproof.verify.falsification.child import parent_lives
from optiproof.verify.falsification.command import command_line


@pytest.fixture(autouse=True)
def _windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")


@pytest.mark.parametrize("program", [r"C:\tools\new\cut.exe", r"C:\Users\O'Neil\My Tools\cut.exe"])
def test_a_path_survives_in_a_command(program, monkeypatch):
    asked = []
    monkeypatch.setattr("shutil.which", asked.append)
    with pytest.raises(InputError, match="not on the PATH"):
        Command(command_line([program, "{input}"])).require(None)
    assert asked == [program]


def test_a_dead_parent_is_noticed_though_its_id_stays(monkeypatch):
    parent = SimpleNamespace(pid=os.getppid(), is_alive=lambda: False)
    monkeypatch.setattr(multiprocessing, "parent_process", lambda: parent)
    assert not parent_lives()
