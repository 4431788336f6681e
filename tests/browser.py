"""`surto app` in a process of its own, and a real Chromium to use it."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

CHROMIUM = os.environ.get("SURTO_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")


@contextmanager
def serving(folder):
    """Gives the address."""
    command = [sys.executable, "-m", "surto", "app", "--port", "0", "--no-browser", "--lang", "en"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu", "--disable-quic"])
