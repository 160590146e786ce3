"""Compiling a kernel with Numba."""

from ..instances.support.native import kernel as kernel
