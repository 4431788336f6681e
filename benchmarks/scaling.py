"""Threads, long searches, whole commands, and a fit for each place.

python benchmarks/scaling.py [ses_sp_dengue_2022_semanas.xlsx]
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import surto

DENGUE = """
time: week
R0 = 1.5
N = 10000
I0 = 1
S -> E : R0 / (7 days) * S * I / N
cases: E -> I : E / (10 days)
I -> R : I / (7 days)
S(0) = N
I(0) = I0
"""


def measured(*arguments: object) -> tuple[float, float]:
    """The seconds and the peak megabytes of a command."""
    began = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "surto", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _pid, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def threads(model: surto.Model) -> float:
    def seconds(count: int) -> float:
        began = time.perf_counter()
        surto.simulate(model, range(0, 53, 2), {"R0": np.linspace(1, 4, 100_000)}, threads=count)
        return time.perf_counter() - began

    one, two = np.min([(seconds(1), seconds(2)) for _turn in range(15)], axis=0)
    return one / two


with tempfile.TemporaryDirectory() as folder:
    (model := Path(folder, "dengue.surto")).write_text(DENGUE)
    for line in (["--help"], ["simulate", model, "--until", 52]):
        print(f"surto {line[0]}: {statistics.median(measured(*line)[0] for _turn in range(9)):.2f} s")
    (data := Path(folder, "cases.csv")).write_text(
        "t,cases\n" + "".join(f"{t},{t * (26 - t)}\n" for t in range(1, 26))
    )
    for draws in (10**5, 10**6, 10**7):
        found = measured(
            "search",
            model,
            data,
            "--observe",
            "cases=cases",
            "--draw",
            "R0=1:4",
            "--draw",
            "I0=1:50",
            "--draws",
            draws,
        )
        print("a search of {:,} draws: {:.1f} s, {:.0f} MB".format(draws, *found))
    for path in sys.argv[1:]:
        free = ["--free", "R0=0.5:8", "--free", "N=10:1e6", "--free", "I0=0.001:1000"]
        found = measured("fit-each", model, path, "--by", "munic", "--observe", "cases=cases", *free)
        print("a fit for each place: {:.0f} s, {:.0f} MB".format(*found))
    print(f"two threads: {threads(surto.Model.load(model)):.2f} times one")
