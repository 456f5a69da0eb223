"""The shortest new links after which an existing network outlives any one cut link, and then any one lost site."""

from pathlib import Path

import ftb_opt as ftb

network = ftb.read(Path(__file__).with_suffix(".gml"), new_links="all", metric="great-circle")
print("Today:", ftb.verify(network, network.installed, 1).description)

against_cuts = ftb.solve(network, 1)
print(f"Against a cut link: {against_cuts.cost:.0f} km, {against_cuts.added}")
print("But", ftb.verify(network, against_cuts.elements, 1, node_failures=True).description)

against_outages = ftb.solve(network, 1, node_failures=True)
print(f"Against a lost site too: {against_outages.cost:.0f} km, {against_outages.added}")
