"""Instances of the median path problem. The ends are free unless the user fixes them."""

from .recipe import Recipe

RECIPE = Recipe(lambda draw, network, fixed: {}, {})
