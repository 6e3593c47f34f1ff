"""Driving a report in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

# The report's own policy lets no other script run, so this page around it does the driving.
_AROUND = """<iframe src="report.html" width="1000" height="3000" onload="start(this.contentDocument)">
</iframe><pre></pre><script>
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
async function drive(page) { BODY }
async function start(page) {
  document.querySelector("pre").textContent = JSON.stringify(await drive(page).catch(String));
}</script>"""


def drive(folder, body):
    """What the JavaScript `body` returns, given `page`: the document of the folder's report.html."""
    if not (browser := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("Chromium is not installed")
    (folder / "driver.html").write_text(_AROUND.replace("BODY", body))
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
    flags += " disable-component-update allow-file-access-from-files virtual-time-budget=8000 dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={folder / 'profile'}"]
    page = subprocess.run(
        [*command, (folder / "driver.html").as_uri()], capture_output=True, text=True, timeout=120
    )
    return json.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", page.stdout)[1]))
