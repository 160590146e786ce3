"""Exact methods for connected partitions."""

from ..portfolio import Portfolio

PORTFOLIO = Portfolio(methods=(), rank=lambda problem: ["brute"])
