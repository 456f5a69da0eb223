"""Where the FPT method and the MIP each win, and how the FPT method scales: `python -m benchmarks.methods`."""

import argparse
import itertools
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks import vectors
from benchmarks.libraries import load_our_libraries
from benchmarks.measure import isolated, machine, markdown
from benchmarks.outcome import Outcome

LIMIT = 3.0
SHAPES = ("flats", "sparse", "entries", "ranks")
METHODS = ("fpt", "mip", "auto")
Cells = dict[tuple[str, int, int, int], dict[str, Outcome]]


def scaling(size: int) -> str:
    yardstick = isolated(vectors.argsort, (size,), 60).seconds
    rows = []
    for shape, k in itertools.product(("generic", "hyperplane"), (1, 2)):
        tenth, whole, oracle = (
            sorted(
                (isolated(vectors.solve, (shape, count, 3, k, "fpt", 60, as_oracle), 60) for _ in range(3)),
                key=lambda run: run.seconds,
            )[1]
            for count, as_oracle in ((size // 10, False), (size, False), (size // 100, True))
        )
        proven = "yes" if tenth.proven and whole.proven and oracle.proven else "**no**"
        ratios = f"{whole.seconds / yardstick:.1f}", f"{whole.seconds / tenth.seconds:.1f}"
        rows.append(
            [
                shape,
                k,
                proven,
                f"{whole.seconds:.3f} s",
                *ratios,
                f"{whole.megabytes:.0f} MB",
                f"{oracle.seconds:.3f} s",
                f"{oracle.oracle_calls:,}",
            ]
        )
    header = [
        "Shape",
        "k",
        "Proven",
        "Time",
        "Times the sort",
        "Times a tenth of the size",
        "Memory",
        "Oracle: time",
        "Oracle: calls",
    ]
    intro = (
        f"{size:,} weighted integer vectors of rank 3, by the FPT method, building the matroid included; the median "
        f"of three runs. numpy's stable argsort of the weights takes {yardstick:.3f} s. The last two columns are "
        f"{size // 100:,} vectors behind a Python function."
    )
    return f"## Scaling\n\n{intro}\n\n{markdown(header, rows)}"


def race(sizes: list[int], ranks: list[int], ks: list[int], jobs: int) -> Cells:
    with ThreadPoolExecutor(jobs) as pool:
        futures = {
            cell: {method: pool.submit(isolated, vectors.solve, (*cell, method, LIMIT), LIMIT) for method in METHODS}
            for cell in itertools.product(SHAPES, sizes, ranks, ks)
        }
    return {cell: {method: run.result() for method, run in runs.items()} for cell, runs in futures.items()}


def race_text(cells: Cells) -> str:
    def better(runs: dict[str, Outcome]) -> float:
        return min(runs["fpt"].seconds, runs["mip"].seconds)

    # A cell where neither method finishes would count in auto's favour, so it is left out.
    slow = [runs for runs in cells.values() if runs["auto"].seconds > 0.1 and better(runs) < LIMIT]
    ratios = [runs["auto"].seconds / better(runs) for runs in slow]
    good = sum(runs["auto"].proven and ratio <= 3 for runs, ratio in zip(slow, ratios, strict=True))
    rows = [
        [
            shape,
            f"{size:,}",
            rank,
            k,
            *(f"{run.seconds:.3f} s" if run.proven else "**limit**" for run in runs.values()),
            runs["auto"].method,
        ]
        for (shape, size, rank, k), runs in cells.items()
    ]
    return (
        '## Which method wins\n\nIn the shape "flats", the cheapest half of the vectors lies in four crossing flats '
        'of rank 1 to 3. In "sparse", each vector has two entries of ±1. In "entries", 60% of the entries are zero, '
        'and each other one costs 10. In "ranks", a vector costs 10 for each unit of rank of the flat that it is in. '
        f"The limit is {LIMIT:g} s. `auto` is within 3 times the better method on **{good} of the {len(slow)}** cells "
        f"where it takes over 0.1 s; its worst ratio is {max(ratios, default=1):.1f}. Cells that neither method "
        "finishes are not counted.\n\n"
        "![The faster method by size, rank and k](methods.png)\n\n"
    ) + markdown(["Shape", "Elements", "Rank", "k", *METHODS, "auto picks"], rows)


def _winner(runs: dict[str, Outcome]) -> str:
    fast, slow = sorted(("fpt", "mip"), key=lambda method: runs[method].seconds)
    lead = runs[slow].seconds / runs[fast].seconds
    return f"{fast}\n{'' if runs[slow].proven else '>'}{lead:.1f}×" if runs[fast].proven else "neither"


def plot(cells: Cells, path: Path) -> None:
    shapes, sizes, ranks, ks = (sorted(set(axis)) for axis in zip(*cells, strict=True))
    figure = Figure(figsize=(3.6 * len(ks) + 1, 3.2 * len(shapes)), dpi=110, layout="constrained")
    panels = figure.subplots(len(shapes), len(ks), squeeze=False).flat
    for axes, (shape, k) in zip(panels, itertools.product(shapes, ks), strict=True):
        grid = [[cells[shape, size, rank, k] for size in sizes] for rank in ranks]
        logs = [[math.log10(runs["mip"].seconds / runs["fpt"].seconds) for runs in row] for row in grid]
        image = axes.imshow(logs, cmap="RdBu", vmin=-2, vmax=2, origin="lower", aspect="auto")
        for y, x in itertools.product(range(len(ranks)), range(len(sizes))):
            colour = "white" if abs(logs[y][x]) > 1.2 else "black"
            axes.text(x, y, _winner(grid[y][x]), ha="center", va="center", fontsize=9, color=colour)
        axes.set_xticks(range(len(sizes)), [f"{size:,}" for size in sizes])
        axes.set_yticks(range(len(ranks)), map(str, ranks))
        axes.set(title=f"{shape}, k = {k}", xlabel="elements", ylabel="rank")
    figure.colorbar(image, ax=figure.axes, label="log10 of mip time over fpt time")
    figure.savefig(path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few small cells")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, in the race")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"))
    flags = parser.parse_args()
    load_our_libraries()
    grid = ([100, 1000], [3], [1]) if flags.quick else ([150, 3000, 100_000], [3, 5, 10, 20], [1, 2, 4])
    scaled, cells = scaling(10_000 if flags.quick else 1_000_000), race(*grid, flags.jobs)
    wrong = [
        cell
        for cell, runs in cells.items()
        if len({run.cost for run in runs.values() if run.proven}) > 1 or any(run.error for run in runs.values())
    ]
    verdict = f"CONFLICT or failure in the cells {wrong}." if wrong else "All proven optima agree."
    command = "python -m benchmarks.methods" + " --quick" * flags.quick + f" --jobs {flags.jobs}"
    head = f"# Method results\n\nWritten by `{command}` on {machine('numpy', 'python-flint', 'pyscipopt')}. {verdict}"
    flags.out.mkdir(parents=True, exist_ok=True)
    (flags.out / "methods.md").write_text("\n\n".join([head, scaled, race_text(cells)]) + "\n", encoding="utf-8")
    plot(cells, flags.out / "methods.png")
    print(verdict, f"See {flags.out / 'methods.md'}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
