"""The report of each kind of job on paper, on a phone, with a keyboard alone, in the dark, and under axe-core."""

import base64
import io
import re
import unicodedata

import networkx as nx
import pytest

import ftb_opt as ftb
from tests.data import ROOT
from tests.reports.browsing import Page, about, is_inside

AXE = ROOT / "node_modules/axe-core/axe.min.js"
PAPERS = {"A4": (8.27, 11.69), "Letter": (8.5, 11)}  # In inches.
MARGIN = 14 / 25.4 * 72  # In points. The style sheet asks for 15 mm.
TAB, DOWN, RIGHT = "\ue004", "\ue015", "\ue014"

STEP_THROUGH = """const seen = new Set();
for (let step = 0; step < 200; step++) {
    document.getElementById("map").dispatchEvent(new KeyboardEvent("keydown", {key: "n"}));
    seen.add(document.getElementById("pointed").textContent);
}
return [...seen];"""


def network():
    """A tall ladder with a tail, a source and demand. Its list of weak spots is folded on a screen."""
    graph = nx.relabel_nodes(nx.grid_2d_graph(2, 9), lambda node: f"{('West', 'East')[node[0]]}{node[1]}")
    graph.add_edge("East8", "Lighthouse")
    coordinates = {node: (3.0 * node.startswith("East"), float(node[4:])) for node in graph if node != "Lighthouse"}
    matroid = ftb.GraphicMatroid(graph)
    weights = {link: 1000.25 * (at + 1) for at, link in enumerate(matroid.ground)}
    fields = {"sources": ("West0",), "demand": dict.fromkeys(graph, 1200), "unit": "EUR", "name": "Ladder"}
    return ftb.Instance(matroid, weights, coordinates=coordinates | {"Lighthouse": (6.0, 9.0)}, **fields)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, models = tmp_path_factory.mktemp("pages"), ROOT / "models"
    questions = {
        "network": (network(), 1, {"best_effort": True}),
        "grid": (ftb.read(models / "pmu.m", kind="pmu"), 1, {}),
        "code": (ftb.read(models / "stripe.csv", field=256), 2, {}),
        "rota": (ftb.read(models / "ward.csv"), 1, {}),
    }
    for job, (instance, k, question) in questions.items():
        keywords = {"certificate": folder / f"{job}.proof", **question}
        ftb.write_report(ftb.solve(instance, k, **keywords), folder / f"{job}.html", instance, **keywords)
    water = ftb.read(models / "water.geojson")
    ftb.write_report(ftb.harden(water, [0, 200000, 800000]), folder / "budgets.html", water)
    ftb.write_report(ftb.solve(water, 5), folder / "infeasible.html", water)
    return folder


every_job = pytest.mark.parametrize("job", ["network", "grid", "code", "rota"])


def as_phone(browser):
    metrics = {"width": 390, "height": 844, "deviceScaleFactor": 2, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 5})


def in_the_dark(browser, media=""):
    features = [{"name": "prefers-color-scheme", "value": "dark"}]
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": media, "features": features})


def squeezed(text):
    return "".join(unicodedata.normalize("NFKC", text).split())


def printed(browser, paper):
    """The text of each sheet, less what starts in its margins or beyond."""
    from pypdf import PdfReader

    width, height = PAPERS[paper]
    pdf = browser.execute_cdp_cmd("Page.printToPDF", {"paperWidth": width, "paperHeight": height})["data"]
    sheets = []
    for sheet in PdfReader(io.BytesIO(base64.b64decode(pdf))).pages:
        pieces = []

        def keep(text, page_matrix, text_matrix, *_, pieces=pieces):
            x = text_matrix[4] * page_matrix[0] + text_matrix[5] * page_matrix[2] + page_matrix[4]
            y = text_matrix[4] * page_matrix[1] + text_matrix[5] * page_matrix[3] + page_matrix[5]
            if MARGIN < x < 72 * width - MARGIN and MARGIN < y < 72 * height - MARGIN:
                pieces.append(text)

        sheet.extract_text(visitor_text=keep)
        sheets.append(squeezed("".join(pieces)))
    return sheets


@every_job
@pytest.mark.parametrize("paper", PAPERS)
def test_paper_has_the_whole_map_and_every_list(job, paper, browser, files):
    page = Page(browser, files / f"{job}.html")
    outermost = {"network": ["West0", "East0", "West8", "Lighthouse"], "grid": list(map(str, range(1, 11)))}.get(job)
    if outermost:
        page.find(outermost[0])
    page.one(".listing input").send_keys("nothing matches this")
    sheets = printed(browser, paper)
    text = "".join(sheets)
    for items in page.report.lists.values():
        cells = [cell for item in items for cell in ([item] if isinstance(item, str) else item)]
        assert [cell for cell in cells if squeezed(cell) not in text] == []
    assert (squeezed(page.report.lead) in sheets[0], "Search" in text, "Show" in text) == (True, False, False)
    if outermost:
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        assert set(outermost) <= set(page.all("#paper text"))
        assert all(is_inside(box, page.boxes("#paper")[0]) for box in page.boxes("#paper path"))
        (sheet,) = [sheet for sheet in sheets if "Nothinghasfailed" in sheet]
        assert all(squeezed(name) in sheet for name in page.all("#paper text"))


def test_the_network_has_a_list_that_a_screen_folds(browser, files):
    assert len(Page(browser, files / "network.html").all("tr.away")) > 100


@every_job
def test_on_a_phone_nothing_is_wider_than_the_screen_and_fingers_do_all(job, browser, files):
    as_phone(browser)
    page = Page(browser, files / f"{job}.html")
    assert page.run("return [innerWidth, document.documentElement.scrollWidth]") == [390, 390]
    assert min(filter(None, page.all("button, input", "each.offsetHeight"))) >= 40
    page.tap("nav a[href='#weak-spots']")
    assert page.is_on_screen("#weak-spots h2")
    page.tap("#weak-spots input")
    page.keys("losing no such thing")
    assert page.all("#weak-spots [role=status]")[0].startswith("Matches: 0 of")
    page.keys("\b" * 20)
    if job in ("network", "grid"):
        move_the_map_with_fingers(page)


def move_the_map_with_fingers(page):
    page.tap("#weak-spots [data-do]")
    assert (page.is_on_screen("#map"), page.is_on_screen("#effect"), page.marks("cut") > 0) == (True, True, True)
    page.tap("#mend")
    page.tap("#reset")
    page.run("document.getElementById('map').scrollIntoView({block: 'center'})")
    whole, (x, y), scrolled = page.drawing, page.middle("#map"), page.run("return scrollY")
    page.touch(*([(x + step, y - 2 * step)] for step in (0, 10, 20)))
    assert [page.drawing[side] - whole[side] for side in ("left", "top")] == about([20, -40])
    page.touch(*([(x - gap, y), (x + gap, y)] for gap in (40, 50, 60)))
    assert page.drawing["width"] == about(1.5 * whole["width"])
    assert (page.effect.startswith("Nothing has failed"), page.run("return scrollY")) == (True, scrolled)
    name = "unit 3" if page.marks("unit") else "site West4"
    x, y = page.find(name)
    page.touch([(x + 3, y - 3)])
    assert page.effect.startswith(f"Failed: {name}.")


def tab_to(page, selector):
    for _ in range(45):
        page.keys(TAB)
        if page.all(f"{selector}:focus-visible"):
            return
    pytest.fail(f"the Tab key does not reach {selector}")


@every_job
def test_the_keyboard_alone_does_all(job, browser, files):
    page = Page(browser, files / f"{job}.html")
    assert sum(page.all("main *", "each.tabIndex >= 0 && each.offsetHeight > 0")) <= 30
    if job in ("network", "grid"):
        work_the_map_with_keys(page)
    tab_to(page, "#weak-spots input")
    assert page.all(":focus", "getComputedStyle(each).outlineStyle") == ["solid"]
    page.keys("losing")
    assert page.all("#weak-spots [role=status]")[0].startswith("Matches: ")
    if job in ("network", "grid"):
        page.keys(TAB, DOWN)
        assert page.all(":focus", "each.closest('tr').sectionRowIndex") == [1]
        page.keys(" ")
        assert (page.all(":focus", "each.id"), page.is_on_screen("#map"), page.marks("cut") > 0) == (["map"], 1, 1)
        page.keys(TAB, "\n")
        assert page.all(":focus", "each.closest('tr').sectionRowIndex") == [1]


def work_the_map_with_keys(page):
    tab_to(page, "#map")
    whole, scrolled = page.drawing, page.run("return scrollY")
    page.keys(RIGHT, DOWN)
    assert [page.drawing[side] - whole[side] for side in ("left", "top")] == about([-40, -40])
    page.keys("0+")
    assert page.drawing["width"] == about(1.6 * whole["width"])
    page.keys("-")
    assert len(page.run(STEP_THROUGH)) == (28 if page.marks("unit") else 19 + 19)
    while not (name := page.one("#pointed").text).startswith(("link", "unit")):
        page.keys("p")
    page.keys(" ")
    assert (page.effect.startswith(f"Failed: {name}."), page.run("return scrollY")) == (True, scrolled)
    page.keys("\n")
    assert page.effect.startswith("Nothing has failed")


def brightness(colour):
    """Relative luminance, as WCAG defines it."""
    shares = [int(part) / 255 for part in re.findall(r"\d+", colour)[:3]]
    red, green, blue = (each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


@every_job
def test_a_dark_screen_has_light_words_and_marks_and_paper_stays_light(job, browser, files):
    in_the_dark(browser)
    page = Page(browser, files / f"{job}.html")
    grounds = page.all("body, .answer, button, input, pre", "getComputedStyle(each).backgroundColor")
    lightest = max(map(brightness, grounds))
    words = page.all("main p, h1, h2, td, a, button, small", "getComputedStyle(each).color")
    words += page.all("#map text", "getComputedStyle(each).fill")
    marks = page.all(".answer", "getComputedStyle(each).borderLeftColor")
    marks += page.all("#map .link, .key .cut, .key .failed", "getComputedStyle(each).stroke")
    marks += page.all("#map :is(.site, .bus, .unit, .source)", "getComputedStyle(each).fill")
    assert lightest < 0.05
    for colours, contrast in ((words, 4.5), (marks, 3)):
        assert (min(map(brightness, colours)) + 0.05) / (lightest + 0.05) >= contrast
    in_the_dark(browser, "print")
    assert page.all("body", "getComputedStyle(each).backgroundColor") == ["rgb(255, 255, 255)"]


@pytest.mark.skipif(not AXE.exists(), reason="axe-core is not installed; `npm install` gets it")
@pytest.mark.parametrize("job", ["network", "grid", "code", "rota", "budgets", "infeasible"])
@pytest.mark.parametrize("is_dark_phone", [False, True])
def test_axe_finds_no_fault(job, is_dark_phone, browser, files):
    if is_dark_phone:
        as_phone(browser)
        in_the_dark(browser)
    page = Page(browser, files / f"{job}.html")
    page.run("document.querySelector('[data-do=fail]')?.click()")
    page.run(AXE.read_text(encoding="utf-8"))
    found = browser.execute_async_script("axe.run({rules: {'target-size': {enabled: true}}}).then(arguments[0])")
    assert [(fault["id"], fault["impact"], fault["nodes"][0]["html"]) for fault in found["violations"]] == []
    assert "color-contrast" in [rule["id"] for rule in found["passes"]]
