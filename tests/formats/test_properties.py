"""Seeded properties of all readers and writers: what is written reads back, and damage never goes unnoticed."""

import contextlib
import csv
import io
import json
import os
import random
import re
import zipfile

import networkx as nx
import pytest

import ftb_opt as ftb
from ftb_opt.formats.reading import load
from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.formats.stating.selections import read_elements
from tests.formats.examples import LINKS, NETWORKS, OPTIONS, each
from tests.formats.test_faults import FAULTS
from tests.formats.test_workbooks import SAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
TRIALS = 1500 if os.environ.get("FTB_OPT_FULL") else 30
PLAIN_PIECES = [*"abZ07é東-–,;|'\"=+@#%&<>[]{}\\/. ", "\u3000", "\u200c", "😀", "_x000D_", "\\u3000", "[1]"]
PIECES = [*PLAIN_PIECES, "\n", "\r", "\t", "\x1b", "\xa0", "\u202e", "o\u0308"]


def some_names(rng, count, pieces):
    """They are distinct by their numbers, and have no space at either end, which a table would lose."""
    return [
        f"{''.join(rng.choices(pieces, k=rng.randint(0, 3)))}N{at}{''.join(rng.choices(pieces, k=2))}".strip()
        for at in range(count)
    ]


def some_network(rng, pieces):
    nodes = some_names(rng, 4, pieces)
    graph = nx.MultiGraph()
    graph.add_nodes_from((node, {"x": at, "y": at % 2}) for at, node in enumerate(nodes))
    for at in range(rng.randint(4, 7)):
        ends = (nodes[at], nodes[at - 1]) if at < 4 else rng.sample(nodes, 2)
        graph.add_edge(*ends, cost=rng.choice([rng.randrange(100), rng.randrange(100) / 4]))
    return graph


def links_of(instance):
    graph = instance.matroid
    return sorted((*sorted(graph.ends(at)), instance.weights[label]) for at, label in enumerate(graph.ground))


def as_csv(graph, rng):
    stream, quoting = io.StringIO(), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(stream, delimiter=rng.choice(",;\t"), quoting=quoting)
    writer.writerows([("from", "to", "cost"), *graph.edges(data="cost")])
    return stream.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def as_geojson(graph, rng):
    def feature(u, v, cost):
        start, end = ([graph.nodes[node]["x"], graph.nodes[node]["y"]] for node in (u, v))
        middle = [rng.random(), 5]
        parts = rng.sample([[start, middle][:: rng.choice([1, -1])], [middle, end]], 2)
        geometry = {"type": "MultiLineString", "coordinates": parts}
        return {"properties": {"from": u, "to": v, "cost": cost}, "geometry": geometry}

    return json.dumps({"type": "FeatureCollection", "features": [feature(*link) for link in graph.edges(data="cost")]})


OTHERS_WRITERS = {
    "csv": as_csv,
    "geojson": as_geojson,
    "graphml": lambda graph, rng: "\n".join(nx.generate_graphml(graph)),
    "gml": lambda graph, rng: "\n".join(nx.generate_gml(graph)),
    "json": lambda graph, rng: json.dumps(nx.node_link_data(graph, edges="links")),
}


@pytest.mark.parametrize("suffix", OTHERS_WRITERS)
def test_a_network_that_another_program_wrote_reads_the_same(suffix, file):
    rng = random.Random(suffix)
    for _ in range(TRIALS):
        graph = some_network(rng, PLAIN_PIECES)
        instance = ftb.read(file(f"a.{suffix}", OTHERS_WRITERS[suffix](graph, rng)))
        assert links_of(instance) == sorted((*sorted((u, v)), cost) for u, v, cost in graph.edges(data="cost"))


def some_instance(rng):
    graph = some_network(rng, PIECES)
    ends = list(graph.edges(keys=True))
    named = dict(zip(some_names(rng, len(ends), PIECES), (link[:2] for link in ends), strict=True))
    matroid = ftb.GraphicMatroid(rng.choice([graph, named]))
    labels = list(matroid.ground)
    return ftb.Instance(
        matroid,
        dict(zip(labels, (cost for *_, cost in graph.edges(data="cost")), strict=True)),
        installed=tuple(labels[: rng.randrange(2)]),
        safe=tuple(labels[1 : rng.randrange(3)]),
        groups={name: (rng.choice(labels),) for name in some_names(rng, 2, PIECES)},
        coordinates={node: (at["x"], at["y"]) for node, at in graph.nodes(data=True)},
    )


def test_our_instances_read_back_the_same(tmp_path):
    rng = random.Random(0)
    for _ in range(TRIALS):
        ftb.write_instance(instance := some_instance(rng), tmp_path / "a.json")
        again = ftb.read(tmp_path / "a.json")
        assert links_of(again) == links_of(instance)
        for field in ("weights", "installed", "safe", "groups", "coordinates"):
            assert getattr(again, field) == getattr(instance, field)


@pytest.mark.parametrize("suffix", ["json", "csv", "graphml", "xlsx", "geojson"])
def test_our_results_read_back_the_same(suffix, tmp_path):
    rng, path = random.Random(suffix), tmp_path / f"r.{suffix}"
    for _ in range(TRIALS):
        instance = some_instance(rng)
        ftb.write_result(result := ftb.solve(instance, 0), path, instance)
        found = read_elements(load(path), LabelReader(instance.matroid))
        assert sorted(found) == sorted(result.elements)


DAMAGE = ['"', '"', "'", ",", ";", "#", "%", "%{", "[", "]", "{", "\n", " ", "...", "EOF", "END", ")", "-1", ""]
FEATURE = '{{"geometry": {{"type": "LineString", "coordinates": [[{u}, 0], [{v}, {w}]]}}}},\n'
BY_LINE = {
    **{name: text for name, text in NETWORKS.items() if text.count("\n") > 5 and name != "square.tsp"},
    "notes.csv": "from,to,cost,note\n" + each("{u},{v},{w},\n"),
    "square.edgelist": each("{u} {v} {{'weight': {w}}}\n"),
    "square.m": "mpc.baseMVA = 1;\nmpc.bus = [1 1 0 0 0 0; 2 1 0 0 0 0; 3 1 0 0 0 0; 4 1 0 0 0 0];\nmpc.gen = [];\n"
    f"mpc.branch = [\n{each('{u} {v} 0 {w} 0 0 0 0 0 0 1;' + chr(10))}];\n",
    "square.geojson": '{"type": "FeatureCollection", "features": [\n' + each(FEATURE)[:-2] + "\n]}",
}
READING = OPTIONS | {"square.m": {"kind": "graph", "weight": "x"}}


@pytest.mark.parametrize("name", BY_LINE)
def test_damage_to_some_rows_loses_no_other_row_unsaid(name, file):
    """A row may turn into a comment, but none may take others with it."""
    rng, options, refused = random.Random(name), READING.get(name, {}), 0
    for _ in range(5 * TRIALS):
        lines, mark, damaged = BY_LINE[name].split("\n"), rng.choice(DAMAGE), rng.randint(1, 2)
        for at in rng.sample(range(len(lines)), damaged):
            pieces = re.findall(r"\w+|\W", lines[at])
            pieces.insert(rng.choice([0, len(pieces), rng.randint(0, len(pieces))]), mark)
            lines[at] = "".join(pieces)
        try:
            instance = ftb.read(file(name, "\n".join(lines)), **options)
        except ftb.InputError:
            refused += 1
            continue
        is_said = any("title" in note or "left out" in note for note in instance.notes)
        least = len(LINKS) - (damaged if mark in ("#", "%", "%{", "...") else 0)
        assert len(instance.matroid) >= least or is_said, lines
    assert 0 < refused < 5 * TRIALS


def damaged_bytes(data, rng):
    at = rng.randrange(len(data))
    return data[:at] + rng.choice(
        [b"", rng.randbytes(1) + data[at + 1 :], data[at + rng.randrange(20) :], data[at // 2 :]]
    )


def damaged_archive(data, rng):
    """Its checksums are right, so the damage reaches the parsers."""
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        target = rng.choice(
            [name for name in old.namelist() if re.search("sheet1|Strings|content|workbook.xml$", name)]
        )
        for name in old.namelist():
            new.writestr(name, damaged_bytes(old.read(name), rng) if name == target else old.read(name))
    return stream.getvalue()


BINARY = [FAULTS / "escaped-return.xlsx", SAMPLES / "links.ods", SAMPLES / "links.xls"]
TEXT = [path for path in sorted(FAULTS.iterdir()) if path.suffix in (".m", ".stp", ".geojson", ".mtx", ".graphml")]
TABLES = [FAULTS / name for name in ("skills-in-one-cell.csv", "name-last.csv", "srlg-column.csv", "remote-node.csv")]


@pytest.mark.parametrize("path", [*BINARY, *TEXT, *TABLES], ids=lambda path: path.name)
def test_damaged_bytes_give_an_instance_or_our_own_error(path, file, capfd):
    rng, data = random.Random(path.name), path.read_bytes()
    options = {"kind": "graph"} if path.suffix in (".m", ".mtx") else {}
    for trial in range(TRIALS // 5 if path.suffix == ".xls" else TRIALS):  # Each .xls file takes a process.
        damage = damaged_archive if data.startswith(b"PK") and trial % 2 else damaged_bytes
        with contextlib.suppress(ftb.InputError):
            assert ftb.read(file(path.name, damage(data, rng)), **options).matroid.rank() >= 0
    assert capfd.readouterr().err == ""
