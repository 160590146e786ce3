"""Online algorithms for shortest path discovery."""

ALGORITHMS = ()
