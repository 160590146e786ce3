"""Tree proofs for shortest path discovery, the arc-flags total and median paths.

`checker` replays a tree, and each problem's module here has its ``RULES`` by version. Stored proofs must check
for ever, so released rules never change. Nothing in `provers` is trusted.
"""
