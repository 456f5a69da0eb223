"""The fewest phasor measurement units that observe every bus of a small grid, also after a unit or a line fails."""

from pathlib import Path

import ftb_opt as ftb

for zero_injection in (False, True):
    grid = ftb.read(Path(__file__).with_suffix(".m"), kind="pmu", zero_injection=zero_injection)
    for k in (0, 1):
        buses = ftb.solve(grid, k).elements
        print(f"{'With' if zero_injection else 'Without'} zero injection, k = {k}: {len(buses)} units, at {buses}")
print("At k = 2,", ftb.solve(grid, 2).description)

for channels in (None, 2):
    grid = ftb.read(
        Path(__file__).with_suffix(".m"), kind="pmu", zero_injection=[3, 6], line_outages=True, channels=channels
    )
    units = ftb.solve(grid, 0).elements
    print(f"Against the loss of a line, with {channels or 'any number of'} channels: {len(units)} units, {units}")
