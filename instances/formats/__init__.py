"""Reading and writing graphs and solutions. A format's module is imported when a file needs it."""

from .catalogue import WRITABLE
from .reading import read, read_all
from .settings import READ_OPTIONS, ReadOption
from .solution_files.reading import parse_solution, read_assignment, read_solution
from .solution_files.writing import write_solution
from .text.json_text import read_json
from .writing import render, write

__all__ = [
    "READ_OPTIONS",
    "WRITABLE",
    "ReadOption",
    "parse_solution",
    "read",
    "read_all",
    "read_assignment",
    "read_json",
    "read_solution",
    "render",
    "write",
    "write_solution",
]
