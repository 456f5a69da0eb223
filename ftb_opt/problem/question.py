"""The keywords of a question."""

from collections.abc import Mapping
from typing import Any

from ftb_opt.support.checks import collection


def named_scenarios(scenarios: Any) -> list[tuple[Any, Any]]:
    """Scenarios given as a mapping, or as a sequence, in which case their numbers name them."""
    if scenarios is None:
        return []
    return list(scenarios.items() if isinstance(scenarios, Mapping) else enumerate(collection(scenarios, "scenarios")))
