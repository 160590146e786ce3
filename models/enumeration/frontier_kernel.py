"""The compiled search of `frontier`: depth first over the states, with a table of those already counted.

A state is a row of whole numbers. After the number of closed parts and the cut, it holds for each frontier
slot its part and its piece, then each open part's resources, and last each open part's first node, which is
no part of the state's key. Parts count from 1 in order of their first slots, and a piece is named by its
first slot, so equal states have equal rows. Part 0 marks the slots of a part that closed when it was full.
"""

from typing import Any, NamedTuple, TypeAlias

from ...instances.support.native import kernel

Array: TypeAlias = Any

CLOSED, CUT, SLOTS = 0, 1, 2
PAUSED, FOUND, FINISHED, OVERFLOW = 0, 1, 2, 3
DEPTH, STORED = 0, 1
LIMB_BITS = 60
FAR = 2**61
_PROBES = 8


class Layers(NamedTuple):
    """Indexed first by depth, at which one node takes the slot after the frontier's last.

    size: the slots before it. edge: the weight of its edge to each slot, or -1. kept: the slots that stay.
    gain: its share of each resource. later, lightest: the total and the least weight of the nodes after it.
    gap: for two of the slots that stay, the least weight of later nodes that joins them.
    sums: from ``start[depth + 1]`` to ``start[depth]``, the sorted sums of all sets of later nodes, if few.
    """

    size: Array
    edge: Array
    kept: Array
    gain: Array
    later: Array
    lightest: Array
    gap: Array
    sums: Array
    start: Array


class Limits(NamedTuple):
    """For each resource of a part its limits, and whether inner edges or cut edges add to it.

    A limit of `FAR` is none. `by_nodes` says that the first resource is the nodes' weight.
    """

    low: Array
    high: Array
    inner: Array
    border: Array
    fewest: int
    most: int
    most_cut: int
    by_nodes: bool


class Memory(NamedTuple):
    """The path from the root, with each state's next choice and count so far, and the table.

    A row of the table is a key, packed by `bits`, and then a count in limbs. `first` has each placed node's
    part, as the depth of that part's first node.
    """

    registers: Array
    states: Array
    choices: Array
    counts: Array
    first: Array
    bits: Array
    keys: Array
    table: Array
    work: Array


@kernel()
def advance(layers: Layers, limits: Limits, memory: Memory, listing: bool, steps: int) -> int:
    """Search on for so many steps. While `listing` it stops at each partition, and skips only dead ends."""
    states, choices, counts, table = memory.states, memory.choices, memory.counts, memory.table
    n, words, limbs = len(layers.size), memory.keys.shape[1], counts.shape[1]
    depth, ending = memory.registers[DEPTH], PAUSED
    while steps > 0 and ending == PAUSED:
        steps -= 1
        parts = 0
        for slot in range(layers.size[depth]):
            parts = max(parts, states[depth, SLOTS + slot])
        choices[depth] += 1
        if choices[depth] > parts + 1:
            if depth == 0:
                ending = FINISHED
                break
            row = _row(table, memory.keys, depth)
            memory.registers[STORED] += 1
            for i in range(words):
                table[row, i] = memory.keys[depth, i]
            for i in range(limbs):
                table[row, words + i] = counts[depth, i]
            depth -= 1
            ending = _add(counts, depth, table, row, words)
        elif _place(layers, limits, memory, depth, parts):
            if depth + 1 == n:
                ending = _add(counts, depth, counts, n, 0) or (FOUND if listing else PAUSED)
                continue
            _pack(memory, depth + 1)
            row = _row(table, memory.keys, depth + 1)
            known, empty = True, True
            for i in range(words):
                known &= table[row, i] == memory.keys[depth + 1, i]
            for i in range(limbs):
                empty &= table[row, words + i] == 0
            if known and (empty or not listing):
                ending = _add(counts, depth, table, row, words)
            else:
                depth += 1
                choices[depth] = 0
                for i in range(limbs):
                    counts[depth, i] = 0
    memory.registers[DEPTH] = depth
    return ending


@kernel(inline="always")
def _place(layers: Layers, limits: Limits, memory: Memory, depth: int, parts: int) -> bool:
    """Write the state in which the node has joined its chosen part. False if that leads to no partition."""
    old, new, work = memory.states[depth], memory.states[depth + 1], memory.work
    width, resources, size, chosen = (
        layers.edge.shape[1],
        len(limits.low),
        layers.size[depth],
        memory.choices[depth],
    )
    held = SLOTS + 2 * width
    firsts = held + width * resources
    part, piece, merged, pieces, number, name, loads = (
        work[0],
        work[1],
        work[2],
        work[3],
        work[4],
        work[5],
        work[6:],
    )
    for slot in range(size):
        part[slot], piece[slot], merged[slot] = old[SLOTS + slot], old[SLOTS + width + slot], 0
    parts = max(parts, chosen)
    for r in range(resources):
        for p in range(1, parts + 1):
            loads[r, p] = old[held + (p - 1) * resources + r]
        loads[r, chosen] += layers.gain[depth, r]
    closed, cut = old[CLOSED], old[CUT]
    for slot in range(size):
        weight = layers.edge[depth, slot]
        if weight >= 0 and part[slot] == chosen:
            merged[piece[slot]] = 1
            for r in range(resources):
                loads[r, chosen] += limits.inner[r] * weight
        elif weight >= 0:
            cut += weight
            for r in range(resources):
                loads[r, chosen] += limits.border[r] * weight
                loads[r, part[slot]] += limits.border[r] * weight * (part[slot] > 0)
    if cut > limits.most_cut or closed + parts > limits.most:
        return False
    for slot in range(size):
        if merged[piece[slot]] and part[slot] == chosen:
            piece[slot] = size
    part[size], piece[size] = chosen, size

    # A part closes when a piece of it leaves the frontier, or when it is full. It must be in one piece then.
    for p in range(parts + 1):
        pieces[p] = number[p] = 0
    for slot in range(size + 1):
        name[slot] = -1
    staying = layers.size[depth + 1] if depth + 1 < len(layers.size) else 0
    for slot in range(staying - 1, -1, -1):
        name[piece[layers.kept[depth, slot]]] = slot
    for slot in range(size + 1):
        if piece[slot] == slot and part[slot] > 0:
            pieces[part[slot]] += 1
            if name[slot] < 0:
                number[part[slot]] = -1
    for p in range(1, parts + 1):
        if (
            limits.by_nodes
            and not limits.border[resources - 1]
            and loads[0, p] + layers.lightest[depth] > limits.high[0]
        ):
            number[p] = -1
        for r in range(resources):
            if loads[r, p] > limits.high[r] or (number[p] < 0 and loads[r, p] < limits.low[r]):
                return False
        if number[p] < 0:
            if pieces[p] > 1:
                return False
            closed += 1

    for i in range(len(new)):
        new[i] = 0
    first = memory.first[depth] = old[firsts + chosen - 1] - 1 if old[firsts + chosen - 1] else depth
    opened = lacking = room = 0
    for slot in range(staying):
        p = part[layers.kept[depth, slot]]
        if p > 0 and number[p] == 0:
            for r in range(resources):
                unlimited = limits.high[r] == FAR
                new[held + opened * resources + r] = (
                    min(loads[r, p], limits.low[r]) if unlimited else loads[r, p]
                )
            new[firsts + opened] = first + 1 if p == chosen else old[firsts + p - 1]
            if not _can_fill(layers, depth, limits.low[0] - loads[0, p], limits.high[0] - loads[0, p]):
                return False
            lacking += max(0, limits.low[0] - loads[0, p])
            room += 0 if limits.high[0] == FAR else limits.high[0] - loads[0, p]
            opened += 1
            number[p] = opened
        if p > 0 and number[p] > 0:
            new[SLOTS + slot], new[SLOTS + width + slot] = number[p], name[piece[layers.kept[depth, slot]]]
        else:
            new[SLOTS + width + slot] = slot
    new[CLOSED] = min(closed, limits.fewest) if limits.most == FAR else closed
    new[CUT] = 0 if limits.most_cut == FAR else cut

    # What the later nodes cannot mend.
    needed = max(0, limits.fewest - closed - opened)
    if needed >= len(layers.size) - depth:
        return False
    if limits.by_nodes:
        if lacking + needed * limits.low[0] > layers.later[depth]:
            return False
        bounded = limits.most < FAR and limits.high[0] < FAR
        if bounded and room + (limits.most - closed - opened) * limits.high[0] < layers.later[depth]:
            return False
    for slot in range(staying):
        p = part[layers.kept[depth, slot]]
        if new[SLOTS + slot] and pieces[p] > 1 and new[SLOTS + width + slot] == slot:
            least = FAR
            for one in range(slot, staying):
                for other in range(staying if new[SLOTS + width + one] == slot else 0):
                    if new[SLOTS + other] == number[p] and new[SLOTS + width + other] != slot:
                        least = min(least, layers.gap[depth, one, other])
            if least == FAR or loads[0, p] + least > limits.high[0]:
                return False
    return True


@kernel(inline="always")
def _can_fill(layers: Layers, depth: int, least: int, most: int) -> bool:
    """False if no set of later nodes weighs from `least` to `most`, where their sums are listed."""
    low, end = layers.start[depth + 1], layers.start[depth]
    if low == end or least <= 0:
        return True
    high = end
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if layers.sums[middle] < least else (low, middle)
    return low < end and layers.sums[low] <= most


@kernel(inline="always")
def _pack(memory: Memory, depth: int) -> None:
    word, used, packed = 0, memory.bits[0], depth
    for i in range(1, len(memory.bits)):
        if used + memory.bits[i] > 63:
            memory.keys[depth, word] = packed
            word, used, packed = word + 1, 0, 0
        packed |= memory.states[depth, i - 1] << used
        used += memory.bits[i]
    memory.keys[depth, word] = packed


@kernel(inline="always")
def _row(table: Array, keys: Array, depth: int) -> int:
    """The row with this key, else a free one near its place, else one to overwrite: that only costs time."""
    mixed = 0
    for i in range(keys.shape[1]):
        mixed = (mixed ^ keys[depth, i] ^ keys[depth, i] >> 29) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 32
    for probe in range(_PROBES):
        row, same = (mixed + probe) & (len(table) - 1), True
        for i in range(keys.shape[1]):
            same &= table[row, i] == keys[depth, i]
        if same or table[row, 0] == 0:
            return row
    return (mixed + (mixed >> 40) % _PROBES) & (len(table) - 1)


@kernel(inline="always")
def _add(counts: Array, depth: int, source: Array, row: int, start: int) -> int:
    carry = 0
    for i in range(counts.shape[1]):
        carry += counts[depth, i] + source[row, start + i]
        counts[depth, i], carry = carry & (1 << LIMB_BITS) - 1, carry >> LIMB_BITS
    return OVERFLOW if carry else PAUSED
