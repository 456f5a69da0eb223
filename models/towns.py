"""Links between 40 towns that survive any two cuts. Pass a file name to draw them."""

import sys
from pathlib import Path

import ftb_opt as ftb
from ftb_opt import plots

towns = ftb.read(Path(__file__).with_suffix(".tsp"))
result = ftb.solve(towns, 2)
print(result)
for picture in sys.argv[1:]:
    plots.save(plots.network(towns, result), picture)
