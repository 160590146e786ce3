"""Exact methods for median paths."""

from ..portfolio import Portfolio

PORTFOLIO = Portfolio(methods=(), rank=lambda _: ["brute"])
