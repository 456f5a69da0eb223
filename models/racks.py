"""Reed-Solomon blocks over GF(256), three slots to a rack, from which four data blocks survive any two lost racks."""

from pathlib import Path

import ftb_opt as ftb

slots = ftb.read(Path(__file__).with_suffix(".csv"), field=256)  # Its column `group` gives the racks.

naive = ftb.solve(slots, 2, groups=())
print(f"Against two disks: cost {naive.cost}, but {ftb.verify(slots, naive.elements, 2).description}")

careful = ftb.solve(slots, 2)
print(f"Against two racks: cost {careful.cost}, in {', '.join(careful.elements)}")
