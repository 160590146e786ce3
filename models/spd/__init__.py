"""Exact methods for shortest path discovery."""

from ..portfolio import Portfolio

PORTFOLIO = Portfolio(methods=(), rank=lambda problem: ["brute"])
