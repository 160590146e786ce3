"""An outside program as the code under test."""

import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import Path
from typing import Any, cast

from ...instances import formats
from ...instances.definition.problem import Problem, ProblemType
from ...instances.errors import DefinitionError, InputError, NotApplicable, nearest
from ...instances.graphs.labels import Json
from ...instances.graphs.network import NxGraph
from ...instances.numbers import Number, show
from ...instances.solutions.shapes import SHAPES

_PLACEHOLDER = re.compile(r"\{([A-Za-z_][\w-]*)\}")


class Unreadable(Exception):
    """The program ended well, but what it wrote is no solution."""


class CommandFailed(Exception):
    """The program ended with an error status."""


@dataclass(frozen=True)
class Command:
    """A program that is run once for each instance, without a shell.

    template: its command line. ``{input}`` is the instance's file, ``{output}`` a file for the answer,
        ``{n}`` and ``{m}`` the counts of nodes and edges, and ``{k}`` or the like any option of the problem.
        Without ``{input}`` the instance comes on standard input. Nodes are always numbered from 1.
    format: the format in which the instance is written. An instance that it cannot hold, or that its own
        tools would misread, is skipped.
    answer: the file that holds the answer, such as ``{input}.part.{k}``. By default, ``{output}`` if that
        is used, else the one file that the program leaves beside the input, else its standard output.
    """

    template: str
    _: KW_ONLY
    format: str = "metis"
    answer: str | None = None

    def require(self, kind: ProblemType | None) -> None:
        """Fail now if the program, the format or a placeholder does not exist."""
        words = self._words()
        if shutil.which(words[0]) is None:
            raise InputError(f"the program {words[0]!r} is not on the PATH, or is not executable")
        if self.format not in formats.WRITABLE:
            raise InputError(f"cannot write {self.format!r}; the formats are {', '.join(formats.WRITABLE)}")
        if kind is not None:
            known = [
                "input",
                "output",
                "n",
                "m",
                *(item.name for item in kind.declared_options()),
            ]
            for name in _PLACEHOLDER.findall(f"{self.template} {self.answer or ''}"):
                if name.replace("-", "_") not in known:
                    raise InputError(
                        f"unknown placeholder {{{name}}}{nearest(name, known)} ({', '.join(known)})"
                    )

    @property
    def shares_a_file(self) -> bool:
        """Whether all calls answer in one place, so that they cannot run side by side."""
        return self.answer is not None and "{input}" not in self.answer and "{output}" not in self.answer

    def _words(self) -> list[str]:
        lexer = shlex.shlex(self.template, posix=True)
        lexer.whitespace_split, lexer.commenters = True, ""
        if sys.platform == "win32":  # Backslashes and apostrophes are parts of paths there.
            lexer.escape, lexer.quotes = "", '"'
        try:
            words = list(lexer)
        except ValueError as error:
            raise InputError(f"cannot split the command into words: {error}") from None
        if not words:
            raise InputError("the command is empty")
        return words

    def run(self, problem: Problem[Any], folder: str) -> object:
        numbered = _numbered(problem)
        try:
            text = formats.render(_graph(numbered, self.format), self.format, strict=True)
        except InputError as error:
            raise NotApplicable(str(error)) from None
        with tempfile.TemporaryDirectory(prefix="optiproof-") as scratch:
            source = Path(scratch, "instance." + formats.WRITABLE[self.format].lstrip("."))
            source.write_bytes(text.encode())
            values = {**numbered.options, "n": numbered.network.n, "m": numbered.network.m}
            values |= {"input": source, "output": Path(scratch, "answer")}
            values |= _node_files(numbered, Path(scratch, "options"))
            words = [part for word in self._words() for part in _filled(word, values)]
            given = b"" if "{input}" in self.template else text.encode()
            named = self.answer or ("{output}" if "{output}" in self.template else None)
            file = None if named is None else Path(folder, _filled(named, values)[0])
            before = _stamp(file)
            done = subprocess.run(words, input=given, stdout=subprocess.PIPE, cwd=folder, check=False)
            print(done.stdout[-4000:].decode(errors="replace"), end="", flush=True)
            if done.returncode < 0:
                raise SystemExit(f"signal {-done.returncode}")
            if done.returncode:
                raise CommandFailed(f"{words[0]} ended with status {done.returncode}")
            if file is not None and _stamp(file) in (None, before):
                raise Unreadable(f"the program wrote no {named}")
            left = [file] if file else [f for f in Path(scratch).iterdir() if f != source and f.is_file()]
            reply = (left[0].read_bytes() if len(left) == 1 else done.stdout).decode(errors="replace")
        try:
            solution = numbered.interpret(formats.parse_solution(reply, numbered, "the answer"))
        except DefinitionError:
            raise
        except InputError as error:
            raise Unreadable(str(error)) from None
        if problem.network.nodes == numbered.network.nodes:
            return solution
        if problem.shape not in SHAPES:  # Nothing tells which of its numbers are nodes.
            raise DefinitionError(
                f"a command can answer {problem.name} only on nodes that are labelled 1 to n"
            )
        return _relabelled(solution.to_json(numbered.network), problem.network.nodes)


def command_line(words: list[str]) -> str:
    """The words, quoted for this system's shell."""
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def _stamp(file: Path | None) -> tuple[int, int, int] | None:
    """What changes when a file is written, so that an earlier call's answer is not taken for this one's."""
    if file is None or not file.is_file():
        return None
    status = file.stat()
    time.sleep(max(0.0, min(0.02, status.st_mtime + 0.02 - time.time())))  # File times move in steps.
    return status.st_mtime_ns, status.st_ino, status.st_size


def _numbered(problem: Problem[Any]) -> Problem[Any]:
    """The same problem with the labels 1..n, so that no label reaches a command line."""
    network = problem.network
    options = {
        item.name: item.relabel(problem.options[item.name], lambda node: network.index[node] + 1)
        for item in problem.declared_options()
        if item.name in problem.options
    }
    if network.node_sizes is not None:
        options["node_size"] = "size"
    return type(problem)(replace(network, nodes=tuple(range(1, network.n + 1)), node_data=()), **options)


def _graph(problem: Problem[Any], format: str) -> NxGraph:
    """The graph to write. METIS has no names for the weights to balance, but lists them in order."""
    columns = [column for _, column in problem.network.node_loads]
    if format != "metis" or not columns:
        return problem.graph
    graph: Any = replace(problem.network, node_loads=()).to_networkx()
    for node, weights in zip(graph, zip(*columns, strict=True), strict=True):
        graph.nodes[node]["weight"] = weights if len(columns) > 1 else sum(weights)
    return graph


def _node_files(problem: Problem[Any], folder: Path) -> dict[str, Path]:
    """For options such as ``fixed``, a file with a line for each node, and -1 for none, as hMETIS takes."""
    files = {item.name: folder / item.name for item in problem.declared_options() if item.kind == "node-map"}
    for name, file in files.items():
        given: Mapping[Any, int] = problem.options.get(name) or {}
        folder.mkdir(exist_ok=True)
        file.write_text("".join(f"{given.get(node, -1)}\n" for node in problem.network.nodes))
    return files


def _filled(word: str, values: dict[str, Any]) -> list[str]:
    """The word with its placeholders filled in. Several values that stand alone are as many words."""

    def texts(match: re.Match[str]) -> list[str]:
        value = values.get(match[1].replace("-", "_"))
        value = tuple(sorted(cast(Any, value))) if isinstance(value, frozenset) else value
        items = cast(tuple[Any, ...], value) if isinstance(value, tuple) else (value,)
        return [show(item) if item is None or isinstance(item, Number) else str(item) for item in items]

    whole = _PLACEHOLDER.fullmatch(word)
    return texts(whole) if whole else [_PLACEHOLDER.sub(lambda match: ",".join(texts(match)), word)]


def _relabelled(item: Json, labels: tuple[Any, ...]) -> Json:
    if isinstance(item, dict):
        return {key: _relabelled(value, labels) for key, value in cast(dict[str, Json], item).items()}
    if isinstance(item, list):
        return [_relabelled(value, labels) for value in cast(list[Json], item)]
    if type(item) is int and 1 <= item <= len(labels):
        return labels[item - 1]
    return item if item is None else f"{item} (counting from 1)"
