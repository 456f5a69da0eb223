"""What every contestant reports."""

from dataclasses import dataclass


@dataclass
class Outcome:
    """`seconds` covers building the model and solving it; `process_seconds` adds start-up and reading."""

    proven: bool = False
    cost: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    process_seconds: float = 0.0
    megabytes: float = 0.0
    oracle_calls: int | None = None
    method: str = ""
    error: str = ""
    nodes: int | None = None
    profile: str = ""

    @property
    def gap(self) -> float | None:
        return None if not self.cost or self.bound is None else max(0.0, 1 - self.bound / self.cost)
