"""Executable theorems: `Claim`, and the statements of each of the five papers."""
