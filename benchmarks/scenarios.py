"""Exact stochastic SIR beside rebop, on one core, and scenarios by draws.

pip install rebop
python benchmarks/scenarios.py
"""

import time
import timeit
import warnings

import numpy as np
import pandas as pd

import surto


def stochastic(people: int, runs: int) -> None:
    import rebop

    peer = rebop.Gillespie()
    peer.add_reaction(0.5 / people, ["S", "I"], ["I", "I"])
    peer.add_reaction(0.2, ["I"], ["R"])
    model = surto.Model.load("sir").with_values({"beta": 0.5, "gamma": 0.2, "N0": people, "I0": 10})

    def ours() -> float:
        return surto.simulate(model, range(0, 251, 10), method="exact", runs=runs, threads=1)["R"][
            :, -1
        ].mean()

    def theirs() -> float:
        # The compiled call itself, without the xarray that `run` wraps it in.
        peer.gillespie.set_init({"S": people - 10, "I": 10})
        return np.mean(
            [peer.gillespie.run(250, 25, params={}, seed=seed)[1]["R"][-1] for seed in range(runs)]
        )

    for name, solve in (("Surto", ours), ("rebop", theirs)):
        size, seconds = solve(), min(timeit.repeat(solve, number=1, repeat=3))
        print(
            f"{name}: {people} people, {runs} runs: {1e6 * seconds / runs:.0f} µs a run, mean size {size:.0f}"
        )


def scenarios() -> None:
    model = surto.Model.load("seir")
    means = surto.simulate(model, range(7, 85, 7))["onset"]
    data = pd.DataFrame({"t": range(7, 85, 7), "cases": np.random.default_rng(0).poisson(means)})
    fit = surto.fit(model, data, observe={"cases": "onset"}, free={"beta": (0.1, 2), "I0": (1, 100)})
    lines = {
        f"{day}-{doses}": f"from {day}: S -> V : {doses} up to 6e5"
        for day in (20, 40, 60, 80)
        for doses in range(2000, 10_001, 2000)
    }
    for turn in ("first call", "again"):
        start = time.perf_counter()
        surto.scenarios(fit, lines, until=365, draws=1000)
        print(f"20 campaigns by 1,000 draws, {turn}: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore", surto.SurtoWarning)
    scenarios()
    for size, count in ((1000, 10_000), (100_000, 160), (1_000_000, 1)):
        stochastic(size, count)
