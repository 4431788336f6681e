"""Time and memory, beyond those of starting, at a usual size and at ten times that. Each is a new process."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import surto


def chain(size, _folder):
    text = "k = 2\nX0(0) = 1000\n" + "".join(f"X{n} -> X{n + 1} : k * X{n}\n" for n in range(size - 1))
    return lambda: surto.simulate(surto.Model.parse(text), range(11), atol=1e-6)


def places(size, _folder):
    return lambda: surto.simulate(
        surto.Model.parse(f"extends: seir\ngroup place: 1..{size}\nstratify: place"), range(366)
    )


def rows(size, folder):
    days = np.datetime64("2020-01-01") + np.arange(500)
    with (path := folder / "cases.csv").open("w") as file:
        file.write("date,town,cases\n")
        for town in range(size // 500):
            file.writelines(
                f"{day},town {town},{20 + (town + place) % 9}\n" for place, day in enumerate(days)
            )
    return lambda: surto.estimate_rt(path, by="town", si_mean=5, si_sd=2)


def runs(size, _folder):
    return lambda: surto.simulate("seir", range(0, 101, 4), {"beta": np.linspace(0.3, 1, size)})


JOBS = {"chain": (chain, 200), "places": (places, 27), "rows": (rows, 500_000), "runs": (runs, 100_000)}

if len(sys.argv) > 1:
    surto.simulate("sir", [1])
    surto.estimate_rt([9] * 20, si_mean=3, si_sd=1)
    with tempfile.TemporaryDirectory() as folder:
        work = JOBS[sys.argv[1]][0](int(sys.argv[2]), Path(folder))
        began, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        work()
        megabytes = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024
        print(*sys.argv[1:], f"{time.perf_counter() - began:.2f} s, {megabytes:.0f} MB")
else:
    for name, (_job, size) in JOBS.items():
        for each in (size, 10 * size):
            subprocess.check_call([sys.executable, __file__, name, str(each)])
