"""Trenches along streets that connect three buildings. A corner is used only where it helps."""

from pathlib import Path

import ftb_opt as ftb

streets = ftb.read(Path(__file__).with_suffix(".geojson"))  # Its points mark the terminals.
for k in (0, 1):
    result = ftb.solve(streets, k)
    print(f"k = {k}: {result.cost:.0f} m along {', '.join(result.elements)}")
print(f"Connecting every corner at k = 1 would take {ftb.solve(streets, 1, terminals=None).cost:.0f} m")
