"""Weighs a map's first view from `noiseapp serve`, and times its drawing in Chromium with a CPU four times slower.

Run it with the project's Python: .venv/bin/python benchmarks/street_map.py [--blocks 300]
It measures Curitiba, if the samples are beside the checkout, or with `--blocks` a made-up city of that many a side.
It exits with 1 if a first view reaches 300 KB.
"""

import argparse
import os
import resource
import shutil
import statistics
import sys
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Browser, CDPSession, Page, sync_playwright
from processes import ROOT, machine
from servers import free_port, installation, started

MOST_BYTES = 300_000
CURITIBA = (-25.431, -49.2715)
#: For each screen: its width and density, and the size of the largest map that any page gives it.
SCREENS = {"phone": (360, 3, [330, 384]), "desktop": (1280, 1, [600, 544])}
ZOOMS = (None, 11, 13, 15, 16, 17, 19)
OF_THE_MAP = ("/static/leaflet/", "/static/js/map", "/static/css/map", "/map/")

# The resident's form loads all of a map's files. Its map is put aside, and opened at the size and zoom to measure.
PUT_ASIDE = """document.addEventListener("readystatechange", () => {
  (window.element = document.querySelector(".map")).remove();
}, { once: true })"""
OPEN = """async ([centre, zoom, [width, height]]) => {
  const { drawMap } = await import("/static/js/map/base.js");
  Object.assign(element.style, { width: `${width}px`, height: `${height}px` });
  document.body.prepend(element);
  window.map = drawMap(element);
  if (zoom) map.setView(centre, zoom, { animate: false });
}"""
# Reading a pixel makes the browser paint, which it would otherwise put off.
REDRAW = """async () => {
  const [times, copy] = [[], document.createElement("canvas").getContext("2d")];
  for (let turn = 0; turn < 7; turn++) {
    await new Promise(requestAnimationFrame);
    const started = performance.now();
    map.panBy([turn % 2 ? -4 : 4, 0], { animate: false });
    const placed = performance.now();
    copy.drawImage(element.querySelector("canvas"), 0, 0, 1, 1);
    copy.getImageData(0, 0, 1, 1);
    times.push([placed - started, performance.now() - started]);
  }
  return times;
}"""


def timed(name: str, work: Callable[[], Any]) -> None:
    began = time.process_time()
    work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10
    print(f"{name}: {time.process_time() - began:.0f} s of CPU, {peak:.0f} MiB at the peak so far", flush=True)


def load(blocks: int | None) -> tuple[float, float]:
    """Load a city, and return its centre."""
    import street_map_city as city

    from noiseapp.registers.streets import loading
    from noiseapp.registers.streets.records import FileKind
    from noiseapp.registers.zoning.services import import_map

    law = {"name": "Lei", "valid_from": date(2020, 1, 1), "by": None}
    if blocks:
        timed("streets and buildings", lambda: loading.install(FileKind.OSM, city.features(blocks)))
        timed("addresses", lambda: loading.install(FileKind.CNEFE, city.addresses(blocks)))
        import_map(city.zoning(blocks), attribute="code", **law)
        return city.CENTRE
    samples = Path(ROOT.parent, "shared", "samples")
    loading.load_file(samples / "streets/curitiba-centre.osm.pbf")
    import_map((samples / "zoning/curitiba-zoning-utm22s.geojson").read_bytes(), attribute="SG_ZONA", **law)
    return CURITIBA


def weight(page: Page, view: list[Any]) -> int:
    """Open a view on a cold cache, and return the bytes that the map caused, with their headers."""
    requests: list[Any] = []
    page.on("requestfinished", lambda request: requests.append(request))
    page.add_init_script(PUT_ASIDE)
    page.goto("/")
    page.evaluate(OPEN, view)
    page.wait_for_selector(".map[aria-busy=false]", timeout=120_000)
    sizes = [each.sizes() for each in requests if urlsplit(each.url).path.startswith(OF_THE_MAP)]
    return sum(each["responseBodySize"] + each["responseHeadersSize"] for each in sizes)


def cpu_of_a_redraw(page: Page, tools: CDPSession) -> float:
    """The milliseconds of the page's own thread, which other work on the machine does not lengthen."""

    def used() -> float:
        metrics = tools.send("Performance.getMetrics")["metrics"]
        return next(each["value"] for each in metrics if each["name"] == "TaskDuration")

    tools.send("Performance.enable", {"timeDomain": "threadTicks"})
    before, redraws = used(), len(page.evaluate(REDRAW))
    return 1000 * (used() - before) / redraws


def measure(browser: Browser, address: str, centre: tuple[float, float]) -> int:
    """Print each view's figures, and return the bytes of the heaviest."""
    heaviest = 0
    print("screen   zoom   first view   a redraw: script, with painting     its CPU, not slowed")
    for screen, (width, density, size) in SCREENS.items():
        for zoom in ZOOMS:
            options = {"viewport": {"width": width, "height": 800}, "device_scale_factor": density}
            with browser.new_context(base_url=address, **options) as context:
                page = context.new_page()
                sent = weight(page, [centre, zoom, size])
                tools = context.new_cdp_session(page)
                cpu = cpu_of_a_redraw(page, tools)
                tools.send("Emulation.setCPUThrottlingRate", {"rate": 4})
                script, whole = map(statistics.median, zip(*page.evaluate(REDRAW), strict=True))
                times = f"{script:14.0f} ms {whole:9.0f} ms {cpu:18.0f} ms"
                print(f"{screen:8} {zoom or 'town':>4} {sent / 1000:9.0f} KB {times}", flush=True)
                heaviest = max(heaviest, sent)
    return heaviest


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int)
    blocks, port = parser.parse_args().blocks, free_port()
    print(machine())
    with installation(postgresql=False):
        centre = load(blocks)
        server = started(sys.executable, "-m", "noiseapp", "serve", "--port", port, ready="Serving at")
        with server, sync_playwright() as playwright:
            chromium = playwright.chromium.launch(executable_path=shutil.which(os.environ.get("CHROMIUM", "chromium")))
            heaviest = measure(chromium, f"http://127.0.0.1:{port}", centre)
    sys.exit(heaviest >= MOST_BYTES)
