"""Forbidding the places that no valid partition in a branch can use.

A node is *placed* in a part if that is the only one allowed to it. For each part p:

* Weight. A node cannot join p if it would lift the weight placed there above p's upper limit.
* Contiguity. A connected p lies within one component of the nodes that are allowed in it. So a component is
  forbidden if it misses a node that is placed in p, or weighs less than p's lower limit.

A branch is empty if a node has no place left, or a part cannot be within its limits.
"""

from .arrays import Array, Graph, Scratch, kernel


@kernel()
def propagate(graph: Graph, allowed: Array, scratch: Scratch) -> bool:
    """Apply the rules to the end, and count each node's `scratch.choices`. False if the branch is empty."""
    k, n = allowed.shape
    weight, choices = graph.weight, scratch.choices
    changed = True
    while changed:
        changed = False
        for v in range(n):
            choices[v] = 0
        for p in range(k):
            for v in range(n):
                choices[v] += allowed[p, v]
        for v in range(n):
            if choices[v] == 0:
                return False
        for p in range(k):
            placed = possible = 0
            for v in range(n):
                possible += weight[v] * allowed[p, v]
                placed += weight[v] * (allowed[p, v] & (choices[v] == 1))
            if placed > graph.high[p] or possible < graph.low[p]:
                return False
            for v in range(n):
                if placed + weight[v] > graph.high[p] and allowed[p, v] and choices[v] > 1:
                    allowed[p, v], changed = False, True
                    choices[v] -= 1
            if graph.connected:
                changed |= _forbid_components(graph, allowed[p], graph.low[p], scratch)
    return True


@kernel()
def _forbid_components(graph: Graph, allowed: Array, low: int, scratch: Scratch) -> bool:
    """The rule of contiguity for one part, given its row of `allowed`. True if it forbade anything."""
    choices, queue, seen = scratch.choices, scratch.queue, scratch.seen
    placed, changed = 0, False
    for v in range(len(allowed)):
        seen[v] = not allowed[v]
        placed += allowed[v] & (choices[v] == 1)
    for start in range(len(allowed)):
        if seen[start]:
            continue
        queue[0], seen[start] = start, True
        done, size, load, missed = 0, 1, 0, placed
        while done < size:
            v = queue[done]
            done += 1
            load += graph.weight[v]
            missed -= choices[v] == 1
            for i in range(graph.first[v], graph.first[v + 1]):
                u = graph.adjacent[i]
                queue[size] = u
                size += not seen[u]
                seen[u] = True
        if missed or load < low:
            changed = True
            for i in range(size):
                allowed[queue[i]] = False
                choices[queue[i]] -= 1
    return changed
