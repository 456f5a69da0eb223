"""Coded blocks over GF(4) from which three data blocks survive any three erasures.

A block costs 10 to store, plus the work of computing it.
"""

from pathlib import Path

import ftb_opt as ftb

blocks = ftb.read(Path(__file__).with_suffix(".csv"), field=4)
result = ftb.solve(blocks, 3)
print(f"Store {len(result.elements)} blocks, where replication takes 12: cost {result.cost}")
print(", ".join(result.elements))
