"""Algorithms for connected partitions."""

ALGORITHMS = ()
