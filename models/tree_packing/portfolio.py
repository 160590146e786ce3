"""How the tree packing is made known."""

from functools import partial

from ..portfolio import INSPECTION, Method
from ..side_bound import Bound
from .method import admit, out_of_reach, solve

BOUND = Bound(
    Method(
        "tree-packing",
        solve,
        "The warm start and a bound on the cut, for graphs of any size. No search.",
        admit=admit,
        shares=lambda problem: [] if problem.obstacle() is None else [INSPECTION],
    ),
    partial(solve, brief=True),
    out_of_reach,
)
