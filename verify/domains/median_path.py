"""Instances of the median path problem. The ends are free unless the user fixes them."""

from .domain import Recipe

RECIPE = Recipe(lambda draw, network, fixed: {}, {})
