"""How soon the app is usable, and how fast a slider on SEIR redraws. Needs the `test` extra and Chromium."""

import runpy
import statistics
import tempfile
import time
from pathlib import Path

BROWSER = runpy.run_path(str(Path(__file__).parent.parent / "tests/browser.py"))

# From the slider's event until the frame after the new curves and R0 are drawn.
MOVE = """(value) => new Promise((done) => {
  const [slider, began] = [document.querySelector("input[type=range]"), performance.now()];
  const painted = () => requestAnimationFrame(() => setTimeout(() => done(performance.now() - began)));
  new MutationObserver(painted).observe(document.querySelector(".r0"), { childList: true });
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
})"""

with BROWSER["chromium"]() as browser, tempfile.TemporaryDirectory() as folder:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    began = time.perf_counter()
    with BROWSER["serving"](folder) as address:
        page.goto(address)
        page.get_by_role("button", name="Use this model").click()
        page.wait_for_selector("textarea")
        print(f"A model in the editor: {time.perf_counter() - began:.1f} s after the command")
        page.get_by_role("link", name="Explore this model").click()
        page.wait_for_selector(".r0:has-text('2.5')")
        print(f"Its curves and sliders: {time.perf_counter() - began:.1f} s")
        time.sleep(3)  # the editor's algebra may still be running
        times = [page.evaluate(MOVE, 0.3 + 0.01 * step) for step in range(60)]
        print(f"A slider redraws in {statistics.median(times):.0f} ms, and at worst {max(times):.0f} ms")
