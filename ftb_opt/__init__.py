"""Exact fault-tolerant matroid bases: the cheapest set that still does the whole job after any k failures."""

from typing import TYPE_CHECKING

from ftb_opt.support.lazy import lazy_names  # Loading `support` decides which form of the hot loops is imported.

if TYPE_CHECKING:
    from ftb_opt.api.auditing import Audit as Audit, audit as audit
    from ftb_opt.api.checking import Checked as Checked, check as check
    from ftb_opt.api.comparing import Comparison as Comparison, compare as compare
    from ftb_opt.api.explaining import Explanation as Explanation, explain as explain
    from ftb_opt.api.exporting import export as export
    from ftb_opt.api.hardening import harden as harden
    from ftb_opt.api.hardening.answers import Hardening as Hardening, HardeningCurve as HardeningCurve
    from ftb_opt.api.own_models.constraints import FaultTolerant as FaultTolerant, solve_model as solve_model
    from ftb_opt.api.pipeline.auditor import WeakSpot as WeakSpot
    from ftb_opt.api.reasoning import Reasoning as Reasoning, why as why
    from ftb_opt.api.solving import solve as solve
    from ftb_opt.api.sweeping import Sweep as Sweep, sweep as sweep
    from ftb_opt.api.verifying import (
        Cut as Cut,
        SeparationOracle as SeparationOracle,
        Verdict as Verdict,
        verify as verify,
    )
    from ftb_opt.batch.entry import Batch as Batch, run_batch as run_batch
    from ftb_opt.formats import (
        Instance as Instance,
        read as read,
        read_result as read_result,
        write_instance as write_instance,
        write_result as write_result,
    )
    from ftb_opt.matroids import (
        Devices as Devices,
        Gammoid as Gammoid,
        GraphicMatroid as GraphicMatroid,
        LinearMatroid as LinearMatroid,
        Matroid as Matroid,
        OracleMatroid as OracleMatroid,
        PartitionMatroid as PartitionMatroid,
        TransversalMatroid as TransversalMatroid,
        UniformMatroid as UniformMatroid,
        check_axioms as check_axioms,
    )
    from ftb_opt.problem.result import (
        Detour as Detour,
        ModelResult as ModelResult,
        Progress as Progress,
        Result as Result,
        Stats as Stats,
        Status as Status,
    )
    from ftb_opt.reports.audit_files import write_audit as write_audit
    from ftb_opt.reports.page import write_report as write_report
    from ftb_opt.support.deadline import Limit as Limit
    from ftb_opt.support.errors import (
        InputError as InputError,
        ModelWarning as ModelWarning,
        NotAMatroidError as NotAMatroidError,
        SolverError as SolverError,
    )
else:
    __getattr__, __dir__, __all__ = lazy_names(
        __name__,
        {
            "api.auditing": "Audit audit",
            "api.pipeline.auditor": "WeakSpot",
            "api.checking": "Checked check",
            "api.comparing": "Comparison compare",
            "api.explaining": "Explanation explain",
            "api.exporting": "export",
            "api.hardening": "harden",
            "api.hardening.answers": "Hardening HardeningCurve",
            "api.own_models.constraints": "FaultTolerant solve_model",
            "api.reasoning": "Reasoning why",
            "api.solving": "solve",
            "api.sweeping": "Sweep sweep",
            "api.verifying": "Cut SeparationOracle Verdict verify",
            "batch.entry": "Batch run_batch",
            "formats": "Instance read read_result write_instance write_result",
            "matroids": "Devices Gammoid GraphicMatroid LinearMatroid Matroid OracleMatroid PartitionMatroid "
            "TransversalMatroid UniformMatroid check_axioms",
            "problem.result": "Detour ModelResult Progress Result Stats Status",
            "reports.audit_files": "write_audit",
            "reports.page": "write_report",
            "support.deadline": "Limit",
            "support.errors": "InputError ModelWarning NotAMatroidError SolverError",
        },
    )

__version__ = "0.3.0"
