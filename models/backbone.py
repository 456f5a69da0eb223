"""A backbone that survives any one cut link, and also a digger through either shared duct."""

from pathlib import Path

import ftb_opt as ftb

network = ftb.read(Path(__file__).with_suffix(".csv"))
common = {"weights": network.weights, "safe": network.safe}

naive = ftb.solve(network.matroid, 1, **common)
check = ftb.verify(network.matroid, naive.elements, 1, safe=network.safe, scenarios=network.scenarios)
print(f"Ignoring ducts: cost {naive.cost}, but it does not survive the {check.scenario}")

careful = ftb.solve(network.matroid, 1, scenarios=network.scenarios, **common)
print(f"With ducts: cost {careful.cost}")
