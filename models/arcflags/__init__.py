"""Exact methods for arc-flags."""

from ..portfolio import Portfolio

PORTFOLIO = Portfolio(methods=(), rank=lambda problem: ["brute"])
