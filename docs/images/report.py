"""Takes the picture of the report: python docs/images/report.py"""

import shutil
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

HERE = Path(__file__).resolve().parent
EDITS = ["--retarget", "humanoid", "--fps", "30", "--ground"]

with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
    file = Path(scratch, "report.html")
    command = ["rotfeat", "report", "assets/", *EDITS, "-o", str(file)]
    subprocess.run(command, cwd=HERE.parents[1], check=True)
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    browser = playwright.chromium.launch(executable_path=path)
    page = browser.new_page(viewport={"width": 1360, "height": 720})
    page.goto(f"{file.as_uri()}#clip=tumble&frame=0")
    page.click("#drop")
    page.goto(f"{file.as_uri()}#clip=cartwheel&frame=22&range=0-9")
    page.click("#drop")
    page.click("#reset-view")
    page.hover("#viewport")
    page.mouse.wheel(0, 100)
    page.mouse.move(0, 0)
    page.screenshot(path=HERE / "report.png")
