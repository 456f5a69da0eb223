"""A town's water mains: where they are weak, what each budget buys, and why one new pipe is chosen."""

from pathlib import Path

import ftb_opt as ftb

mains = ftb.read(Path(__file__).with_suffix(".geojson"))
print("Today:", ftb.audit(mains, mains.installed).weak_spots[0].description)

print(ftb.harden(mains, [0, 200_000, 400_000, 600_000, 800_000]))

hospital = {"Hospital": 2, "School": 1}
plan = ftb.solve(mains, 0, survive=hospital)
print(f"Three routes to the hospital and two to the school: cost {plan.cost}, {plan.added}")
print(ftb.why(mains, 0, plan.added[0], survive=hospital))
