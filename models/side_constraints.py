"""The backbone again, inside a PuLP model: Centre has only two ports, and one link is under contract."""

from pathlib import Path

import pulp

import ftb_opt as ftb

network = ftb.read(Path(__file__).with_name("backbone.csv"))
model = pulp.LpProblem("backbone", pulp.LpMinimize)
build = {link: model.add_variable(f"build_{n}", cat="Binary") for n, link in enumerate(network.weights)}
model += pulp.lpSum(cost * build[link] for link, cost in network.weights.items())
model += pulp.lpSum(build[link] for link in build if "Centre" in link) <= 2
model += build["Harbour", "Ridge"] == 1

result = ftb.solve_model(model, ftb.FaultTolerant(build, network.matroid, 1))
print(f"{result.status}: cost {result.objective:g} with {len(result.selections[0])} links")
