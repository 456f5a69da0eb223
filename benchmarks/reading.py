"""`ftb.read` beside `pandas.read_csv`, on a list of links that is written for the occasion."""

import importlib
import tempfile
from pathlib import Path

import ftb_opt as ftb
from benchmarks.cases import scattered
from benchmarks.clock import timed
from benchmarks.outcome import Outcome

_LINES = {
    "numbers": lambda u, v, cost: f"{u},{v},{cost}\n",
    "names": lambda u, v, cost: f"site {u},site {v},{cost}\n",
    "decimals": lambda u, v, cost: f"{u},{v},{cost / 100:.2f}\n",
}


def run(by_pandas: bool, source: str, limit: float) -> Outcome:
    """`source` is a style, the nodes and the links. The cost is that of all links, on which both must agree."""
    style, *sizes = source.split()
    graph, costs = scattered(*map(int, sizes))
    library = importlib.import_module("pandas" if by_pandas else "ftb_opt.formats.tables")
    read, tables = library.read_csv if by_pandas else ftb.read, []

    def read_file() -> Outcome:
        tables.append(read(path))
        return Outcome(proven=True)

    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "links.csv")).open("w", encoding="utf-8") as file:
            file.write("source,target,cost\n")
            file.writelines(map(_LINES[style], graph.tails, graph.heads, costs))
        outcome = timed(read_file, limit)
    outcome.cost = outcome.bound = round(float((tables[0]["cost"] if by_pandas else tables[0].weights.array).sum()), 2)
    return outcome
