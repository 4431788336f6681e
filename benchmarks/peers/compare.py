"""Give each solver the loosest tolerance at which its worst error is under 1e-6 of the peak, and time it."""

import statistics
import sys
import time
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from solvers import SOLVERS, by_odeint, by_surto
from workloads import SEIR, WORKLOADS

import surto

TOLERANCES = [10 ** (-half / 2) for half in range(8, 26)]
CHECKED = 256  # runs whose error is measured, and that a solver is timed on if it has no batches


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def median_seconds(work):
    seconds = []
    while len(seconds) < 3 or sum(seconds) < 1:
        seconds.append(timed(work)[1])
    return statistics.median(seconds)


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
    exact = by_odeint(work, 1e-13)(work.draws()[:CHECKED])
    for solver, makers in SOLVERS.items():
        is_slow = solver in ("odeint", "libRoadRunner") or (work.is_stiff and solver != "Surto")
        count = (32 if work.is_stiff and solver == "heyoka" else CHECKED) if is_slow else work.runs
        draws, found = work.draws()[:count], []
        for make in makers:
            solve, *rest = tuned(make, work, exact, count)
            found.append(
                (median_seconds(lambda solve=solve, draws=draws: solve(draws)) / len(draws) * 1e6, *rest)
            )
        print(
            "| {} | {} | {:,.2f} | {:.0e} | {:.1e} | {:.2f} |".format(name, solver, *min(found)), flush=True
        )


def compare_fits():
    """Least squares for three parameters, to the same optimum. A peer has SciPy's optimiser and 8 starts."""
    work = replace(SEIR, runs=1)
    exact = by_odeint(work, 1e-13)(work.draws())
    data = np.random.default_rng(1).poisson(exact[0])
    model, bounds = surto.Model.parse(work.text), np.transpose(list(work.ranges.values()))
    frame = pd.DataFrame({"t": work.times, "ill": data})

    def by_fit():
        return surto.fit(
            model,
            frame,
            observe={"ill": "I"},
            free=work.ranges,
            likelihood="least-squares",
            uncertainty="none",
            threads=1,
        ).sse

    first = timed(by_fit)[1]
    seconds = median_seconds(by_fit)
    print(f"| fit | Surto | {seconds * 1e6:,.0f} | | sum of squares {by_fit():.7g} | {first - seconds:.2f} |")
    starts = np.random.default_rng(2).uniform(*bounds, (8, 3))
    for solver, (make, *_others) in SOLVERS.items():
        if make is by_surto:
            continue
        solve, making = timed(lambda make=make: make(work, 1e-9))
        making += timed(lambda solve=solve: solve(work.draws()))[1]

        def fit(solve=solve):
            return min(
                2
                * least_squares(lambda p: solve(p[None])[0] - data, start, bounds=bounds, diff_step=1e-6).cost
                for start in starts
            )

        print(
            f"| fit | {solver} | {median_seconds(fit) * 1e6:,.0f} | 1e-09 | "
            f"sum of squares {fit():.7g} | {making:.2f} |"
        )


if __name__ == "__main__":
    print("| Workload | Solver | µs each | Tolerance | Error | Compiling, s |\n|---|---|---|---|---|---|")
    for name in sys.argv[1:] or [*WORKLOADS, "fit"]:
        compare_fits() if name == "fit" else compare(name, WORKLOADS[name])
