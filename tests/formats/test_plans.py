"""Plans as districting tools write them, and the solutions that we write."""

import json
import zipfile
from pathlib import Path

import networkx as nx
import pytest
from formats_files import save

from optiproof.instances import (
    BalancedPartition,
    InputError,
    MedianPath,
    ShortestPathDiscovery,
    define,
    read_solution,
    write_solution,
)
from optiproof.instances.formats import parse_solution, read_assignment

NAMES = ["Polk", "Story", "Des Moines", "Boone"]
GEOIDS = ["01007", "01001", "01005", "01003"]
GRAPH = nx.path_graph(4)
for v in GRAPH:
    GRAPH.nodes[v].update(NAME10=NAMES[v], GEOID10=GEOIDS[v], CD=1 + v // 2)
PROBLEM = BalancedPartition(GRAPH, k=2)
HALVES = [[0, 1], [2, 3]]


def table(header, row):
    lines = (
        row.format(v=v, i=3 - v, n=v + 1, name=NAMES[v], geoid=GEOIDS[v], p=v // 2, q=v % 2) for v in GRAPH
    )
    return "\n".join([*filter(None, [header]), *lines]) + "\n"


def groups(answer):
    return sorted(map(sorted, PROBLEM.interpret(answer)))


@pytest.mark.parametrize(
    "text",
    [
        table("Id,Label,modularity_class", "{v},{name},{p}"),
        table("GEOID, CDFP", "{geoid},0{p}"),
        table("BLOCKID|DISTRICT", "{geoid}0001001000|0{p}\n{geoid}0001001001|0{p}"),
        table("BLOCKID|COUNTYFP|DISTRICT", "{geoid}0001001000|00{p}|1"),
        table("GEOID,BLOCKCE,CDFP", "{geoid}0001001000,{v},{p}\n{geoid}0001001001,{v},{p}"),
        table("BLOCKID,CD", "{geoid}0001001000,{p}").replace("\n0", "\n"),
        table("county,2020", "{name},{p}"),
        table("place,side", "{name},x{p}"),
        table("block,district", "{geoid},{p}"),
        table(",county,District Name,district", "{i},{name},D{p},{p}"),
        table("GEOID10,TOTPOP,new_district", "{geoid},{q}00,{p}"),
        table("GEOID10,0", "{geoid},{p}"),
        table('"x"', '"{v}" {p}'),
        table("4", "{v}\t{p}"),
        table("", "{name}: {p}"),
        table("", "{p},{geoid}"),
        "Polk,Story\nDes Moines,Boone\n",
        "(1, [0, 0, 1, 1])",
        "(1, [[0, 1], [2, 3]])",
        "GraphPartition(edge_cuts=1, vertex_part=array('q', [0, 0, 1, 1]))",
        json.dumps({"parts": [{"id": 0}], "assignment": {g: [v // 2] for v, g in enumerate(GEOIDS)}}),
        json.dumps({"nodes": NAMES[::-1], "labels": [0, 0, 1, 1]}),
        json.dumps({"GEOID": dict(enumerate(GEOIDS)), "district": dict(enumerate([0, 0, 1, 1]))}),
    ],
)
def test_plans(text):
    assert groups(parse_solution(text, PROBLEM)) == HALVES


@pytest.mark.parametrize(
    ("text", "message", "columns"),
    [
        (table("id,region,district", "{v},{q},{p}"), "'region' .2 parts. or 'district'", "district"),
        (table("id,old,new", "{v},{q},{p}"), "--plan-columns id,old or --plan-columns id,new", "id,new"),
        (table("id,name,part", "{i},{name},{p}"), "'id' and 'name' both name nodes", "name,part"),
        (table('"node" "part"', '"{n}" {v} {p}'), "row name.*--plan-columns 2,3", "2,3"),
        (table("", "{v} {q} {p}"), "--plan-columns", "1,3"),
        ('{"labels": [0, 1, 0, 1], "partition": [0, 0, 1, 1]}', "--plan-columns partition", "partition"),
    ],
)
def test_two_readings_are_refused_and_the_flag_settles_it(text, message, columns):
    with pytest.raises(InputError, match=message):
        read_solution(save("plan", text), PROBLEM)
    assert groups(read_solution("plan", PROBLEM, plan_columns=columns)) == HALVES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("GEOID", "{geoid}"), "needs two columns"),
        (table("node,part", "x{v},{p}"), r"none of \{x0, x1"),
        ("District 1,District 2\nPolk,Des Moines\nStory,Boone\n", "a column or a row"),
        ('{"columns": ["node", "part"], "index": [0], "data": [[0, 1]]}', "to_csv"),
        ("7 0 1\n8 2 3\n", "its name.*colon"),
        (
            table("BLOCKID|DISTRICT", "{geoid}0001001000|1\n{geoid}0001001001|{p}"),
            "line 3: the blocks of 01007",
        ),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse_solution(text, PROBLEM)


def test_districtr_says_which_attribute_names_its_units():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, {0: 3, 1: 0, 2: 2, 3: 1}, "FID")
    text = json.dumps({"idColumn": {"key": "FID"}, "assignment": {3: 0, 0: 0, 2: 1, 1: 1}})
    assert groups(parse_solution(text, BalancedPartition(graph, k=2))) == HALVES


def test_one_misspelt_row_is_named_with_the_nearest_name():
    notes = []
    text = table(",name,district", "{v},{name},{p}").replace("Story", "Storey")
    found = PROBLEM.evaluate(parse_solution(text, PROBLEM, "plan", notes=notes))
    assert [fault.witness for fault in found.violations] == [("Storey",), (1,)]
    assert "plan, line 3: no node has the NAME10 'Storey'; did you mean 'Story'?" in notes


def test_labels_over_numbers_that_are_declared_out_of_order():
    notes = []
    parse_solution("0\n0\n1\n1\n", BalancedPartition(nx.path_graph([0, 2, 1, 3]), k=2), notes=notes)
    assert "{0, 2, 1, 3}; in sorted order, the value is 3" in notes[0]


def test_parts_that_look_alike_are_noted():
    notes = []
    assert len(parse_solution("0,North\n1,north\n2,South\n3,South\n", PROBLEM, notes=notes)) == 3
    assert "'North' and 'north'" in notes[0]


def test_a_plan_in_an_attribute_or_an_archive():
    assert groups(read_solution("attribute:cd", PROBLEM)) == HALVES
    with pytest.raises(InputError, match="did you mean 'CD'"):
        read_solution("attribute:CDs", PROBLEM)
    with zipfile.ZipFile("plan.zip", "w") as archive:
        archive.writestr("README.txt", "A plan")
        archive.writestr("plans/cd.csv", table("GEOID,District", "{geoid},{p}"))
    assert groups(read_solution("plan.zip", PROBLEM)) == HALVES
    with zipfile.ZipFile("plan.zip", "a") as archive:
        archive.writestr("sldu.csv", table("GEOID,District", "{geoid},{q}"))
    with pytest.raises(InputError, match=r"2 files.*plan\.zip/plans/cd\.csv"):
        read_solution("plan.zip", PROBLEM)
    assert groups(read_solution("plan.zip/plans/cd.csv", PROBLEM)) == HALVES


@pytest.mark.parametrize(
    "text",
    [
        "node,part\n0,1\n3,0\n",
        "0 1\n3 0\n",
        "name,district\nPolk,1\nBoone,0",
        "1\n-1\n-1\n0\n",
        '{"0": 1, "3": 0}',
        "0: 1\n3: 0\n",
        "0,1\n1,\n3,0\n",
    ],
)
def test_a_partial_assignment(text):
    assert read_assignment(save("fixed", text), PROBLEM.network) == {0: 1, 3: 0}


@pytest.mark.parametrize(
    ("text", "message"), [("0,1\n9,0\n", "line 2: .*no node 9"), ("0,1\n0,0\n", "line 2: node 0")]
)
def test_a_faulty_assignment(text, message):
    with pytest.raises(InputError, match=message):
        read_assignment(save("fixed", text), PROBLEM.network)


def test_pairs_in_an_assignment_are_never_parts():
    assert read_assignment(save("fixed", "2 0\n"), PROBLEM.network) == {2: 0}
    for text in ("2 0\n3 1\n", "[[2, 0], [3, 1]]"):
        assert read_assignment(save("fixed", text), PROBLEM.network) == {2: 0, 3: 1}


@pytest.mark.parametrize("key", [None, "GEOID10", "NAME10"])
@pytest.mark.parametrize("name", ["s.csv", "s.json", "s.part.2"])
def test_a_written_plan_reads_back(name, key):
    write_solution(PROBLEM, [0, 0, 1, 1], name, key=key)
    assert groups(read_solution(name, PROBLEM)) == HALVES
    assert ("01007" in Path(name).read_text()) == (key == "GEOID10" and "part" not in name)


@define(answer="nodes")
def any_nodes(graph, chosen):
    return len(chosen)


@pytest.mark.parametrize("name", ["s.csv", "s.json"])
@pytest.mark.parametrize("labels", [[1, 2, 3], ["New York", "=a,b", "007"], [(0, 0), (0, 1), (1, 1)]])
def test_other_written_solutions_read_back(name, labels):
    graph, (a, b, c) = nx.path_graph(labels), labels
    for problem, answer in [
        (BalancedPartition(graph, k=2), [[a, b], [c]]),
        (MedianPath(graph), [c, b]),
        (MedianPath(graph), [b]),
        (ShortestPathDiscovery(graph, source=a, target=c), [(a, b), (b, c)]),
        (any_nodes(graph), [a, c]),
        (any_nodes(graph), []),
    ]:
        write_solution(problem, answer, name)
        assert problem.interpret(read_solution(name, problem)) == problem.interpret(answer)


def test_part_numbers_are_kept_where_they_matter():
    problem = BalancedPartition(GRAPH, k=3, targets=(1, 1, 2), epsilon=1)
    for name in ("s.csv", "s.json", "s.part"):
        write_solution(problem, [2, 2, 2, 1], name)
        assert problem.interpret(read_solution(name, problem)).parts == ((), (3,), (0, 1, 2))
