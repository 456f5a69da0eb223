"""Exact fault-tolerant matroid bases: the cheapest set that still does the whole job after any k failures."""

from ftb_opt import support  # noqa: F401  (First, since it decides which form of the kernels is imported.)
from ftb_opt.api.auditing import Audit, audit
from ftb_opt.api.comparing import Comparison, compare
from ftb_opt.api.explaining import Explanation, explain
from ftb_opt.api.exporting import export
from ftb_opt.api.own_models import FaultTolerant, solve_model
from ftb_opt.api.solving import solve
from ftb_opt.api.sweeping import Sweep, sweep
from ftb_opt.api.verifying import SeparationOracle, Verdict, verify
from ftb_opt.formats import Instance, read, read_result, write_instance, write_result
from ftb_opt.matroids import (
    Devices,
    Gammoid,
    GraphicMatroid,
    LinearMatroid,
    Matroid,
    OracleMatroid,
    PartitionMatroid,
    TransversalMatroid,
    UniformMatroid,
    check_axioms,
)
from ftb_opt.problem.result import ModelResult, Result, Status
from ftb_opt.reports.page import write_report
from ftb_opt.support.deadline import Limit
from ftb_opt.support.errors import InputError, ModelWarning, NotAMatroidError, SolverError

__version__ = "0.2.0"

__all__ = [
    "Audit",
    "Comparison",
    "Devices",
    "Explanation",
    "FaultTolerant",
    "Gammoid",
    "GraphicMatroid",
    "InputError",
    "Instance",
    "Limit",
    "LinearMatroid",
    "Matroid",
    "ModelResult",
    "ModelWarning",
    "NotAMatroidError",
    "OracleMatroid",
    "PartitionMatroid",
    "Result",
    "SeparationOracle",
    "SolverError",
    "Status",
    "Sweep",
    "TransversalMatroid",
    "UniformMatroid",
    "Verdict",
    "audit",
    "check_axioms",
    "compare",
    "explain",
    "export",
    "read",
    "read_result",
    "solve",
    "solve_model",
    "sweep",
    "verify",
    "write_instance",
    "write_report",
    "write_result",
]
