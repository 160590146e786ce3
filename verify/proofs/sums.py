"""Bounds on sums of exact weights, as clauses.

The terms are the leaves of a binary tree. A node has a variable "my sum is at least t" for each t that its
parent asks about, and for each value a of its left child the clause

    left ≥ a  and  right ≥ t − a   imply   node ≥ t.

The root may not reach the first value above the bound. Giving each variable its meaning satisfies every
clause if the bound holds; if it does not, the implications force the root. That is true of any tree, and
two shapes are used. Where the partial sums take few values, the tree is balanced over the terms in the order
given (a generalised totaliser). Otherwise each weight is split into powers of two, each power gets a balanced
tree, and these are chained from the highest down (a polynomial watchdog). A link of that chain is asked only
about values that agree modulo its power, so the size is quadratic in the terms and linear in their digits.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from ...instances.clock import checkpoint
from ...instances.numbers import Number, common_unit
from .formula import FALSE, TRUE, Formula

Term: TypeAlias = tuple[Number, int]
"""A weight, never negative, that counts when the literal holds."""

Ladder: TypeAlias = Sequence[Term]
"""A number in unary: (t, "it is at least t") for ascending t. Each literal must imply the one before it."""

_Rungs: TypeAlias = list[tuple[int, int]]

_BALANCED_SIZE = 100_000
"""The estimated number of clauses up to which the tree is balanced over the terms."""


def at_most(
    formula: Formula, terms: Iterable[Term], bound: Number, *, strict: bool = False, when: int = TRUE
) -> None:
    """If `when` holds, the terms add up to at most `bound`; with `strict`, to less."""
    ladders_at_most(formula, [[term] for term in terms], bound, strict=strict, when=when)


def at_least(
    formula: Formula, terms: Sequence[Term], bound: Number, *, strict: bool = False, when: int = TRUE
) -> None:
    """If `when` holds, the terms add up to at least `bound`; with `strict`, to more."""
    spare = sum(weight for weight, _ in terms) - bound
    at_most(formula, [(weight, -literal) for weight, literal in terms], spare, strict=strict, when=when)


def ones(literals: Iterable[int]) -> list[Term]:
    """Terms that count literals."""
    return [(1, literal) for literal in literals]


def ladders_at_most(
    formula: Formula, ladders: Iterable[Ladder], bound: Number, *, strict: bool = False, when: int = TRUE
) -> None:
    """`at_most` for a sum of numbers in unary."""
    if when == FALSE:
        return
    varying: list[Ladder] = []
    for ladder in ladders:
        formula.spend(len(ladder))
        certain = max((t for t, literal in ladder if literal == TRUE), default=0)
        bound -= certain
        if rungs := [(t - certain, literal) for t, literal in ladder if t > certain and literal != FALSE]:
            varying.append(rungs)
    unit = common_unit(t for ladder in varying for t, _ in ladder)
    too_much = math.ceil(Fraction(bound) / unit) if strict else bound // unit + 1
    whole = [[(t // unit, literal) for t, literal in ladder] for ladder in varying]
    if too_much <= 0:
        formula.add(-when)
    elif too_much <= sum(rungs[-1][0] for rungs in whole):
        tree = _balanced(whole, too_much, _BALANCED_SIZE) or _by_powers(formula, whole, too_much)
        formula.add(-when, -tree.reaches(formula, too_much))
        _define(formula, tree)


@dataclass
class _Sum:
    """A node of the tree.

    `top` is its largest value. `values` lists, if known, those that it can take, in ascending order and with
    every value beyond the bound counted as the first such. `size` estimates the clauses from here down.
    """

    top: int
    values: list[int] | None
    children: "tuple[_Sum, _Sum] | None" = None
    size: int = 0
    literals: dict[int, int] = field(default_factory=dict[int, int])

    def reaches(self, formula: Formula, t: int) -> int:
        """The literal for "this sum is at least t"."""
        if not 0 < t <= self.top:
            return TRUE if t <= 0 else FALSE
        if self.values is not None:
            t = self.values[bisect_left(self.values, t)]
        if t not in self.literals:
            self.literals[t] = formula.variable()
        return self.literals[t]


def _define(formula: Formula, root: _Sum) -> None:
    """The clauses of every node, from the root down: a node's variables are all known once its parent is done."""
    pending = [root]
    while pending:
        node = pending.pop()
        if node.children is None:
            continue
        left, right = node.children
        assert left.values is not None
        asked = sorted(node.literals.items())
        for (_, lower), (_, higher) in pairwise(asked):
            formula.add(-higher, lower)
        for t, literal in asked:
            last = None
            for a in left.values[bisect_left(left.values, t - right.top) : bisect_left(left.values, t) + 1]:
                rest = right.reaches(formula, t - a)
                if rest != last:  # Otherwise the clause for a smaller value of `left` implies this one.
                    formula.add(-left.reaches(formula, a), -rest, literal)
                last = rest
        pending += node.children


def _balanced(ladders: Sequence[_Rungs], too_much: int, most: int, *, root: bool = True) -> _Sum | None:
    """The balanced tree over the ladders, or None if it would take more than about `most` clauses."""
    checkpoint()
    if len(ladders) == 1:
        literals = {min(t, too_much): literal for t, literal in reversed(ladders[0])}
        return _Sum(max(literals), [0, *sorted(literals)], literals=literals)
    half = len(ladders) // 2
    left = _balanced(ladders[:half], too_much, most, root=False)
    right = left and _balanced(ladders[half:], too_much, most - left.size, root=False)
    if left is None or right is None:
        return None
    top = min(left.top + right.top, too_much)
    if root:
        return _Sum(top, None, (left, right))
    assert left.values is not None and right.values is not None
    if len(left.values) * len(right.values) > most:
        return None
    values = sorted({min(a + b, too_much) for a in left.values for b in right.values})
    size = left.size + right.size + len(values) * len(left.values)
    return _Sum(top, values, (left, right), size) if size <= most else None


def _by_powers(formula: Formula, ladders: Sequence[_Rungs], too_much: int) -> _Sum:
    """The chain of one counting tree for each power of two in the steps of the ladders."""
    steps = [
        (min(t - below, too_much), literal)
        for rungs in ladders
        for (below, _), (t, literal) in pairwise([(0, TRUE), *rungs])
    ]
    chain = _Sum(0, None)
    for bit in range(too_much.bit_length()):
        formula.spend(len(steps))
        if literals := [literal for step, literal in steps if step >> bit & 1]:
            count = _counter(literals, 1 << bit, too_much)
            chain = _Sum(count.top + chain.top, None, (count, chain)) if chain.top else count
    return chain


def _counter(literals: Sequence[int], weight: int, too_much: int) -> _Sum:
    """The balanced tree over literals of one weight, which counts until the bound is passed."""
    checkpoint()
    values = list(range(0, min(weight * len(literals) + 1, too_much + weight), weight))
    if len(literals) == 1:
        return _Sum(weight, values, literals={weight: literals[0]})
    half = len(literals) // 2
    left, right = (_counter(side, weight, too_much) for side in (literals[:half], literals[half:]))
    return _Sum(values[-1], values, (left, right))
