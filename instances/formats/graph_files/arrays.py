"""Matrices as SciPy's `save_npz` and NumPy's `save` write them, and as they are in memory."""

import io
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from ...errors import InputError
from ...graphs.matrices import graph_of_matrix
from ..settings import Settings
from ..text.source import Source
from ..text.unpacking import choose
from .draft import Draft


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    assert source.content is not None
    np: Any = import_module("numpy")
    try:
        matrix = np.load(io.BytesIO(source.content.data), allow_pickle=False)
        if hasattr(matrix, "files") and "format" in matrix.files:
            matrix = import_module("scipy.sparse").load_npz(io.BytesIO(source.content.data))
            if hasattr(matrix, "check_format"):
                matrix.check_format(full_check=True)
        elif hasattr(matrix, "files"):
            matrix = matrix[choose(source.name, matrix.files, source.content.part, "array")]
    except InputError:
        raise
    except Exception as error:  # Damage shows as errors of many classes.
        raise source.error(None, f"not an array of numbers that NumPy or SciPy can load ({error})") from None
    source.require_size(None, max(matrix.shape, default=0), getattr(matrix, "nnz", matrix.size // 2))
    return parse_array(matrix, source, settings)


def parse_array(matrix: Any, source: Source, settings: Settings) -> Iterator[Draft]:
    keep = settings.keep_zeros if settings.keep_zeros or settings.zeros_as_absent else None
    try:
        graph = graph_of_matrix(matrix, keep_zeros=keep, directed=settings.directed)
    except InputError as error:
        raise source.error(None, str(error)) from None
    draft = Draft(source, directed=graph.is_directed(), may_repeat=False, notes=graph.graph["reader_notes"])
    draft.count_from(0, len(graph))
    draft.edges = [(u, v, data, None) for u, v, data in graph.edges(data=True)]
    yield draft
