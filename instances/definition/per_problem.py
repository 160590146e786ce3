"""`PerProblem`: how each layer says what it offers for a problem."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from .problem import ProblemType

T = TypeVar("T")


class PerProblem(Generic[T]):
    """A table from problem classes to what a layer has for them, such as exact methods or a picture.

    An entry is a function, so that nothing is imported before it is needed. A class without an entry gets
    its parent's, unless it changes the definition: a model of the parent would then solve another problem.
    It gets ``default(kind)`` instead, which must work from the definition alone.
    """

    def __init__(
        self, entries: Mapping[ProblemType, Callable[[], T]], default: Callable[[ProblemType], T]
    ) -> None:
        self._entries = dict(entries)
        self._default = default
        self._found: dict[ProblemType, T] = {}
        self.caches: list[Callable[[], object]] = []
        """Functions that clear what was derived from the table."""

    def register(self, kind: ProblemType, entry: Callable[[], T]) -> None:
        """Say what the layer has for a class. Do it in the class's module, so that workers learn it too."""
        self._entries[kind] = entry
        self._found.clear()
        for forget in self.caches:
            forget()

    def __call__(self, kind: ProblemType) -> T:
        if kind not in self._found:
            self._found[kind] = self._look_up(kind)
        return self._found[kind]

    def _look_up(self, kind: ProblemType) -> T:
        for ancestor in kind.__mro__:
            if ancestor in self._entries:
                return self._entries[ancestor]()
            if {"evaluate", "score", "maximise"} & vars(ancestor).keys():
                break
        return self._default(kind)
