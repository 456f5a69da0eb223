"""A large CSV file is read a column at a time. That must give what reading it cell by cell does."""

import pickle
import random

import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.formats.graphs.links import Links
from ftb_opt.formats.graphs.network import link_labels
from ftb_opt.formats.tables.cells import sheet as cells
from ftb_opt.formats.tables.cells.packed import PackedRows
from tests.data import ROOT

HEADERS = ["source,target,cost", "from,to,Length (km)", "id,u,v,weight", ",source,target,cost", "source,target"]
HEADERS += ["source,target,cost,note", "source,target,cost,installed", "cost,to,from,group", "1,2,3", "a,b,cost"]
NAMES = [
    ["1", "2", "3", "007", "7", "10"],
    ["a long name", "a long namf", "Zürich", "東京", '"quoted"', " padded ", "b\x1f"],
    ["Ann", "ann", "Bo.", "Bo", "ﬁ", "fi", "Total"],
]
COSTS = [
    ["1", "20", "0", "007", "999999999999999999"],
    ["1.5", "0.25", "12.", "0.30000000000000004", "1234.5678901234567"],
    ["1", "2.5", "3"],
    ["1.234", "2.500"],
    ['"1,5"', '"2,25"', "3"],
    ['"1,234"', "5"],
]
ODD_CELLS = [
    "",
    " ",
    "-1",
    "1e3",
    ".5",
    "1.2.3",
    "NA",
    "$4",
    "9" * 19,
    "0x1f",
    "1/2",
    '"a""b"',
    '"a,b"',
    '"open',
    'a"b',
]
ODD_CELLS += ['"a" ', '"two\nlines"', "e\u0301", "\xa0x", "x\u2003", "Subtotal", "\u017fub-total", "total", "\uff11"]
ODD_LINES = [
    "",
    ",,",
    "  ",
    "A title",
    "1,2",
    "1,2,3,4,5",
    "Subtotal,,9",
    ",SUB TOTAL,9",
    "Total,,9",
    ",,km",
    "# a,b,c",
]
OPTIONS = [{"exact": True}, {"decimal": ","}, {"decimal": "."}, {"merge_arcs": True}, {"unweighted": True}]
OPTIONS += [{"kind": "graph", "header": False}, {"weight": "1"}, {"copies": 2}, {"kind": "vectors"}, {"ignore": "3"}]


def understanding(path, monkeypatch, smallest_packed, **options):
    monkeypatch.setattr(cells, "_SMALLEST_PACKED", smallest_packed)
    try:
        instance = ftb.read(path, **options)
    except ftb.InputError as error:
        return str(error)
    matroid, weights = instance.matroid, instance.weights
    graph = [list(getattr(matroid, part, ())) for part in ("nodes", "tails", "heads")]
    stated = {name: value for name, value in vars(instance).items() if name not in ("matroid", "weights")}
    ground = list(matroid.ground), matroid.ground.attributes, matroid.ground.names
    return repr((graph, ground, stated, weights and list(weights.values())))


def assert_same(path, monkeypatch, **options):
    packed, by_cell = (understanding(path, monkeypatch, smallest, **options) for smallest in (0, np.inf))
    assert packed == by_cell, (path.read_text(errors="replace"), options)


def random_table(rng):
    header, names, costs = rng.choice(HEADERS), rng.choice(NAMES), rng.choice(COSTS)
    choices = {"installed": ["yes", "no", ""], "note": ["", "old"], "group": ["g", "h", ""]}
    choices |= dict.fromkeys(("cost", "Length (km)", "weight", "3"), costs)
    rows = [
        [str(row) if name in ("", "id") else rng.choice(choices.get(name, names)) for name in header.split(",")]
        for row in range(rng.randrange(1, 9))
    ]
    if rng.random() < 0.4:
        rng.choice(rows)[rng.randrange(len(rows[0]))] = rng.choice(ODD_CELLS)
    lines = [header, *map(",".join, rows)]
    if rng.random() < 0.3:
        lines.insert(rng.randrange(len(lines) + 1), rng.choice([header, *ODD_LINES]))
    text = rng.choice(["\n", "\r\n"]).join(lines) + rng.choice(["", "\n", "\n\n"])
    parts, delimiter = text.split('"'), rng.choice(",,;\t|")
    return '"'.join(part if at % 2 else part.replace(",", delimiter) for at, part in enumerate(parts))


@pytest.mark.parametrize("seed", range(4))
def test_varied_and_faulty_lists_of_links_are_read_alike(tmp_path, monkeypatch, seed):
    rng, path = random.Random(seed), tmp_path / "links.csv"
    for _ in range(60):
        path.write_bytes(random_table(rng).encode())
        assert_same(path, monkeypatch, **(rng.choice(OPTIONS) if rng.random() < 0.4 else {}))


def test_the_example_tables_are_read_alike(monkeypatch):
    paths = [*ROOT.glob("models/*.csv"), *ROOT.glob("tests/formats/faults/*.csv")]
    assert len(paths) > 15
    for path in paths:
        assert_same(path, monkeypatch)


def test_a_large_list_of_links_is_not_read_row_by_row(tmp_path, monkeypatch):
    path, ends = tmp_path / "links.csv", np.random.default_rng(0).integers(900, size=(3000, 2)).tolist()
    path.write_text("source,target,cost\n" + "".join(f"station {u},station {v},{u / 8}\n" for u, v in ends))
    assert_same(path, monkeypatch)
    monkeypatch.undo()
    sizes, rows_of = [], PackedRows.__iter__
    monkeypatch.setattr(PackedRows, "__iter__", lambda rows: sizes.append(len(rows)) or rows_of(rows))
    instance = ftb.read(path)
    assert 0 < max(sizes) < len(ends)
    assert pickle.loads(pickle.dumps(instance)).weights == instance.weights
    assert instance.matroid.ground.attributes == {"cost": [u / 8 for u, _ in ends]}


def test_what_is_written_of_a_packed_file_is_the_same(tmp_path, monkeypatch):
    written = []
    for smallest in (0, np.inf):
        monkeypatch.setattr(cells, "_SMALLEST_PACKED", smallest)
        (path := tmp_path / "links.csv").write_text("source,target,cost\na,b,1\nb,c,2.5\nc,a,3\na,c,9\n")
        instance = ftb.read(path)
        ftb.write_instance(instance, tmp_path / "instance.json")
        ftb.write_result(ftb.solve(instance, 1, weights="cost"), tmp_path / "result.csv", instance)
        written.append([(tmp_path / name).read_text() for name in ("instance.json", "result.csv")])
    assert written[0] == written[1]


def test_long_decimals_are_rounded_as_python_does():
    rng = random.Random(0)
    texts = [repr(rng.uniform(0.01, 1000)) for _ in range(20_000)]
    texts += [f"{2**53 + 2 * rng.randrange(10**6) + 1}.{digit}" for digit in (0, 1) for _ in range(50)]
    rows = PackedRows.of("".join(f"a,{text}\n" for text in texts), ",", 2)
    assert rows.numbers(1, ".")[0].tolist() == list(map(float, texts))


def test_names_with_one_hash_are_not_taken_as_one():
    def spelt(number):
        return "".join(chr(max(number // 257**place % 257 - 1, 0)) for place in reversed(range(9)))

    first = sum((ord("P") + 1) * 257**place for place in range(9))
    others = (spelt(first + times * (257 * 2**54 - 1)) for times in range(1, 100))
    other = next(name for name in others if name.isascii() and name.isprintable())
    assert PackedRows.of(f"{spelt(first)}\t{other}", "\t", 2).numbered([0, 1]) is None


@pytest.mark.parametrize("count", [3, 60])
def test_labels_from_arrays_are_those_of_any_network(count):
    tails, heads = np.random.default_rng(1).integers(8, size=(2, count))
    pairs = [("abcdefgh"[u], "abcdefgh"[v]) for u, v in zip(tails, heads, strict=True)]
    links, expected = Links("abcdefgh", tails, heads), list(link_labels(pairs))
    assert list(links) == [links[at] for at in range(count)] == links[:] == expected
    assert links.count_both_ways() == len({(u, v) for u, v in pairs if u < v and (v, u) in pairs})
