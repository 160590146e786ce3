"""A script that calls KaHIP: the arguments of ``kaffpa`` on standard input, the parts on standard output.

KaHIP crashes or hangs on some node-weighted graphs, so it gets a process of its own. Nothing of ours is
imported here, which keeps that process cheap.
"""

import json
import os
import sys
from importlib import import_module

if __name__ == "__main__":
    with os.fdopen(os.dup(1), "w") as answer:
        os.dup2(2, 1)
        json.dump(import_module("kahip").kaffpa(*json.load(sys.stdin))[1], answer)
