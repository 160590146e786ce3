"""`define`: a problem from the function that scores its answers."""

import inspect
from collections.abc import Callable, Mapping
from types import new_class
from typing import Any, ClassVar, Literal, Unpack

from ..errors import InputError, nearest
from ..solutions.shapes import SHAPES
from ..support.user_code import blame, named_options, returned_number
from .evaluation import Invalid
from .options import Values, one_of
from .problem import DefaultDomain, Problem
from .signature import option_for


class Defined(Problem[Any]):
    """The parent of the classes that `define` makes."""

    definition: ClassVar[Callable[..., object]]
    requirement: ClassVar[Callable[..., object] | None]
    option_names: ClassVar[tuple[str, ...]]

    def score(self, answer: Any) -> object:
        function, options = type(self).definition, {name: getattr(self, name) for name in self.option_names}
        return returned_number(function, function(self.frozen_graph, answer, **options))

    def validate(self) -> None:
        test = type(self).requirement
        if test is None:
            return
        try:
            met = test(self.frozen_graph, **named_options(test, self.options))
            if met is not None and not met:
                raise Invalid(f"it fails {self.condition}")
        except Invalid as reason:
            raise InputError(f"this is no instance of {self.name}: {reason}") from None
        except Exception as error:
            raise blame(f"the requirement of {self.name}", error) from error


def define(
    answer: Literal["nodes", "edges", "parts", "path", "order"],
    *,
    maximise: bool = False,
    ranges: Mapping[str, Values] | None = None,
    requires: Callable[..., object] | None = None,
    parallel: Literal["sum", "min"] = "sum",
    **domain: Unpack[DefaultDomain],
) -> Callable[[Callable[..., object]], type[Any]]:
    """Make a `Problem` class of a function ``(graph, answer)`` that gives the value, or raises `Invalid`.

    The graph is frozen, and has an exact ``weight`` on every node and edge. Keyword-only parameters become
    options. One annotated `Node` is a node, and one annotated ``set`` a set of nodes.

    answer: what the function gets: a set of ``nodes``, a frozenset of ``edges``, ``parts`` as a list of sets,
        a simple ``path``, or an ``order`` of all nodes.
    ranges: for an option, the values that a search tries, or a function from a graph to those.
    requires: tells from a graph, and from the options that it names, whether this is an instance at all.
    parallel: whether the weights of parallel edges add up, or the least counts.
    domain: the `graphs`, `max_nodes`, `node_weights`, `edge_weights` and `directed` of a search, by default.

    >>> import networkx as nx
    >>> @define(answer="nodes", maximise=True)
    ... def max_cut(graph, side):
    ...     return nx.cut_size(graph, side, weight="weight")
    >>> max_cut(nx.cycle_graph(5)).evaluate({0, 2}).value
    4
    """
    for name, given, known in (("answer", answer, SHAPES), ("parallel", parallel, ("sum", "min"))):
        try:
            one_of(*known)(given)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    if unknown := domain.keys() - DefaultDomain.__annotations__:
        keywords = ["maximise", "ranges", "requires", "parallel", *DefaultDomain.__annotations__]
        raise InputError(f"define has no keyword {min(unknown)!r}{nearest(min(unknown), keywords)}")

    def make(function: Callable[..., object]) -> type[Any]:
        name = getattr(function, "__name__", "<").replace("<lambda>", "problem").replace("<", "problem")
        options = _options(name, function, ranges or {})
        members = {
            "__module__": function.__module__,
            "__qualname__": getattr(function, "__qualname__", name),
            "__doc__": function.__doc__ or f"The problem {name}.",
            "__annotations__": dict.fromkeys(options, Any),
            "shape": answer,
            "maximise": bool(maximise),
            "default_domain": domain,
            "condition": requires
            and getattr(requires, "__name__", "<").replace("<lambda>", "its requirement"),
            "definition": function,
            "requirement": requires,
            "parallel_edges": parallel,
            "option_names": tuple(options),
        }
        return new_class(name, (Defined,), exec_body=lambda body: body.update(members | options))

    return make


def _options(name: str, function: Callable[..., object], ranges: Mapping[str, Values]) -> dict[str, Any]:
    signature = inspect.signature(function)
    keywords = {key: item for key, item in signature.parameters.items() if item.kind is item.KEYWORD_ONLY}
    try:
        signature.bind("graph", "answer", **keywords)
    except TypeError:
        raise InputError(
            f"{name}{signature} must take the graph and the answer, and its options after a *, "
            f"as in {name}(graph, answer, *, k: int)"
        ) from None
    if taken := keywords.keys() & {"graph", *dir(Defined), *Defined.__annotations__, "shape"}:
        raise InputError(
            f"every problem has a {min(taken)!r} already: give that option of {name} another name"
        )
    if unknown := ranges.keys() - keywords.keys():
        raise InputError(f"ranges: {name} has no option {min(unknown)!r}{nearest(min(unknown), keywords)}")
    namespace = getattr(inspect.unwrap(function), "__globals__", {})
    return {key: option_for(item, namespace, ranges.get(key)) for key, item in keywords.items()}
