"""The report's size and speed in headless Chromium, with no GPU, beside an earlier release's.

python tests/bench/report.py CLIPS --before rotfeat-0.2.0
"""

import argparse
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright
from timing import medians, timed

EDITS = ["--retarget", "humanoid", "--fps", "30", "--ground"]
PLAYED_MS = 3000

# The second callback comes after the first one's frame has been painted.
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
SEARCH = f"""async query => {{
  const [box, start] = [document.getElementById('filter'), performance.now()];
  box.value = query;
  box.dispatchEvent(new Event('input'));
  await {PAINTED};
  return performance.now() - start;
}}"""
PLAY = """async milliseconds => {
  const [clock, start] = [document.getElementById('clock'), performance.now()];
  let [shown, last] = [0, clock.textContent];
  while (performance.now() - start < milliseconds) {
    await new Promise(requestAnimationFrame);
    shown += clock.textContent !== last;
    last = clock.textContent;
  }
  return 1000 * shown / (performance.now() - start);
}"""


def link_copies(files: list[Path], count: int, folder: Path) -> None:
    folder.mkdir()
    for number in range(count):
        file = files[number % len(files)]
        (folder / f"{number // len(files)}_{file.name}").symlink_to(file.resolve())


def make_page(program: str, arguments: list[str | Path], page: Path) -> float:
    command = [program, "report", *arguments, "-o", page]
    return timed(lambda: subprocess.run(command, check=True, capture_output=True))


def load(page: Page, file: Path) -> None:
    page.goto(file.as_uri())
    page.wait_for_selector("#clips tbody tr")
    page.evaluate(PAINTED)


def seconds_to_open(browser: Browser, file: Path) -> float:
    with browser.new_page(viewport={"width": 1280, "height": 800}) as page:
        return timed(lambda: load(page, file))


def print_searches(page: Page, name: str) -> None:
    """A name as it is typed, the other kinds of term, and all clips again."""
    typed = [name[:letters] for letters in range(1, len(name) + 1)]
    queries = [*typed, "", "fault:flip", "jerk>1000 -mark:drop", ""]
    times = [page.evaluate(SEARCH, query) for query in queries]
    print(
        f"a search, until it is painted: {statistics.median(times):.0f} ms, "
        f"and at the most {max(times):.0f} ms"
    )


def print_playback(page: Page, title: str) -> None:
    """At four times the speed, so that a clip of 30 fps has a new frame for every picture."""
    page.select_option("#speed", label="4×")
    rates = []
    for part in ("#viewport", "#curves"):
        page.locator(part).scroll_into_view_if_needed()
        page.evaluate(PAINTED)
        rates.append(page.evaluate(PLAY, PLAYED_MS))
    print(f"frames a second, {title}: {rates[0]:.0f} in the 3D view, {rates[1]:.0f} at the curves")


def measure(arguments: argparse.Namespace, scratch: Path, browser: Browser) -> None:
    files = sorted(arguments.clips.glob("*.bvh"))
    link_copies(files, arguments.count, scratch / "many")
    programs = [arguments.program, *filter(None, [arguments.before])]
    pages = {program: scratch / f"{number}.html" for number, program in enumerate(programs)}
    made = {program: make_page(program, [scratch / "many"], pages[program]) for program in pages}
    jobs = {name: lambda file=file: seconds_to_open(browser, file) for name, file in pages.items()}
    opened = medians(jobs, arguments.rounds)
    for program, file in pages.items():
        print(
            f"{program}, {arguments.count:,} clips: {file.stat().st_size / 1e6:.2f} MB, "
            f"made in {made[program]:.1f} s, opens in {opened[program]:.2f} s"
        )
    if arguments.before:
        print(f"opening takes {opened[arguments.program] / opened[arguments.before]:.2f} as long")

    page = browser.new_page(viewport={"width": 1280, "height": 800})
    load(page, pages[arguments.program])
    print_searches(page, f"1_{files[0].stem}")
    print_playback(page, f"{arguments.count:,} clips")
    make_page(arguments.program, [arguments.clips, *EDITS], scratch / "edited.html")
    load(page, scratch / "edited.html")
    print_playback(page, "source and result")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path, help="a folder of humanoid BVH files")
    parser.add_argument("--program", default="rotfeat", help="the binary to measure")
    parser.add_argument("--before", metavar="PROGRAM", help="an earlier binary to compare with")
    parser.add_argument("--count", type=int, default=2500, help="clips in the large page")
    parser.add_argument("--rounds", type=int, default=3, help="times that each page is opened")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        measure(arguments, Path(scratch), browser)


if __name__ == "__main__":
    main()
