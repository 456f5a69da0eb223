"""The cheapest crew that fills four posts when any two of its members are absent, and a ward's rota."""

from pathlib import Path

import ftb_opt as ftb

staff = ftb.read(Path(__file__).with_suffix(".csv"))
result = ftb.solve(staff, 2)
print(f"Crew {', '.join(result.elements)}: cost {result.cost}")
print(ftb.compare(staff, 2).verdict)

ward = ftb.read(Path(__file__).with_name("ward.csv"), all_shifts=True)
rota = ftb.solve(ward, 1)
for (shift, post), workers in rota.assignment.items():
    print(f"{shift}, {post}: {', '.join(workers)}")
for worker, _, (shift, post) in ftb.explain(ward, rota, ["Hana"]).moves:
    print(f"If Hana is absent, {worker} is {post} in the {shift} shift")
