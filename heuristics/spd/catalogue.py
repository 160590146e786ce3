"""The algorithms that `solve` and `falsify` know by name."""

from functools import partial

from ..algorithm import Algorithm
from .lazy import greedy, lazy_alternate, lazy_bisection, lazy_forward, lazy_reverse
from .named import run_online
from .two_fronts import bidirectional

ONLINE = {
    bidirectional: "Searches from both ends. Query ratio below 2 on complete graphs at alpha = 1.",
    lazy_forward: "Uncovers the first unknown edge of the most hopeful path.",
    lazy_reverse: "Uncovers the last unknown edge of the most hopeful path.",
    lazy_alternate: "Uncovers the first and the last unknown edge of the most hopeful path in turn.",
    lazy_bisection: "Uncovers the edge of the most hopeful path that is farthest from a known one.",
    greedy: "Uncovers all of the most hopeful path.",
}

ALGORITHMS = tuple(
    Algorithm(function.__name__.replace("_", "-"), partial(run_online, function), summary, graphs="complete")
    for function, summary in ONLINE.items()
)
