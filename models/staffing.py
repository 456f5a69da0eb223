"""The cheapest crew that fills four posts when any two of its members are absent."""

from pathlib import Path

import ftb_opt as ftb

staff = ftb.read(Path(__file__).with_suffix(".csv"))
result = ftb.solve(staff, 2)
print(f"Crew {', '.join(result.elements)}: cost {result.cost}")
print(ftb.compare(staff, 2).verdict)
