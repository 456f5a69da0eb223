"""Who runs in the benchmark of audits."""

import shutil
import time
from pathlib import Path

import ftb_opt as ftb
from benchmarks.audit_cases import CASES, Case, Finding
from benchmarks.baselines import enumeration, guava
from benchmarks.clock import timed
from benchmarks.libraries import load_our_libraries

OURS, GUAVA, NOT_RUN = "ftb_opt", "GUAVA", "–"


def _ours(case: Case, limit: float) -> Finding:
    if case.k:
        verdict = ftb.verify(case.matroid, case.matroid.ground, case.k, time_limit=limit)
        return Finding(proven=not verdict.limit, k=case.k if verdict else None)
    found = ftb.audit(case.matroid, time_limit=limit, up_to=case.up_to, most=case.most)
    count = len(found.weak_spots)
    listed = f"{'all' if found.is_complete else 'the first'} {count:,}"
    return Finding(proven=not found.limit, k=found.k, count=count if found.is_complete else None, note=listed)


def _bridges(case: Case, limit: float) -> Finding:
    """The graph is built before the clock starts."""
    import networkx as nx

    graph = nx.MultiGraph(zip(case.matroid.tails.tolist(), case.matroid.heads.tolist(), strict=True))
    started = time.perf_counter()
    count = sum(1 for _ in nx.bridges(graph))
    return Finding(proven=True, count=count, seconds=time.perf_counter() - started)


CONTESTANTS = {OURS: _ours, "enumeration": enumeration.audit, GUAVA: guava.audit, "networkx": _bridges}


def run(contestant: str, title: str, data: Path, limit: float) -> Finding:
    case = CASES[title](data)
    if contestant in (OURS, "enumeration"):
        load_our_libraries()
        return timed(lambda: CONTESTANTS[contestant](case, limit), limit)
    is_code, is_graph = getattr(case.matroid, "field", None), isinstance(case.matroid, ftb.GraphicMatroid)
    applies = (is_code and shutil.which("gap")) if contestant == GUAVA else is_graph
    return CONTESTANTS[contestant](case, limit) if applies else Finding(error=NOT_RUN)
