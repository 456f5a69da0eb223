"""Files that lie about their size, or that try to run something; and seeded fuzzing."""

import bz2
import contextlib
import gzip
import io
import json
import lzma
import os
import pickle
import random
import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import ftb_opt as ftb
from tests.data import ROOT
from tests.formats.examples import NETWORKS, OPTIONS

SAMPLES = sorted((ROOT / "tests" / "formats" / "samples").glob("*.json"))
ENTITIES = '<!DOCTYPE x [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;&a;&a;">]>'


def npy_header(shape):
    np.lib.format.write_array_header_1_0(
        stream := io.BytesIO(), {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    return stream.getvalue()


def zip_bomb():
    with (
        zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/a.xml", "w") as member,
    ):
        for _ in range(260):
            member.write(bytes(2**20))
    return stream.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_declared_sizes_allocate_nothing(file):
    own = '{"format": "ftb-opt/instance", "version": 1, "matroid": %s}'
    files = {
        "a.tsp": "DIMENSION: 1000000000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n",
        "b.tsp": "DIMENSION: 1000000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_SECTION\n1\n",
        "a.hcp": "TYPE: HCP\nDIMENSION: 1000000000\nEDGE_DATA_SECTION\n1 2\n-1\n",
        "a.col": "p edge 1000000000 1\ne 1 2\n",
        "a.stp": "SECTION Graph\nNodes 1000000000\nEND\n",
        "a.mtx": "%%MatrixMarket matrix coordinate real general\n1000000000 1000000000 1\n1 1 1\n",
        "b.mtx": "%%MatrixMarket matrix coordinate real general\n9 9 1000000000000\n1 1 1\n",
        "c.mtx": "%%MatrixMarket matrix array real general\n100000 100000\n1\n",
        "d.mtx": "%%MatrixMarket matrix coordinate real general\n100000 100000 1\n1 1 1\n",
        "a.npy": npy_header((10**6, 10**6)),
        "b.npy": npy_header((5000, 5000)),
        "a.xlsx": zip_bomb(),
        "a.json": own % '{"type": "uniform", "rank": 1, "size": 1000000000}',
        "b.json": "[" * 10**6,
        "c.json": own % ('{"type": "dual", "of": ' * 400 + "1" + "}" * 400),
        "a.gml": "graph [" + "a [" * 10**5,
        "a.graphml": "<graphml>" + "<a>" * 10**5,
        "a.csv": "id,a\nx,1e999999999\n",
        "b.csv": "lat,lon\n" + "1,1\n" * 10**5,
    }
    program = """
import resource, sys, ftb_opt as ftb, scipy.io, scipy.sparse, networkx, openpyxl
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 150 * 2**20,) * 2)
for path in sys.argv[1:]:
    try:
        instance = ftb.read(path, kind="vectors" if path.endswith("mtx") else None, exact=True)
        if instance.coordinates:  # Points are read, but their links are not listed.
            list(instance.matroid.ground)
    except ftb.InputError:
        print("refused")
"""
    paths = [str(file(name, content)) for name, content in files.items()]
    assert subprocess.check_output([sys.executable, "-c", program, *paths], text=True).split() == ["refused"] * len(
        files
    )


@pytest.mark.parametrize("name", ["square.graphml", "sndlib.xml"])
def test_xml_entities_are_not_expanded(name, file):
    with pytest.raises(ftb.InputError, match="entities"):
        ftb.read(file(name, ENTITIES + NETWORKS[name]))


def test_pickled_arrays_are_not_run(tmp_path):
    class Payload:
        def __reduce__(self):
            return open, (str(tmp_path / "ran"), "w")

    np.save(tmp_path / "a.npy", np.array([[Payload()]]), allow_pickle=True)
    with pytest.raises(ftb.InputError, match="pickled"):
        ftb.read(tmp_path / "a.npy")
    assert not (tmp_path / "ran").exists()


TOKENS = [
    "",
    "0",
    "-1",
    "1e999",
    "1e-999",
    "nan",
    "9" * 30,
    "9" * 5000,
    "1/0",
    "1,5",
    "x",
    "²",
    "\n",
    '"',
    "[",
    "]",
    "[]",
    "{}",
    "(",
    ")",
    "null",
    "true",
    ";",
    "\x1b",
    "\\ud800",
]
MODELS = [ROOT / "models" / name for name in ("towns.tsp", "pmu.m", "junctions.geojson", "growth.gml")]
SEEDS = {name: text for name, text in NETWORKS.items() if name != "square.mtx"} | {
    path.name: path.read_text() for path in [*SAMPLES, *ROOT.glob("models/*.csv"), *MODELS]
} | {
    "cycle.hcp": "TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n2 3 -1\n-1\n",
    "points.csv": "city,lat,lon\nA,0,0\nB,0,90\nC,90,0\n",
    "stated.csv": "id,cost,device,installed,forbidden,group,u,w\np,,A,yes,,g,1,2\nq,3,B,,,g|h,0,2\nr,3,B,,,,5,1\n",
    "pairs.csv": "worker,post,cost\nann,gate,3\nann,desk,3\n",
}  # fmt: skip


def mutated_text(text, rng):
    pieces = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces) + 1)
        pieces[at : at + rng.choice([0, 1, 1, 1, 6, 999])] = [rng.choice(TOKENS + pieces[:25])]
    return "".join(pieces)


def mutated_json(value, rng):
    if isinstance(value, dict | list) and value and rng.random() < 0.8:
        key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = mutated_json(value[key], rng)
        return value
    return rng.choice([None, True, -1, 0, 2.5, 10**400, float("nan"), "", "1/3", "x", [], [[]], [None], {}, {"a": 1}])


@pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
@pytest.mark.parametrize("name", SEEDS)
def test_fuzzing_gives_an_instance_or_our_own_error(name, file):
    rng, opened, trials = random.Random(name), 0, 2000 if os.environ.get("FTB_OPT_FULL") else 200
    for trial in range(trials):
        structured = name.endswith("json") and trial % 2
        text = json.dumps(mutated_json(json.loads(SEEDS[name]), rng)) if structured else mutated_text(SEEDS[name], rng)
        options = OPTIONS.get(name, {})
        if name.endswith(".csv") and trial % 2:
            options = {
                "kind": rng.choice(["graph", "vectors", "columns", "transversal", "pairs", "points"]),
                "exact": trial % 4 == 1,
            }
        with contextlib.suppress(ftb.InputError):
            path = file(name, text)
            opened += bool(
                ftb.read_result(path) if name.startswith("result") else ftb.read(path, **options).matroid.rank() + 1
            )
    assert 0 < opened < trials


def zipped(name):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(name, "a,b")
    return stream.getvalue()


@pytest.mark.parametrize("name", ["links.csv", "links.parquet", "links.xlsx"])
@pytest.mark.parametrize(("content", "kind"), [
    (b"PAR1\x15\x04\x15\x90\x81PAR1", "Parquet"), (gzip.compress(b"a,b"), "gzip"), (bz2.compress(b"a,b"), "bzip2"),
    (lzma.compress(b"a,b"), "xz"), (pickle.dumps([1]), "pickle"), (b"SQLite format 3\0\x10", "GeoPackage"),
    (zipped("pipes.shp"), "ZIP archive of 'pipes.shp'"),
], ids=range(7))  # fmt: skip
def test_a_binary_file_is_called_what_it_is(content, kind, name, file):
    with pytest.raises(ftb.InputError, match=kind):
        ftb.read(file(name, content))
