"""Each of the library's models on one core, beside a loop over SciPy's odeint on the exported rates.

Each solver gets the loosest tolerance at which its worst error in I, over the peak, is under 1e-6.
"""

import timeit
from functools import partial

import numpy as np
from scipy.integrate import odeint

import surto

TIMES = np.linspace(0, 100, 26)
SCALES = np.random.default_rng(0).uniform(0.6, 2, 10_240)  # of the first parameter
CHECKED = 64


def microseconds(solvers, exact):
    tuned = []
    for solve in solvers:
        tolerances = (10 ** (-half / 2) for half in range(8, 24))
        good = (
            each
            for each in tolerances
            if (abs(solve(each)[:CHECKED] - exact).max(axis=1) < 1e-6 * exact.max(axis=1)).all()
        )
        tuned.append((solve, next(good)))
    rounds = [
        [min(timeit.repeat(partial(solve, tolerance), number=1, repeat=2)) for solve, tolerance in tuned]
        for _round in range(5)
    ]
    return np.min(rounds, axis=0) * 1e6 / [len(SCALES), CHECKED]


def compare(name):
    model = surto.Model.load(name)
    key, value = next(iter(model.parameters.items()))
    start = surto.simulate(model, [0]).to_frame().iloc[0, 1:].to_numpy()
    spaces = [{} for _run in range(CHECKED)]
    for space, scale in zip(spaces, SCALES, strict=False):
        exec(surto.export(model.with_values({key: value * scale}), "python").partition("\ntimes =")[0], space)

    def by_surto(tolerance):
        return surto.simulate(model, TIMES, {key: value * SCALES}, rtol=tolerance, atol=tolerance, threads=1)[
            "I"
        ]

    def by_odeint(tolerance):
        runs = [
            odeint(space["rates"], start, TIMES, tfirst=True, rtol=tolerance, atol=tolerance)
            for space in spaces
        ]
        return np.array(runs)[..., model.compartments.index("I")]

    ours, theirs = microseconds([by_surto, by_odeint], by_odeint(1e-13))
    print(f"{name:16} {ours:5.2f} µs, odeint {theirs:6.0f} µs: {theirs / ours:.0f} times")


for each in surto.list_library().query("kind == 'model'")["name"]:
    compare(each)
