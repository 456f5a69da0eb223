"""How fast the report of a large network opens and answers: `python -m benchmarks.report --help`."""

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

from benchmarks.browser import chromium
from benchmarks.measure import machine, markdown

OPENING_TARGET, CLICK_TARGET = 2.0, 0.1
_OPENINGS, _CLICKS, _SHOWS = 3, 12, 6
_PAUSE = 0.5  # Seconds between inputs, so that each has a frame of its own.
_SHORTEST = 0.016  # The browser reports no input that it has answered faster.
_WATCH = """window.delays = [];
new PerformanceObserver((found) => delays.push(...found.getEntries().filter((each) => each.interactionId)))
    .observe({type: "event", durationThreshold: 16});"""

_RESET = """const layer = document.getElementById("network-layer");
new MutationObserver(() => arguments[0]()).observe(layer, {childList: true});
document.getElementById("reset").click();"""


class Case(NamedTuple):
    """Of the links, this `share` is beyond a spanning tree's."""

    title: str
    share: float
    command: list[str]


CASES = [
    Case("A mesh, audited", 0.4, ["audit"]),
    Case("A tree, audited: every link is a weak spot", 0, ["audit"]),
    Case("A plan at best effort, with a price for each link", 0.1, ["solve", "-k", "1", "--best-effort"]),
]


def streets(link_count: int, share: float, seed: int = 0) -> dict[str, Any]:
    """GeoJSON of a town on a shaken lattice. Each street has two bends and a price."""
    rng, node_count = random.Random(seed), round(link_count * (1 - share)) + 1
    side = round(node_count**0.5) + 1
    lattice = nx.grid_2d_graph(side, side)
    lattice = lattice.subgraph(list(lattice)[:node_count]).copy()
    nx.set_edge_attributes(lattice, {link: rng.random() for link in lattice.edges}, "weight")
    tree = nx.minimum_spanning_tree(lattice)
    others = [link for link in lattice.edges if not tree.has_edge(*link)]
    links = [*tree.edges, *rng.sample(others, link_count - len(tree.edges))]

    def shaken(x: float, y: float, by: float) -> list[float]:
        return [round(8 + (x + rng.uniform(-by, by)) / 700, 6), round(50 + (y + rng.uniform(-by, by)) / 1100, 6)]

    places, features = {node: shaken(*node, 0.25) for node in lattice}, []
    for u, v in links:
        bends = [shaken(u[0] + (v[0] - u[0]) * part, u[1] + (v[1] - u[1]) * part, 0.1) for part in (1 / 3, 2 / 3)]
        properties = {"from": f"N{u[0]}.{u[1]}", "to": f"N{v[0]}.{v[1]}", "cost": rng.randrange(10**5, 10**7) / 100}
        geometry = {"type": "LineString", "coordinates": [places[u], *bends, places[v]]}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return {"type": "FeatureCollection", "features": features}


def written(python: str, case: Case, network: Path, page: Path) -> float:
    """The seconds of the whole command."""
    started, (name, *flags) = time.perf_counter(), case.command
    command = [python, "-I", "-m", "ftb_opt", name, str(network), *flags, "--report", str(page)]
    ended = subprocess.run(command, capture_output=True, text=True)
    if not page.exists():
        raise RuntimeError(ended.stderr)
    return time.perf_counter() - started


def opening(browser: Any, page: Path) -> float:
    """From asking for the page until a picture of it has been taken, with the map in view."""
    browser.get("about:blank")
    started = time.perf_counter()
    browser.get(page.as_uri())
    browser.execute_script("document.getElementById('map').scrollIntoView({block: 'center'})")
    browser.execute_cdp_cmd("Page.captureScreenshot", {"format": "jpeg", "quality": 10})
    return time.perf_counter() - started


def click(browser: Any, x: float, y: float) -> float | None:
    """From the input until the next frame is shown, as the browser times it. None if the click has changed nothing."""
    effect = "return document.getElementById('effect').textContent"
    before = browser.execute_script(effect)
    browser.execute_cdp_cmd("Input.dispatchMouseEvent", {"type": "mouseMoved", "x": x, "y": y})
    time.sleep(_PAUSE)
    for kind in ("mousePressed", "mouseReleased"):
        browser.execute_cdp_cmd(
            "Input.dispatchMouseEvent", {"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1}
        )
    browser.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
    time.sleep(_PAUSE)
    delays = browser.execute_script("return delays.splice(0).map((each) => each.duration / 1000)")
    return max(delays, default=_SHORTEST) if browser.execute_script(effect) != before else None


def clicks_on_map(browser: Any, count: int) -> list[float]:
    rng, box = random.Random(0), browser.execute_script("return document.getElementById('map').getBoundingClientRect()")
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    places = ([each + rng.uniform(-150, 150) for each in middle] for _ in range(count))
    return [seconds for place in places if (seconds := click(browser, *place))]


def clicks_on_show(browser: Any, count: int) -> list[float]:
    """On the buttons of the worst weak spots."""
    program = """const button = document.querySelectorAll("[data-do=fail], [data-spot]")[arguments[0]];
        button.scrollIntoView({block: "center"});
        const box = button.getBoundingClientRect();
        return [box.x + box.width / 2, box.y + box.height / 2];"""
    return [seconds for at in range(count) if (seconds := click(browser, *browser.execute_script(program, at)))]


def redrawing(browser: Any) -> str:
    """From a click on "Whole map" until a picture has been taken of all links, drawn anew."""
    if not browser.find_elements("id", "reset"):
        return "–"
    started = time.perf_counter()
    browser.execute_async_script(_RESET)
    browser.execute_cdp_cmd("Page.captureScreenshot", {"format": "jpeg", "quality": 10})
    return f"{time.perf_counter() - started:.2f} s"


def _spread(seconds: list[float]) -> str:
    return f"{statistics.median(seconds):.3f} s, at most {max(seconds):.3f}" if seconds else "no click had an effect"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--links", type=int, default=20_000, help="the size of each network (%(default)s)")
    parser.add_argument("--beside", nargs=2, metavar=("NAME", "PYTHON"), help="also time the pages of another install")
    parser.add_argument("--only", default="", metavar="TEXT", help="run the lines whose title has this")
    parser.add_argument("--quick", action="store_true", help="one opening, and two clicks of each kind")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"), help="where the table goes")
    flags, rows = parser.parse_args(), []
    if not (browser := chromium()):
        parser.error("chromium and chromedriver are not on the PATH")
    installs = dict([("ftb_opt", sys.executable), *filter(None, [flags.beside])])
    openings, clicks, shows = (1, 2, 2) if flags.quick else (_OPENINGS, _CLICKS, _SHOWS)
    with browser, tempfile.TemporaryDirectory() as folder:
        version = browser.capabilities["browserVersion"]
        for number, case in enumerate(case for case in CASES if flags.only in case.title):
            network = Path(folder, f"town{number}.geojson")
            network.write_text(json.dumps(streets(flags.links, case.share)), encoding="utf-8")
            for at, (name, python) in enumerate(installs.items()):
                page = Path(folder, f"page{number}-{at}.html")
                writing = written(python, case, network, page)
                opened = max(opening(browser, page) for _ in range(openings))
                listed = browser.execute_script(f"{_WATCH} return document.querySelectorAll('tbody tr').length")
                delays = _spread(clicks_on_map(browser, clicks)), _spread(clicks_on_show(browser, shows))
                delays += (redrawing(browser),)
                size = f"{page.stat().st_size / 1e6:.1f}"
                rows.append([case.title, name, f"{writing:.1f} s", size, f"{listed:,}", f"{opened:.2f} s", *delays])
                print(*rows[-1], sep=" | ", file=sys.stderr, flush=True)
    command = "python -m benchmarks.report" + (f" --beside {flags.beside[0]} PYTHON" if flags.beside else "")
    header = ["Network", "Page of", "Whole command", "MB", "Rows", "Opens in", "Click on the map", "Click on Show"]
    header.append("Whole map anew")
    parts = [
        "# Report results",
        f"Generated by `{command}` on {machine('selenium')}, Chromium {version} without a graphics card. Each network "
        f"has {flags.links:,} links; [the method](../benchmarks.md#the-report). The targets are {OPENING_TARGET:g} s "
        f"to open and {CLICK_TARGET:g} s for a click. Clicks have their median, and then their longest.",
        markdown(header, rows),
    ]
    flags.out.mkdir(parents=True, exist_ok=True)
    (flags.out / "report.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    print(f"See {flags.out / 'report.md'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
