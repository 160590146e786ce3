"""Algorithms for median paths."""

from ..algorithm import Algorithm

ALGORITHMS: tuple[Algorithm, ...] = ()
