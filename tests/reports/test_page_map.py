"""The report's map and lists, in a real browser."""

import itertools
import math
import random
import re
from dataclasses import replace

import networkx as nx
import pytest

import ftb_opt as ftb
from tests.data import DATA, ROOT, needs_data
from tests.reports.browsing import about, is_inside

HOSTILE = ["<img src=x onerror=alert(1)>", "</script><script>alert(2)</script>", '" onclick="alert(3)', "&amp;", "<!--"]
SHOW_EACH = """return [...document.querySelectorAll("#weak-spots [data-do]")].map(button =>
    (button.click(), document.querySelector("#effect p").textContent))"""

SHAPE_OF_SAMPLE = """[...each.children].map(path => {
    const style = getComputedStyle(path), isHollow = style.fill === getComputedStyle(document.body).backgroundColor;
    return [path.getAttribute("d"), style.strokeWidth, style.strokeDasharray, isHollow].join();
}).join()"""


def growth():
    return ftb.read(ROOT / "models/growth.gml", new_links="all", metric="great-circle")


def lattice(side, **fields):
    graph = nx.relabel_nodes(nx.grid_2d_graph(side, side), lambda node: "N{}.{}".format(*node))
    coordinates = {node: tuple(map(float, node[1:].split("."))) for node in graph}
    return ftb.Instance(ftb.GraphicMatroid(graph), coordinates=coordinates, **fields)


def named_as_lost(effect):
    found = re.search(r"(?:Cut off|Unobserved): [^:]*: (.*)\.$", effect)
    return set(found[1].split(", ")) if found else set()


def test_a_plan_and_the_clicks_on_its_map(show):
    page = show(ftb.solve(growth(), 1), growth())
    assert [page.marks(f"link.{role}") for role in ("installed", "added")] == [12, 2]
    assert page.click_on_map("Hamburg") == "Failed: site Hamburg. Cut off: 3 sites: Kiel, Rostock, Schwerin."
    assert (page.marks("cut"), page.marks("failed")) == (3, 1)
    assert page.click_on_map("Hamburg") == "Nothing has failed. Nothing is cut off."
    assert page.click_on_map("Kiel-Rostock") == "Failed: link Kiel–Rostock. Nothing is cut off."
    assert page.click_on_map("Kiel–Hamburg").endswith("Cut off: 1 site: Kiel.")
    page.press("#mend")
    assert (page.marks("cut"), page.marks("failed")) == (0, 0)
    page.one("#find input").send_keys("zz\n")
    assert page.one("#pointed").text == "Nothing on the map is called Kiel–Hamburgzz."


@pytest.mark.parametrize("kept", [{}, {"terminals": range(0, 14, 2)}, {"sources": [0, 9], "demand": {3: 1500, 4: 2}}])
def test_the_map_cuts_off_what_the_audit_says(show, kept):
    graph = nx.MultiGraph(nx.connected_watts_strogatz_graph(14, 2, 0.3, seed=1))
    graph.add_edges_from([(0, 7), (0, 7), (3, 9), (5, 5)])
    matroid = ftb.GraphicMatroid(graph)
    question = {"node_failures": True, "groups": {"duct": list(matroid.ground)[:3]}, **kept}
    found = ftb.audit(matroid, up_to=2, **question)
    page = show(found, matroid, **question)
    effects = page.run(SHOW_EACH)
    assert list(map(named_as_lost, effects)) == [set(map(str, spot.lost)) for spot in found.weak_spots] != []
    for effect, spot in zip(effects, found.weak_spots, strict=True):
        assert spot.demand is None or f"with a demand of {spot.demand:,}:" in effect
    page.press("#question [data-do]")
    assert page.effect.count("link ") == 3


@pytest.mark.parametrize("options", [{}, {"channels": 2}, {"zero_injection": True}, {"line_outages": True}])
def test_the_grid_loses_what_the_audit_says(show, options):
    grid = ftb.read(ROOT / "models/pmu.m", kind="pmu", **options)
    plain = grid if "line_outages" not in options else ftb.read(ROOT / "models/pmu.m", kind="pmu")
    found = ftb.audit(grid, ftb.solve(plain, 0), up_to=2)
    page = show(found, grid)
    assert (page.marks("bus"), page.marks("link"), page.marks("unit")) == (10, 11, len(found.elements))
    assert (
        list(map(named_as_lost, page.run(SHOW_EACH))) == [set(map(str, spot.lost)) for spot in found.weak_spots] != []
    )


def test_with_zero_injection_the_grid_says_only_what_is_known(show):
    grid = ftb.read(ROOT / "models/pmu.m", kind="pmu", zero_injection=True)
    result = ftb.solve(grid, 1)
    page, kinds = show(result, grid), set()
    for lost in [
        *itertools.combinations(result.elements, 1),
        *itertools.combinations(result.elements, 2),
        result.elements[:3],
    ]:
        numbers = " ".join(str(result.elements.index(unit)) for unit in lost)
        page.run(
            "const each = document.querySelector('[data-do=fail]'); each.dataset.units = arguments[0]; each.click()",
            numbers,
        )
        truth, is_open = ftb.explain(grid, result.elements, lost), "cannot work out" in page.effect
        kinds.add((bool(truth), is_open))
        assert is_open or named_as_lost(page.effect) == set(map(str, truth.lost))
        assert is_open == (len(lost) > 2)
    assert {(True, False), (False, False), (False, True)} <= kinds


def test_an_infeasible_page_opens_on_its_worst_failure(show):
    lollipop = ftb.GraphicMatroid(nx.lollipop_graph(3, 2))
    assert show(ftb.solve(lollipop, 1), lollipop).effect == "Failed: link 2–3. Cut off: 2 sites: 3, 4."


def test_labels_stay_text(show):
    graph = ftb.GraphicMatroid({f"{node}!": (node, HOSTILE[at - 1]) for at, node in enumerate(HOSTILE)})
    instance = ftb.Instance(graph, name=HOSTILE[0], groups={HOSTILE[1]: graph.ground[:1]}, notes=(HOSTILE[1],))
    page = show(ftb.solve(instance, 1), instance)
    assert (page.one("h1").text, set(HOSTILE) <= set(page.all("#map text"))) == (HOSTILE[0], True)
    assert f"site {HOSTILE[1]}" in page.click_on_map(HOSTILE[1])
    assert (page.all("img"), len(page.all("script")), page.all("[onclick]")) == ([], 2, [])


def test_names_on_a_crowded_map_do_not_collide(show):
    rng, graph = random.Random(0), nx.path_graph([f"Station number {at}" for at in range(120)])
    coordinates = {node: (rng.random(), rng.random()) for node in graph}
    instance = ftb.Instance(ftb.GraphicMatroid(graph), coordinates=coordinates)
    boxes = show(ftb.audit(instance), instance).boxes("#failures-layer text")
    assert 20 < len(boxes) < 120
    for a, b in itertools.combinations(boxes, 2):
        assert min(min(a[hi], b[hi]) - max(a[lo], b[lo]) for lo, hi in (("left", "right"), ("top", "bottom"))) < 1.5


def test_the_mouse_moves_the_map_and_the_wheel_zooms_it(show):
    page = show(ftb.audit(lattice(4)), lattice(4))
    page.run("document.getElementById('map').scrollIntoView({block: 'center'})")
    whole, (x, y) = page.drawing, page.middle("#map")
    page.mouse("mousePressed", x, y, button="left")
    page.mouse("mouseMoved", x + 60, y + 30, button="left", buttons=1)
    page.mouse("mouseReleased", x + 60, y + 30, button="left")
    page.settle()
    assert [page.drawing[side] - whole[side] for side in ("left", "top")] == about([60, 30])
    assert page.effect.startswith("Nothing has failed")
    page.press("#reset")
    assert page.drawing == about(whole)
    page.mouse("mouseWheel", whole["left"], whole["top"], deltaX=0, deltaY=-100)
    page.settle()
    zoomed = page.drawing
    assert zoomed["width"] > 1.2 * whole["width"]
    assert [zoomed["left"], zoomed["top"]] == about([whole["left"], whole["top"]])


def test_show_brings_the_spot_into_view_and_there_is_a_way_back(show):
    instance = lattice(30)
    found = ftb.audit(instance)
    page = show(found, instance)
    page.run("scrollTo(0, document.body.scrollHeight)")
    page.press("#weak-spots [data-do]")
    assert page.is_on_screen("#map")
    assert all(is_inside(box, page.boxes("#map")[0]) for box in page.boxes("#map .cut, #map .failed"))
    assert found.weak_spots[0].lost[0] in page.all("#map text")
    assert page.marks("link") < 200
    page.press("#back")
    assert page.all(":focus", "each.closest('section').id") == ["weak-spots"]
    page.press("#detour [data-do]")
    assert (page.marks("route"), page.marks("broken")) == (3, 1)


def test_dots_and_names_appear_as_the_reader_zooms_in(show):
    instance = lattice(50)
    page = show(ftb.audit(instance), instance)
    assert (page.marks("link"), page.marks("site"), page.all("#failures-layer text")) == (4900, 0, [])
    for _ in range(4):
        page.press("#zoom-in")
    assert (page.marks("link") < 1000, page.marks("site") > 50, len(page.all("#failures-layer text")) > 50) == (1, 1, 1)


def bar_over_link(page):
    """The length of the one link, as the scale bar gives it."""
    length, unit = page.all(".scale-words")[0].replace(",", "").split(" ", 1)
    link, bar = page.all("#map .link.added, #map .scale", "each.getBBox()")
    return float(length) * math.hypot(link["width"], link["height"]) / bar["width"], unit


@pytest.mark.parametrize(("far", "crs", "length", "unit"), [
    ((1, 60), "OGC:CRS84", 55.6, "km"),
    ((0, 60.001), "OGC:CRS84", 111.2, "m"),
    ((10_000, 8_399_738), "EPSG:3857", 5000, "m"),  # At 60 degrees north, this projection doubles every length.
    ((300, 460), None, 500, "units of the coordinates"),
    ((300, 460), "no such system", 500, "units of the coordinates"),
])  # fmt: skip
def test_the_scale_bar_is_true(far, crs, length, unit, show):
    near = (0, far[1] if crs == "EPSG:3857" else 60)
    instance = ftb.Instance(ftb.GraphicMatroid(nx.path_graph(2)), coordinates={0: near, 1: far}, crs=crs)
    page = show(ftb.audit(instance), instance)
    assert bar_over_link(page) == (pytest.approx(length, rel=0.01), unit)
    page.press("#zoom-in")
    assert bar_over_link(page) == (pytest.approx(length, rel=0.01), unit)


def test_the_scale_follows_from_the_lengths_or_the_names_of_the_coordinates(show, file):
    square = lattice(2)
    pipes = ftb.Instance(
        square.matroid, dict.fromkeys(square.matroid.ground, 40), coordinates=square.coordinates, unit="ft"
    )
    assert show(ftb.audit(pipes), pipes).all(".scale-words") == ["5 ft"]
    nodes = "node [ id 0 Longitude 0 Latitude 60 ] node [ id 1 Longitude 1 Latitude 60 ]"
    zoo = ftb.read(file("zoo.gml", f"graph [ {nodes} edge [ source 0 target 1 ] ]"))
    assert bar_over_link(show(ftb.audit(zoo), zoo)) == (pytest.approx(55.6, rel=0.01), "km")
    sketch = ftb.GraphicMatroid(nx.cycle_graph(3))
    assert show(ftb.audit(sketch), sketch).all(".scale") == []


def test_sites_at_one_place_can_each_be_failed(show):
    instance = ftb.Instance(
        ftb.GraphicMatroid(nx.cycle_graph("abcd")), coordinates={"a": (0, 0), "b": (0, 0), "c": (0, 0), "d": (9, 9)}
    )
    page = show(ftb.audit(instance), instance)
    for name in "abc":
        effect = page.click_on_map(f"site {name}")
    assert effect.startswith("Failed: site a, site b, site c.")


@needs_data
def test_real_streets_have_their_shapes_and_names(show):
    streets = ftb.read(DATA / "gis/piedmont.graphml")
    page = show(ftb.audit(streets), streets)
    bends = sum(outline.count("L") for outline in page.all("#map .link", "each.getAttribute('d')"))
    assert (bends > 3 * page.marks("link"), page.all(".scale-words")) == (True, ["500 m"])
    page.find("Rose Avenue")
    assert "Rose Avenue" in page.all("#map .caption")


@pytest.mark.parametrize("job", ["network", "grid"])
def test_no_two_marks_differ_in_colour_alone(job, show):
    if job == "grid":
        instance, question = ftb.read(ROOT / "models/pmu.m", kind="pmu", channels=2), {"installed": ["7:6"]}
    else:
        instance = ftb.read(ROOT / "models/growth.gml")
        instance = replace(instance, coordinates=dict(list(instance.coordinates.items())[1:]))
        question = {"sources": ["Berlin"], "terminals": ["Kiel"], "installed": instance.matroid.ground[:1]}
    shapes = show(ftb.solve(instance, 0, **question), instance, **question).all(".key svg", SHAPE_OF_SAMPLE)
    assert len(set(shapes)) == len(shapes) == {"network": 9, "grid": 8}[job]


def test_a_long_list_unfolds_and_is_searched_whole(show):
    chain = ftb.GraphicMatroid(nx.path_graph([*range(299), "Köln"]))
    page = show(ftb.audit(chain), chain)

    def shown():
        return [text for text in page.all("#weak-spots tbody tr", "each.offsetHeight && each.textContent") if text]

    assert (len(shown()), page.all("#weak-spots [role=status]")) == (25, ["The first 25 of 299 are shown."])
    page.one("#weak-spots input").send_keys("298-koln")
    assert (len(shown()), page.all("#weak-spots [role=status]")) == (1, ["Matches: 1 of 299."])
    page.one("#weak-spots input").send_keys("\b" * 8)
    page.press("#weak-spots .controls button")
    assert len(shown()) == 299
    assert not any(page.all("main *:not(#map, #map *)", "getComputedStyle(each).overflowY === 'auto'"))


def test_without_scripts_every_list_is_still_whole(show, browser):
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    chain = ftb.GraphicMatroid(nx.path_graph(150))
    page = show(ftb.audit(chain), chain)
    assert all(page.all("#weak-spots tbody tr", "each.offsetHeight"))
    assert ("The map needs scripts" in page.one("#what-if").text, page.one("#map").is_displayed()) == (True, False)


def test_all_that_is_cut_off_is_named_on_request(show):
    chain = ftb.GraphicMatroid(nx.path_graph(101))
    page = show(ftb.audit(chain), chain)
    page.press("[data-do=fail]")
    assert (page.effect.endswith(" and 10 more."), page.all("#effect div p")) == (True, [""])
    page.press("#effect button")
    assert (len(page.all("#effect div p")[0].split(", ")), page.all("#effect button", "each.ariaExpanded")) == (
        50,
        ["true"],
    )
