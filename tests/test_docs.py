"""The README's and the docs' examples run, their links lead somewhere, and generated pages are current."""

import doctest
import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
GENERATE = runpy.run_path(str(ROOT / "docs/generate.py"))
BLOCK = re.compile(r'^```(pycon|console|\w+ title="([^"]+)")\n(.*?)^```', re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_console(block, cli):
    for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        command = command.replace("\\\n", " ")
        lexer = shlex.shlex(command, posix=True, punctuation_chars=True)
        lexer.whitespace_split = True
        if command.startswith("optiproof ") and not {"|", ">", "<", "&&", ";"} & set(lexer):
            reply = cli(*(os.path.expandvars(word) for word in shlex.split(command, comments=True)[1:]))
            code, printed = reply.code, reply.out + reply.err
        else:
            done = subprocess.run(["bash", "-c", command], capture_output=True, text=True, timeout=300)
            code, printed = done.returncode, done.stdout + done.stderr
        assert code in (0, 1, 3) or (code == 2 and "error" in shown), f"{command}\n{printed}"
        for line in shown.splitlines():
            pattern = ".*".join(map(re.escape, " ".join(line.split()).split("...")))
            assert re.search(pattern, re.sub(r"[ \t]+", " ", printed)), (
                f"{command}\nlacks {line!r}:\n{printed}"
            )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_examples_run(page, cli, monkeypatch, tmp_path):
    """A block with a title is a file. A line that a console block shows must occur in the real output."""
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.syspath_prepend(tmp_path)
    names = {}
    for kind, title, block in BLOCK.findall(page.read_text()):
        if title:
            Path(title).write_text(block)
        elif kind == "console":
            run_console(block, cli)
        else:
            text = block.replace("$DATA", os.environ.get("DATA", ""))
            example, report = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0), []
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert not runner.run(example, out=report.append, clear_globs=False).failed, "".join(report)
            names = example.globs


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in PAGES[0].read_text()] == []


@pytest.mark.parametrize("name", GENERATE["PAGES"])
def test_generated_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == GENERATE["PAGES"][name](), "run make docs"


@pytest.mark.parametrize("name", GENERATE["PICTURES"])
def test_each_generated_picture_is_small_and_on_a_page(name):
    """Pixels depend on the fonts and on matplotlib's version, so they are not compared."""
    assert (ROOT / "docs" / name).stat().st_size < 60_000
    assert any(f"]({name})" in page.read_text() for page in PAGES)


def test_the_hunt_in_real_tools_finds_what_the_docs_show():
    done = subprocess.run(
        [sys.executable, ROOT / "examples/hunt.py"], capture_output=True, text=True, check=True
    )
    page = (ROOT / "docs/falsify.md").read_text()
    rows = [row.split("|") for row in done.stdout.splitlines()[2:]]
    assert len(rows) >= 3
    assert [row for row in rows if "|".join(row[:3]) not in page] == []
