"""Bauer, Baum, Rutter and Wagner, "On the Complexity of Partitioning Graphs for Arc-Flags"."""

from . import cycles, paths, reductions, stars, trees

CLAIMS = (*stars.CLAIMS, *paths.CLAIMS, *trees.CLAIMS, *cycles.CLAIMS, *reductions.CLAIMS)
