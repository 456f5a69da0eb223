"""The settings with which every baseline calls HiGHS."""

from typing import Any

from scipy.optimize import Bounds, milp


def minimize(costs: Any, constraints: Any, seconds: float, integrality: Any = 1) -> Any:
    """SciPy's result. Each variable lies between 0 and 1, and success means that no gap is left."""
    options = {"time_limit": seconds, "mip_rel_gap": 0}
    return milp(costs, constraints=constraints, integrality=integrality, bounds=Bounds(0, 1), options=options)
