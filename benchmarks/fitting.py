"""The coverage of 95% intervals, and the time of a fit.

python benchmarks/fitting.py [OUTBREAKS]
"""

import sys
import time
import warnings

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

import surto

# Boys in bed in an English boarding school, from 22 January 1978 (British Medical Journal, 4 March 1978).
IN_BED = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]
FREE = {"beta": (0.05, 5), "gamma": (0.02, 2)}


def speed() -> None:
    model = surto.Model.load("sir").with_values({"N0": 763, "I0": 1})
    data = pd.DataFrame({"t": range(1, 15), "in_bed": IN_BED})
    for uncertainty in ("profile", "profile", "posterior", "posterior"):
        start = time.perf_counter()
        fit = surto.fit(
            model, data, observe={"in_bed": "I"}, free=FREE, likelihood="poisson", uncertainty=uncertainty
        )
        print(
            f"{uncertainty}: {time.perf_counter() - start:.2f} s",
            *(note for note in fit.notes if "draws" in note),
        )


def outbreak(random: np.random.Generator) -> tuple[dict[str, float], float, pd.DataFrame]:
    """The true values, the population, and the mean cases of 25 periods, by SciPy."""
    gamma, r0, people = random.uniform(0.1, 0.5), random.uniform(1.5, 4), 10 ** random.uniform(3, 5)
    times = np.linspace(0, 2 * np.log(people / 10) / (gamma * (r0 - 1)), 26)

    def rates(_t: float, y: np.ndarray) -> list[float]:
        new = r0 * gamma * y[0] * y[1] / people
        return [-new, new - gamma * y[1]]

    left = solve_ivp(rates, (0, times[-1]), [people - 10, 10], "DOP853", times, rtol=1e-11, atol=1e-9).y[0]
    truth = {"beta": r0 * gamma, "gamma": gamma, "r0": r0}
    return truth, people, pd.DataFrame({"t": times[1:], "cases": -np.diff(left)})


def coverage(likelihood: str, count: int) -> None:
    random, covered = np.random.default_rng(0), []
    for _outbreak in range(count):
        truth, people, data = outbreak(random)
        size = random.uniform(4, 20)
        means = data["cases"] if likelihood == "poisson" else random.gamma(size, data["cases"] / size)
        model = surto.Model.load("sir").with_values({"N0": people, "I0": 10})
        fit = surto.fit(
            model,
            data.assign(cases=random.poisson(means)),
            observe={"cases": "infection"},
            free=FREE,
            likelihood=likelihood,
        )
        ends, frame = fit.intervals, fit.to_frame()
        inside = {name: ends["lower"][name] <= value <= ends["upper"][name] for name, value in truth.items()}
        covered.append(
            inside | {"curve": data["cases"].between(frame["mean_lower"], frame["mean_upper"]).mean()}
        )
    print(likelihood, (100 * pd.DataFrame(covered).mean()).round(1).to_dict())


if __name__ == "__main__":
    warnings.simplefilter("ignore", surto.SurtoWarning)
    speed()
    for name in ("poisson", "negative-binomial"):
        coverage(name, int(sys.argv[1]) if sys.argv[1:] else 500)
