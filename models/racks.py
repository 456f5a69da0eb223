"""Reed-Solomon blocks over GF(256), three slots to a rack, from which four data blocks survive any two lost racks."""

from pathlib import Path

import ftb_opt as ftb

slots = ftb.read(Path(__file__).with_suffix(".csv"), field=256)  # Its column `group` gives the racks.

naive = ftb.solve(slots, 2, groups=())
print(f"Against two disks: cost {naive.cost}, but {ftb.verify(slots, naive.elements, 2).description}")

between = ftb.solve(slots, 2, max_failed_groups=1)
print(f"Against a rack and one more disk: cost {between.cost}")
for margin in ftb.audit(slots, between.elements).margins:
    print(f"  lost racks: {margin.groups}; further disks that may fail: {margin.singles}")

careful = ftb.solve(slots, 2)
print(f"Against two racks: cost {careful.cost}, in {', '.join(careful.elements)}")
