"""Functions for `falsify` to test, importable by other processes."""

import time

from optiproof.models import solve


def exact(problem):
    return solve(problem).solution


def stripes(problem):
    return [v % problem.k for v in range(problem.network.n)]


def slow_stripes(problem):
    time.sleep(0.002)
    return stripes(problem)


def wrong_on_dense(problem):
    return stripes(problem) if problem.network.m >= 17 else exact(problem)
