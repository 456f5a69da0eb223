"""The plain way to audit: try every failure, the smallest first, with one rank computation each."""

import itertools
import time

import numpy as np

from benchmarks.audit_cases import Case, Finding


def audit(case: Case, limit: float) -> Finding:
    """It borrows ftb_opt's rank routine, skips the sets that hold a smaller failure, and words nothing."""
    matroid, ends, found = case.matroid, time.perf_counter() + limit, list[set[int]]()
    rank, is_left = matroid.rank(), np.ones(len(matroid), dtype=bool)
    for size in [case.k] if case.k else range(1, len(matroid) + 1):
        smaller = list(found)
        for lost in map(list, itertools.combinations(range(len(matroid)), size)):
            if time.perf_counter() > ends:
                return Finding(note=f"at size {size}")
            is_left[lost] = False
            if not any(each.issubset(lost) for each in smaller) and matroid.rank_at(np.flatnonzero(is_left)) < rank:
                found.append(set(lost))
            is_left[lost] = True
        if found and size >= case.up_to:
            break
    return Finding(proven=True, k=len(found[0]) - 1 if found else case.k, count=None if case.k else len(found))
