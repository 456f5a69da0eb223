"""A headless Chromium, for the benchmark of the report and for its tests."""

import os
import shutil
from typing import Any

_FLAGS = ["headless", "disable-gpu", "disable-background-networking", "disable-component-update", "no-first-run"]


def chromium() -> Any:
    """None unless chromium and chromedriver are on the PATH. It is a context manager."""
    binary, driver = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    if not (binary and driver):
        return None
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = binary
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # Chromium has no sandbox for root.
    for flag in [*_FLAGS, "window-size=1000,1000", "disable-smooth-scrolling", *["no-sandbox"] * is_root]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(driver))
