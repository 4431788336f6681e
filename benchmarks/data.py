"""Rt for 5,570 places over 1,000 days, and a line list of 5 million rows: `python benchmarks/data.py`.

It writes simulated files of 2 GB in all to a temporary folder, and times each job in a new process.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

JOB = """
import resource, sys, time
began = time.perf_counter()
import surto
{work}
seconds, memory = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(f"{{result:,.0f}} {what}, {{seconds:.1f}} s, {{memory / 1024:.0f}} MB")
"""
RT = "result = len(surto.estimate_rt(sys.argv[1], by='place', si_mean=5, si_sd=2).to_frame())"
LIST = "result = surto.read_cases(sys.argv[1], per='week').total"


def write_places(path, random):
    days = pd.date_range("2020-03-01", periods=1000).strftime("%Y-%m-%d")
    with path.open("w") as file:
        file.write("place,date,cases\n")
        for place in range(5570):
            wave = np.exp(random.normal(1, 1.5) + 1.5 * np.sin(np.arange(1000) / 40 + random.uniform(0, 6)))
            file.writelines(
                f"town {place},{day},{count}\n" for day, count in zip(days, random.poisson(wave), strict=True)
            )


def write_line_list(path, random):
    """As wide as SINAN's dengue file: 120 columns."""
    days = pd.date_range("2024-01-01", periods=366).strftime("%d/%m/%Y").tolist()
    others = ";".join(["2", "", "355030", "1", ""] * 23)
    with path.open("w", encoding="cp1252") as file:
        file.write(
            "NU_NOTIFIC;DT_NOTIFIC;DT_SIN_PRI;CS_SEXO;MUNICIPIO;"
            + ";".join(f"CS_{n}" for n in range(115))
            + "\n"
        )
        for first in range(0, 5_000_000, 100_000):
            onsets = enumerate(random.integers(360, size=100_000).tolist(), start=first)
            file.writelines(
                f"{number};{days[day + 3]};{days[day]};F;São Paulo;{others}\n" for number, day in onsets
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        for write, work, what in ((write_places, RT, "windows"), (write_line_list, LIST, "cases")):
            write(path, np.random.default_rng(0))
            print(f"{path.stat().st_size / 1e6:.0f} MB of CSV", end=": ", flush=True)
            subprocess.run(
                [sys.executable, "-W", "ignore", "-c", JOB.format(work=work, what=what), path], check=True
            )
