"""What a file may ask of the machine. Each limit is tested before the memory is spent."""

MAX_BYTES = 512 * 2**20
"""The size of a file, after unpacking."""

MAX_EXPANSION = 200
FREE_EXPANSION = 4 * 2**20
"""Past `FREE_EXPANSION` bytes, a compressed file may grow by the factor `MAX_EXPANSION` at most."""

MAX_NODES = 10_000_000
MAX_EDGES = 20_000_000

FREE_NODES = 1_000_000
"""A header may declare this many nodes, or one for each character of its file if that is more."""

MAX_IMPLIED_EDGES = 5_000_000
"""Edges that a file does not spell out, such as those between TSPLIB coordinates."""

MAX_DEPTH = 100
"""Nesting in JSON, GML and XML."""
