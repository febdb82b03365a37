"""What output/map.html costs to write and to use, on synthetic farms that are made with SQL.

python -m tests.benchmarks.bench_map [--quick]

The browser's figures are CPU time on the page's main thread, in Chromium without a GPU at 1280 x 720.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import measure
from tests.browser import chromium
from tests.dagster_project.outputs.map.programmes import landscape

WRITE = """
import pathlib, sys, time
import jinja2, pandas, pyarrow, shapely  # a run has loaded these already
started = time.process_time()
from dagster_project.outputs.map import write_map
write_map(*map(pathlib.Path, sys.argv[1:]))
print(time.process_time() - started)
"""
FRAMES = 30
NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def use(page):
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def spent():
        return {each["name"]: each["value"] for each in session.send("Performance.getMetrics")["metrics"]}["ThreadTime"]

    def report(name, action, times=1, rest_ms=600):
        before = spent()
        action()
        page.wait_for_timeout(rest_ms)
        page.evaluate(NEXT_FRAME)
        print(f"    {name:<34}{1000 * (spent() - before) / times:7.0f} ms", flush=True)

    def drag():
        for step in range(FRAMES):
            page.mouse.move(800 + 4 * step, 300)
            page.evaluate(NEXT_FRAME)

    report("open", lambda: (page.reload(), page.wait_for_selector("main[aria-busy=false]")))
    for zoom in (1, 4, 16):
        page.mouse.move(796, 300)
        page.mouse.down()
        report(f"a frame of dragging, zoomed {zoom}x", drag, FRAMES, rest_ms=0)
        page.mouse.up()
        page.focus("#map")
        page.keyboard.press("+")
        page.wait_for_timeout(600)
        report(f"zoom to {4 * zoom}x and redraw", lambda: page.keyboard.press("+"))
    page.keyboard.press("0")
    page.wait_for_timeout(600)
    report("colour by change", lambda: page.select_option("#measure", "change"))
    report("first search", lambda: page.fill("#search", "P12"))
    report("find and open a farm", lambda: page.fill("#search", "F00000107"))


def main():
    sizes = (400, 5_000, 100_000) if "--quick" in sys.argv else (400, 50_000, 10_000_000)
    with tempfile.TemporaryDirectory() as scratch:
        for farms in sizes:
            warehouse = landscape(Path(scratch, f"{farms}.duckdb"), farms, corners=20 * (farms <= 50_000))
            written = measure("-c", WRITE, warehouse, page := warehouse.with_suffix(".html"))
            print(
                f"{farms:,} farms: written in {float(written.output):.1f} s of CPU and {written.peak_mb:,.0f} MB, "
                f"as {page.stat().st_size / 1e6:.1f} MB",
                flush=True,
            )
            if farms > sizes[0] and shutil.which("chromium"):
                with chromium() as visit:
                    use(visit(page.as_uri()))


if __name__ == "__main__":
    main()
