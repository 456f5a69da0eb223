"""The report, in a real browser."""

import itertools
import os
import random
import shutil

import networkx as nx
import pytest

import ftb_opt as ftb
from tests.data import ROOT

HOSTILE = ["<img src=x onerror=alert(1)>", "</script><script>alert(2)</script>", '" onclick="alert(3)', "&amp;", "<!--"]


@pytest.fixture(scope="module")
def browser():
    binary, driver = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    if not (binary and driver):
        pytest.skip("chromium and chromedriver are not on the PATH")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = binary
    flags = ["headless", "disable-gpu", "disable-background-networking", "disable-component-update", "no-first-run"]
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # Chromium has no sandbox for root.
    for flag in [*flags, "window-size=1000,1400", *["no-sandbox"] * is_root]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chromium:
        yield chromium


class Page:
    def __init__(self, browser, path):
        self.browser = browser
        browser.get(path.as_uri())

    def one(self, selector):
        return self.browser.find_element("css selector", selector)

    def all(self, selector, value="each.textContent"):
        program = f"return [...document.querySelectorAll(arguments[0])].map(each => {value})"
        return self.browser.execute_script(program, selector)

    def click_on_map(self, name):
        """With the pointer, on the middle of the link or site of this name."""
        from selenium.webdriver import ActionChains

        target = self.browser.find_elements("css selector", "#map [role]")[self.all("#map [role] > title").index(name)]
        ActionChains(self.browser).move_to_element(target).click().perform()
        return self.one("#effect").text

    @property
    def cut_off(self):
        return self.all("#map .site.cut > title")


@pytest.fixture
def show(browser, tmp_path):
    def open_report(answer, instance, **question):
        ftb.write_report(answer, tmp_path / "plan.html", instance, **question)
        return Page(browser, tmp_path / "plan.html")

    yield open_report
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []  # A script's error or a blocked request would be there.


def test_a_plan_and_the_clicks_on_its_map(show):
    network = ftb.read(ROOT / "models/growth.gml", new_links="all", metric="great-circle")
    page = show(ftb.solve(network, 1), network)
    text = page.one("main").text
    for part in ("Optimal at k = 1: cost 256.654 km", "Proven", "keep every node connected after any 1 failure"):
        assert part in text
    assert page.all("td")[:2] == ["Kiel–Rostock", "130.007 km"]
    assert [len(page.all(f"#map .{role}")) for role in ("installed", "added")] == [12, 2]
    assert page.click_on_map("Hamburg") == "Failed: site Hamburg. Cut off: 3 sites: Kiel, Rostock, Schwerin."
    assert page.cut_off == ["Kiel", "Rostock", "Schwerin"]
    assert page.click_on_map("Hamburg") == "Nothing has failed. Nothing is cut off."
    assert page.click_on_map("Kiel–Rostock") == "Failed: Kiel–Rostock. Nothing is cut off."
    assert page.click_on_map("Kiel–Hamburg").endswith("Cut off: 1 site: Kiel.")
    page.one("#mend").click()
    assert page.cut_off == []


@pytest.mark.parametrize("terminals", [None, range(0, 14, 2)])
def test_the_map_cuts_off_what_the_audit_says(show, terminals):
    graph = nx.MultiGraph(nx.connected_watts_strogatz_graph(14, 2, 0.3, seed=1))
    graph.add_edges_from([(0, 7), (0, 7), (3, 9), (5, 5)])
    matroid = ftb.GraphicMatroid(graph)
    question = {"node_failures": True, "terminals": terminals, "groups": {"duct": list(matroid.ground)[:3]}}
    found = ftb.audit(matroid, up_to=2, **question)
    page = show(found, matroid, **question)
    program = """return [...document.querySelectorAll("[data-spot]")].map(button => (button.click(),
        [...document.querySelectorAll("#map .site.cut")].map(site => +site.dataset.site)))"""
    shown = [{matroid.nodes[at] for at in sites} for sites in page.browser.execute_script(program)]
    assert shown == [set(spot.lost) for spot in found.weak_spots] != []
    page.one("#mend").click()
    page.one("[data-set]").click()
    assert len(page.all("#map .failed")) == 3
    assert len(page.all("#map .hole")) == 14


def test_labels_stay_text(show):
    graph = ftb.GraphicMatroid({f"{node}!": (node, HOSTILE[at - 1]) for at, node in enumerate(HOSTILE)})
    instance = ftb.Instance(graph, name=HOSTILE[0], groups={HOSTILE[1]: graph.ground[:1]}, notes=(HOSTILE[1],))
    page = show(ftb.solve(instance, 1), instance)
    assert (page.all("img"), len(page.all("script")), page.all("[onclick]")) == ([], 2, [])
    assert (page.one("h1").text, sorted(page.all(".site > title"))) == (HOSTILE[0], sorted(HOSTILE))
    assert f"site {HOSTILE[1]}" in page.click_on_map(HOSTILE[1])


def test_names_on_a_crowded_map_do_not_collide(show):
    rng, graph = random.Random(0), nx.path_graph([f"Station number {at}" for at in range(120)])
    instance = ftb.Instance(
        ftb.GraphicMatroid(graph), coordinates={node: (rng.random(), rng.random()) for node in graph}
    )
    page = show(ftb.audit(instance), instance)
    boxes = page.all("#map text", "each.getBoundingClientRect()")
    assert 20 < len(boxes) < 120
    for a, b in itertools.combinations(boxes, 2):
        assert min(min(a[hi], b[hi]) - max(a[lo], b[lo]) for lo, hi in (("left", "right"), ("top", "bottom"))) < 1


def test_other_jobs_and_answers_without_a_set(show):
    crew = ftb.read(ROOT / "models/shift.csv")
    page = show(ftb.solve(crew, 1), crew)
    assert {"190 EUR", "Cem, Dora", "in reserve"} <= set(page.all("td"))
    assert page.all("#map") == []
    assert "no set does the job" in show(ftb.solve(crew, 5), crew).one("main").text
    assert "stopped before it had a set" in show(ftb.solve(crew, 1, time_limit=0), crew).one("main").text
    today = ftb.read(ROOT / "models/growth.gml")
    assert show(ftb.solve(today, 1), today).click_on_map("Kiel–Hamburg").endswith("1 site: Kiel.")


@pytest.mark.parametrize(
    "keywords, fault", [({"weights": None}, "its set costs"), ({"terminals": ["Kiel"]}, "losing link")]
)
def test_the_answer_to_another_question_is_refused(keywords, fault, tmp_path):
    network = ftb.read(ROOT / "models/growth.gml", new_links="all", metric="great-circle")
    result = ftb.solve(network, 1, **keywords)
    assert result.unit == ("" if "weights" in keywords else "km")
    with pytest.raises(ftb.InputError, match=f"not one of this question, since {fault}"):
        ftb.write_report(result, tmp_path / "plan.html", network)
    ftb.write_report(result, tmp_path / "plan.html", network, **keywords)
    ftb.write_result(result, tmp_path / "plan.xlsx", network.matroid)
