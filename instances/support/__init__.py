"""Plumbing that every layer uses: time limits, atomic files and lazy imports."""
