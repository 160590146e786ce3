"""The flow search: one branch and bound for balanced partitions and for connected ones.

`branch_and_bound` decides which graphs to search and below which cut, and `workers` shares out their
branches. `dive` is the loop over branches, which applies the rules of `propagation`, `bounding` and
`branching`.
"""
