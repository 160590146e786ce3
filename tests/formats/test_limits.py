"""Files that ask for too much are refused before the memory is spent."""

import gzip
import tracemalloc

import pytest
from formats_files import save

from optiproof.instances import InputError
from optiproof.instances.formats import read, read_json
from optiproof.instances.formats.text import limits

HUGE = 10**12
ENTITIES = "".join('<!ENTITY e{} "{}">'.format(i, f"&e{i - 1};" * 10) for i in range(1, 12))
FILES = {
    "nodes.graph": f"{HUGE} 1\n2\n1\n",
    "edges.graph": f"2 {HUGE}\n2\n1\n",
    "isolated.gr": "p tw 9000000 0\n",
    "nodes.gr": f"p sp {HUGE} 0\n",
    "nodes.mtx": f"%%MatrixMarket matrix coordinate real general\n{HUGE} {HUGE} 0\n",
    "dense.mtx": "%%MatrixMarket matrix array real general\n900000 900000\n",
    "nodes.net": f"*Vertices {HUGE}\n",
    "nodes.tsp": f"DIMENSION: {HUGE}\n",
    "points.tsp": "DIMENSION: 85900\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n",
    "nodes.tntp": f"<NUMBER OF NODES> {HUGE}\n<NUMBER OF LINKS> 0\n",
    "nodes.s6": ":~~~~~~~~\n",
    "exponent.graph": "2 1 1\n2 1e999999999\n1 1e999999999\n",
    "exponent.edges": "1 2 1e999999999\n",
    "exponent.json": '{"nodes": [{"id": 1e999999999}], "edges": []}',
    "exponent.gml": "graph [ node [ id 1 weight 1e-999999999 ] ]",
    "deep.json": "[" * 100_000,
    "deep.gml": "graph [ " + "a [ " * 100_000,
    "deep.graphml": "<graphml>" + "<a>" * 100_000,
    "laughs.graphml": f'<!DOCTYPE g [<!ENTITY e0 "ha">{ENTITIES}]><graphml>&e11;</graphml>',
    "bomb.gz": gzip.compress(b"1 2\n" * 2**18) * 4096,
}


@pytest.mark.parametrize("name", FILES)
def test_refused_with_little_memory(name):
    save(name, FILES[name])
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"^{name}.*limit"):
            read(name)
        assert tracemalloc.get_traced_memory()[1] < 64 * 2**20
    finally:
        tracemalloc.stop()


def test_a_file_above_the_size_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 100)
    for content in (b"1 2\n" * 30, gzip.compress(b"1 2\n" * 30)):
        with pytest.raises(InputError, match="larger than the limit"):
            read(save("g", content))


def test_brackets_in_strings_are_no_nesting():
    assert read_json(save("g.json", '["\\"' + "[" * 500 + '"]')) == ['"' + "[" * 500]
