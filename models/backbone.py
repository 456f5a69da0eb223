"""A backbone that survives any one cut link, and also a digger through either shared duct."""

from pathlib import Path

import ftb_opt as ftb

network = ftb.read(Path(__file__).with_suffix(".csv"))

naive = ftb.solve(network, 1, scenarios=())
check = ftb.verify(network, naive.elements, 1)
print(f"Ignoring ducts: cost {naive.cost}, but it does not survive the {check.scenario}")

careful = ftb.solve(network, 1)
print(f"With ducts: cost {careful.cost}")
