"""Give each solver the loosest tolerance at which its worst error is under 1e-6 of the peak, and time it."""

import sys
import time
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from solvers import SOLVERS, by_odeint
from workloads import SEIR, WORKLOADS

import surto

TOLERANCES = [10 ** (-half / 2) for half in range(8, 26)]
CHECKED = 256  # runs whose error is measured, and that a solver is timed on if it has no batches


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def least_seconds(works):
    """They take turns, so that a shared machine's slow spells fall on all alike."""
    least = [float("inf")] * len(works)
    for _round in range(5):
        for place, work in enumerate(works):
            seconds = []
            while sum(seconds) < 0.15:
                seconds.append(timed(work)[1])
            least[place] = min(least[place], *seconds)
    return least


def tuned(make, work, exact, count):
    """The solver, its tolerance, its error, and the extra seconds of its first call."""
    draws, compiling = work.draws()[:count], None
    for tolerance in TOLERANCES:
        solve, making = timed(lambda tolerance=tolerance: make(work, tolerance))
        curves, first = timed(lambda solve=solve: solve(draws))
        if compiling is None:
            compiling = making + max(0, first - timed(lambda solve=solve: solve(draws))[1])
        error = (abs(curves[:CHECKED] - exact[:count]).max(axis=1) / exact[:count].max(axis=1)).max()
        if error < 1e-6:
            break
    return solve, tolerance, error, compiling


def compare(name, work):
    exact, rows, works = by_odeint(work, 1e-13)(work.draws()[:CHECKED]), [], []
    for solver, makers in SOLVERS.items():
        count = (
            CHECKED
            if solver in ("odeint", "libRoadRunner") or (work.is_stiff and solver != "Surto")
            else work.runs
        )
        draws = work.draws()[
            : 16 if work.is_stiff and solver == "heyoka" else count
        ]  # it has no stiff method
        for make in makers:
            solve, *rest = tuned(make, work, exact, len(draws))
            rows.append((solver, len(draws), rest))
            works.append(partial(solve, draws))
    found = list(zip(rows, least_seconds(works), strict=True))
    for solver in SOLVERS:
        best = min((seconds / runs * 1e6, *rest) for (each, runs, rest), seconds in found if each == solver)
        print("| {} | {} | {:,.2f} | {:.0e} | {:.1e} | {:.2f} |".format(name, solver, *best), flush=True)


def compare_fits():
    """Least squares for three parameters, to the same optimum. A peer has SciPy's optimiser and 8 starts."""
    work = replace(SEIR, runs=1)
    data = np.random.default_rng(1).poisson(by_odeint(work, 1e-13)(work.draws())[0])
    model, bounds = surto.Model.parse(work.text), np.transpose(list(work.ranges.values()))
    frame, starts = (
        pd.DataFrame({"t": work.times, "ill": data}),
        np.random.default_rng(2).uniform(*bounds, (8, 3)),
    )
    options = {"likelihood": "least-squares", "uncertainty": "none", "threads": 1}

    def by_scipy(solve):
        found = (
            least_squares(lambda p: solve(p[None])[0] - data, start, bounds=bounds, diff_step=1e-6)
            for start in starts
        )
        return min(2 * each.cost for each in found)

    fits = {name: partial(by_scipy, makers[0](work, 1e-9)) for name, makers in SOLVERS.items()}
    fits["Surto"] = lambda: surto.fit(model, frame, observe={"ill": "I"}, free=work.ranges, **options).sse
    for (name, fit), seconds in zip(fits.items(), least_seconds(list(fits.values())), strict=True):
        print(f"| fit | {name} | {seconds * 1e6:,.0f} | | sum of squares {fit():.7g} | |")


if __name__ == "__main__":
    print("| Workload | Solver | µs each | Tolerance | Error | Compiling, s |\n|---|---|---|---|---|---|")
    for name in sys.argv[1:] or [*WORKLOADS, "fit"]:
        compare_fits() if name == "fit" else compare(name, WORKLOADS[name])
