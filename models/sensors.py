"""Meters that determine a plant's four independent flows with any k of them dead."""

from pathlib import Path

import ftb_opt as ftb

plant = ftb.read(Path(__file__).with_suffix(".csv"))
sweep = ftb.sweep(plant)
for result in sweep.results:
    print(f"k = {result.k}: cost {result.cost}")
print(f"No more is possible: losing {', '.join(sweep.beyond.witness)} hides a flow")
