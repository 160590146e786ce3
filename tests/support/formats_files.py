"""Small files and comparable views of graphs, for the tests of readers and writers."""

from pathlib import Path

from optiproof.instances.formats import read


def save(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def load(name, content, **options):
    return read(save(name, content), **options)


def edges(graph, attribute="weight"):
    """Every edge as (u, v, value), in an order and an orientation that do not depend on the file."""
    listed = graph.edges(data=attribute)
    return sorted(
        ((*((u, v) if graph.is_directed() else sorted((u, v), key=str)), w) for u, v, w in listed), key=str
    )


def notes(graph):
    return " | ".join(graph.graph["reader_notes"])
