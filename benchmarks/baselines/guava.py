"""The minimum distance of a code by GAP's GUAVA, which lists no failures."""

import subprocess

from benchmarks.audit_cases import Case, Finding

_PROGRAM = """
LoadPackage("guava");; q := {q};; F := GF(q);; m := DegreeOverPrimeField(F);;
entry := n -> Sum([0 .. m - 1], i -> (QuoInt(n, 2 ^ i) mod 2) * Z(q) ^ i);;
C := GeneratorMatCode(List({rows}, row -> List(row, entry)), F);;
started := NanosecondsSinceEpoch();; d := {routine}(C);;
Print("\\nanswer ", d, " ", NanosecondsSinceEpoch() - started, "\\n"); QUIT;
"""


def audit(case: Case, limit: float) -> Finding:
    """For fields of characteristic 2, where GAP's Z(q) is a root of Conway's polynomial too.

    `MinimumWeight`, in C, is the faster routine, but takes only binary and ternary codes. GAP's own clock counts.
    """
    q, rows = case.matroid.field, case.matroid.vectors.T.tolist()
    program = _PROGRAM.format(q=q, rows=rows, routine="MinimumWeight" if q == 2 else "MinimumDistance")
    try:
        said = subprocess.run(["gap", "-q", "-b"], input=program, capture_output=True, text=True, timeout=limit + 5)
    except subprocess.TimeoutExpired:
        return Finding(seconds=limit)
    if "answer " not in said.stdout:
        raise RuntimeError((said.stderr or said.stdout).strip().splitlines()[0])
    distance, nanoseconds = map(int, said.stdout.rpartition("answer ")[2].split())
    return Finding(proven=True, k=distance - 1, seconds=nanoseconds / 1e9)
