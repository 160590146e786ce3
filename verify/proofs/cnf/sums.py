"""Bounds on sums of exact weights, as clauses.

The terms are the leaves of a binary tree. A node has a variable "my sum is at least t" for each t that its
parent asks about, and for each value a of its left child the clause

    left ≥ a  and  right ≥ t − a   imply   node ≥ t.

The root may not reach the first value above the bound. Giving each variable its meaning satisfies every
clause if the bound holds; if it does not, the implications force the root. That is true of any tree, and
two shapes are used:

* Where the partial sums take few values, the tree is balanced over the terms in the order given (a
  generalised totaliser).
* Otherwise each binary digit of the terms gets a balanced tree, and these are chained from the highest down
  (a polynomial watchdog). A link of the chain is asked only about values that agree modulo its power of two,
  so the size is quadratic in the terms and linear in their digits. No weight is rounded.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from ....instances.numbers import Number, common_unit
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
        tree = _balanced(formula, whole, too_much, _BALANCED_SIZE, root=True)
        tree = tree or _chain(formula, whole, too_much)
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
    """The clauses of every node, from the root down: a node has the variables that its parent asks for."""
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


def _balanced(
    formula: Formula, ladders: Sequence[_Rungs], too_much: int, most: float = math.inf, *, root: bool = False
) -> _Sum | None:
    """The balanced tree over the ladders, or None if it would take more than about `most` clauses."""
    if len(ladders) < 2:
        literals = {min(t, too_much): literal for rungs in ladders for t, literal in reversed(rungs)}
        return _Sum(max(literals, default=0), [0, *sorted(literals)], literals=literals)
    half = len(ladders) // 2
    left = _balanced(formula, ladders[:half], too_much, most)
    right = left and _balanced(formula, ladders[half:], too_much, most - left.size)
    if left is None or right is None:
        return None
    top = min(left.top + right.top, too_much)
    if root:
        return _Sum(top, None, (left, right))
    assert left.values is not None and right.values is not None
    if len(left.values) * len(right.values) > most:
        return None
    formula.spend(len(left.values) * len(right.values) // 16)
    values = sorted({min(a + b, too_much) for a in left.values for b in right.values})
    size = left.size + right.size + len(values) * len(left.values)
    return _Sum(top, values, (left, right), size) if size <= most else None


def _chain(formula: Formula, ladders: Sequence[_Rungs], too_much: int) -> _Sum:
    """A tree that counts each binary digit of the terms, below one tree for the leading digits of ladders."""
    ladders = [[(min(t, too_much), literal) for t, literal in rungs] for rungs in ladders]
    digits, leading = too_much.bit_length(), None
    if any(len(rungs) > 1 for rungs in ladders):
        digits, leading = _leading(formula, ladders, too_much)
    exactly = [
        [
            (t, formula.all_of([literal, -above]))
            for (t, literal), (_, above) in pairwise([*rungs, (0, FALSE)])
        ]
        for rungs in ladders
    ]
    counts: list[_Sum | None] = []
    for digit in range(digits):
        formula.spend(sum(map(len, exactly)) // 8)
        set_in = [formula.any_of(literal for t, literal in cases if t >> digit & 1) for cases in exactly]
        counts.append(_balanced(formula, [[(1 << digit, x)] for x in set_in if x != FALSE], too_much))
    chain = _Sum(0, None)
    for tree in [*counts, leading]:
        if tree is not None and tree.top:
            chain = _Sum(tree.top + chain.top, None, (tree, chain)) if chain.top else tree
    return chain


def _leading(formula: Formula, ladders: Sequence[_Rungs], too_much: int) -> tuple[int, _Sum | None]:
    """How few last digits must be dropped for a balanced tree of modest size, and that tree."""
    for digits in range(max(1, too_much.bit_length() - 10), too_much.bit_length()):
        rounded = [[(t >> digits << digits, x) for t, x in rungs if t >> digits] for rungs in ladders]
        if tree := _balanced(formula, [rungs for rungs in rounded if rungs], too_much, _BALANCED_SIZE):
            return digits, tree
    return too_much.bit_length(), None
