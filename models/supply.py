"""Docks to rent so that all three plants keep separate routes to a dock when any one dock closes."""

from pathlib import Path

import ftb_opt as ftb

supply = ftb.read(Path(__file__).with_suffix(".json"))
result = ftb.solve(supply)
print(f"Rent {', '.join(result.elements)}: cost {result.cost}")
