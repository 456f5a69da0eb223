"""Whose fault an outcome is that matroid theory rules out: the floats', the oracle's, or ours."""

from ftb_opt.matroids.base import Matroid
from ftb_opt.support.errors import NotAMatroidError, SolverError


def blame(matroid: Matroid, detail: str) -> Exception:
    root = matroid
    while hasattr(root, "base"):
        root = root.base
    if getattr(root, "is_approximate", False):
        return NotAMatroidError(
            f"these floats do not form a matroid at this tolerance ({detail}); give exact entries, "
            "or --exact for a file"
        )
    if hasattr(root, "oracle") or not type(root).__module__.startswith("ftb_opt."):
        return NotAMatroidError(f"the oracle is not a matroid ({detail}); check_axioms() can find the sets at fault")
    return SolverError(f"internal error, please report it: {detail}")
