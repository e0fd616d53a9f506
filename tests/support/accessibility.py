"""What is wrong with a page. SCREENSHOTS=folder also saves a picture of it."""

import os
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]}


def faults(page, name, width):
    page.wait_for_load_state("networkidle" if page.locator(".map").count() else "load")
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}-{width}.png"), full_page=True)
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    # A button that sticks to the screen's edge covers whatever is being scrolled past.
    page.evaluate("document.querySelectorAll('.confirming').forEach(each => each.style.position = 'static')")
    found = [
        f"{name}: {violation['id']} at {violation['nodes'][0]['target']}"
        for violation in Axe().run(page, options=WCAG).response["violations"]
    ]
    if page.evaluate("document.documentElement.scrollWidth") > width:
        found.append(f"{name}: scrolls sideways")
    return found
