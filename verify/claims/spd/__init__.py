"""Brun, Doncel and Thraves Caro, "Shortest Path Discovery Problem, Revisited"."""

from . import lower_bounds, paper

CLAIMS = (*paper.CLAIMS, *lower_bounds.CLAIMS)
