"""Feldmann and Foschini, "Balanced partitions of trees and applications"."""

from . import graphs, hardness, trees

CLAIMS = (*hardness.CLAIMS, *trees.CLAIMS, *graphs.CLAIMS)
