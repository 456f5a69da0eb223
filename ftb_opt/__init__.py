"""Exact fault-tolerant matroid bases: the cheapest set that still does the whole job after any k failures."""

from typing import TYPE_CHECKING

from ftb_opt.support.lazy import lazy_names  # Loading `support` decides which form of the hot loops is imported.

if TYPE_CHECKING:
    from ftb_opt.api.auditing import Audit, audit
    from ftb_opt.api.comparing import Comparison, compare
    from ftb_opt.api.explaining import Explanation, explain
    from ftb_opt.api.exporting import export
    from ftb_opt.api.own_models.constraints import FaultTolerant, solve_model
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
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "api.auditing": "Audit audit",
            "api.comparing": "Comparison compare",
            "api.explaining": "Explanation explain",
            "api.exporting": "export",
            "api.own_models.constraints": "FaultTolerant solve_model",
            "api.solving": "solve",
            "api.sweeping": "Sweep sweep",
            "api.verifying": "SeparationOracle Verdict verify",
            "formats": "Instance read read_result write_instance write_result",
            "matroids": "Devices Gammoid GraphicMatroid LinearMatroid Matroid OracleMatroid PartitionMatroid "
            "TransversalMatroid UniformMatroid check_axioms",
            "problem.result": "ModelResult Result Status",
            "reports.page": "write_report",
            "support.deadline": "Limit",
            "support.errors": "InputError ModelWarning NotAMatroidError SolverError",
        },
    )

__version__ = "0.3.0"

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
