"""A report in a real browser, worked with its mouse, fingers and keys."""

import pytest

from tests.reports.reading import Report

_SETTLED = """const done = arguments[0], sheet = document.getElementById("sheet");
const wait = () => (sheet?.style.transform ? setTimeout(wait, 10) : done());
requestAnimationFrame(wait);"""

_FIND = """const form = document.forms.find;
form[0].value = arguments[0];
form.dispatchEvent(new Event("input"));
form.requestSubmit();"""


class Page:
    def __init__(self, browser, path):
        self.browser, self.report = browser, Report(path)
        browser.get(path.as_uri())

    def run(self, program, *arguments):
        return self.browser.execute_script(program, *arguments)

    def one(self, selector):
        return self.browser.find_element("css selector", selector)

    def all(self, selector, value="each.textContent"):
        return self.run(f"return [...document.querySelectorAll(arguments[0])].map(each => {value})", selector)

    def boxes(self, selector):
        return self.all(selector, "each.getBoundingClientRect()")

    def middle(self, selector):
        box = self.boxes(selector)[0]
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def settle(self):
        """A map that has moved is drawn anew after a pause."""
        self.browser.execute_async_script(_SETTLED)

    def press(self, button):
        self.one(button).click()
        self.settle()

    def keys(self, *keys):
        from selenium.webdriver import ActionChains

        ActionChains(self.browser, duration=0).send_keys(*keys).perform()
        self.settle()

    def mouse(self, kind, x, y, **details):
        self.browser.execute_cdp_cmd("Input.dispatchMouseEvent", {"type": kind, "x": x, "y": y, **details})

    def click(self, x, y):
        for kind in ("mousePressed", "mouseReleased"):
            self.mouse(kind, x, y, button="left", clickCount=1)

    def touch(self, *moments):
        """Each moment has the place of every finger."""
        for kind, fingers in [("touchStart", moments[0]), *(("touchMove", each) for each in moments[1:])]:
            points = [{"x": x, "y": y, "id": at} for at, (x, y) in enumerate(fingers)]
            self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        self.settle()

    def tap(self, selector):
        self.run("document.querySelector(arguments[0]).scrollIntoView({block: 'center'})", selector)
        self.touch([self.middle(selector)])

    def find(self, name):
        """Where the thing of this name is on the screen, once it has been searched for."""
        self.run(_FIND, name)
        self.settle()
        return self.middle(".ring")

    def click_on_map(self, name):
        self.click(*self.find(name))
        return self.effect

    @property
    def effect(self):
        return self.all("#effect p")[0]

    @property
    def drawing(self):
        """The box around all links that are drawn."""
        boxes = self.boxes("#network-layer .link")
        left, top = (min(box[side] for box in boxes) for side in ("left", "top"))
        right, bottom = (max(box[side] for box in boxes) for side in ("right", "bottom"))
        return {"left": left, "top": top, "right": right, "bottom": bottom, "width": right - left}

    def marks(self, kind):
        """How many of this class are drawn."""
        return sum(outline.count("M") for outline in self.all(f"#map path.{kind}", "each.getAttribute('d')"))

    def is_on_screen(self, selector):
        width, height = self.run("return [innerWidth, innerHeight]")
        return is_inside(self.boxes(selector)[0], {"left": 0, "top": 0, "right": width, "bottom": height})


def is_inside(box, frame):
    starts = all(box[side] >= frame[side] - 1 for side in ("left", "top"))
    return starts and all(box[side] <= frame[side] + 1 for side in ("right", "bottom"))


def about(value):
    return pytest.approx(value, abs=2)
