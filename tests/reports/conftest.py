import pytest

import ftb_opt as ftb
from benchmarks.browser import chromium
from tests.reports.browsing import Page
from tests.reports.reading import Report


@pytest.fixture
def report(tmp_path):
    def write(answer, instance, **keywords):
        ftb.write_report(answer, tmp_path / "plan.html", instance, **keywords)
        return Report(tmp_path / "plan.html")

    return write


@pytest.fixture(scope="package")
def shared_browser():
    if not (started := chromium()):
        pytest.skip("chromium and chromedriver are not on the PATH")
    with started:
        yield started


@pytest.fixture
def browser(shared_browser):
    yield shared_browser
    requests = shared_browser.execute_script("return performance.getEntriesByType('resource')")
    shared_browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    shared_browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": False})
    shared_browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "", "features": []})
    shared_browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
    assert (requests, shared_browser.get_log("browser")) == ([], [])  # A script's error would be in the log.


@pytest.fixture
def show(browser, tmp_path):
    def open_report(answer, instance, **keywords):
        ftb.write_report(answer, tmp_path / "plan.html", instance, **keywords)
        return Page(browser, tmp_path / "plan.html")

    return open_report
