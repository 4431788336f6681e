"""10,240 SEIR runs on one core, beside a loop over SciPy's odeint: `python benchmarks/seir.py`.

Each solver gets the loosest tolerance at which its worst error, over the peak of I, is under 1e-6.
"""

import time

import numpy as np
from scipy.integrate import odeint

import surto

MODEL = """
beta = 0.5
sigma = 0.2
gamma = 0.1
N = 1e6
S -> E : beta * S * I / N
E -> I : sigma * E
I -> R : gamma * I
S(0) = N - 10
I(0) = 10
"""
RUNS = 10_240
TIMES = np.linspace(0, 100, 26)
RANGES = {"beta": (0.3, 1), "sigma": (0.1, 0.5), "gamma": (0.1, 0.25)}


def rates(y, _t, beta, sigma, gamma):
    s, e, i, _r = y
    infection = beta * s * i / 1e6
    return -infection, infection - sigma * e, sigma * e - gamma * i, gamma * i


def timed(work, repeats=1):
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return result, float(np.median(seconds))


def main():
    rng = np.random.default_rng(0)
    draws = {name: rng.uniform(*bounds, RUNS) for name, bounds in RANGES.items()}
    model, simulate = surto.Model.parse(MODEL), surto.simulate

    def by_surto(tolerance):
        return simulate(model, TIMES, draws, rtol=tolerance, atol=tolerance, threads=1)["I"]

    def by_odeint(tolerance):
        start, options = (1e6 - 10, 0, 10, 0), {"rtol": tolerance, "atol": tolerance}
        return np.array(
            [odeint(rates, start, TIMES, each, **options)[:, 2] for each in zip(*draws.values(), strict=True)]
        )

    print(f"first compile and run of SEIR: {timed(lambda: simulate(model, TIMES))[1]:.3f} s")
    models = [surto.Model.load(name) for name in surto.list_library().query("kind == 'model'")["name"]]
    slowest = max(timed(lambda each=each: simulate(each, TIMES))[1] for each in models)
    print(f"slowest of the library's models: {slowest:.3f} s")

    exact = by_odeint(1e-12)
    costs = []
    for name, solve, repeats in (("surto", by_surto, 21), ("odeint", by_odeint, 1)):
        for tolerance in (1e-6, 3e-7, 1e-7, 3e-8, 1e-8, 3e-9, 1e-9):
            curves, seconds = timed(lambda solve=solve, tolerance=tolerance: solve(tolerance), repeats)
            error = (np.abs(curves - exact).max(axis=1) / exact.max(axis=1)).max()
            if error < 1e-6:
                break
        costs.append(seconds / RUNS * 1e6)
        print(f"{name}: {costs[-1]:.2f} µs a run, at tolerance {tolerance:g}, with error {error:.1e}")
    print(f"surto is {costs[1] / costs[0]:.0f} times faster")
    _result, seconds = timed(lambda: simulate(model, TIMES, draws, threads=1), 21)
    print(f"surto with its default tolerances: {seconds / RUNS * 1e6:.2f} µs a run")


if __name__ == "__main__":
    main()
