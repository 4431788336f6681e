"""Each model twice: as Surto's text, and as a function that the peers can trace or call."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import surto


@dataclass(frozen=True)
class Workload:
    text: str
    rates: Callable  # of the time, the state, the drawn parameters, and a module that has `cos`
    start: list[float]
    ranges: dict[str, tuple[float, float]]
    times: np.ndarray
    watched: str  # the compartment whose error is measured
    place: int  # its place in `start`
    runs: int
    is_stiff: bool = False
    array_rates: Callable | None = None  # for the peers that are faster on whole arrays

    def draws(self) -> np.ndarray:
        low, high = np.transpose(list(self.ranges.values()))
        return np.random.default_rng(0).uniform(low, high, (self.runs, len(low)))


def seir(_t, y, p, _m):
    (s, e, i, _r), (beta, sigma, gamma) = y, p
    infection = beta * s * i / 1e6
    return [-infection, infection - sigma * e, sigma * e - gamma * i, gamma * i]


FLOWS = "E -> I : sigma * E\nI -> R : gamma * I\nbeta = 0.5\nsigma = 0.2\ngamma = 0.1\n"
FIRST = "N = 1e6\nS(0) = N - 10\nI(0) = 10\n"
SEIR = Workload(
    f"S -> E : beta * S * I / N\n{FLOWS}{FIRST}",
    seir,
    [1e6 - 10, 0, 10, 0],
    {"beta": (0.3, 1), "sigma": (0.1, 0.5), "gamma": (0.1, 0.25)},
    np.linspace(0, 100, 26),
    "I",
    2,
    10_240,
)


def seasonal(t, y, p, m):
    (s, e, i, r), (beta, sigma, gamma) = y, p
    infection = beta * (1 + 0.2 * m.cos(2 * np.pi / 365 * t)) * s * i / 1e6
    return [r / 400 - infection, infection - sigma * e, sigma * e - gamma * i, gamma * i - r / 400]


def stiff(_t, y, p, _m):
    (s, e, i, _r, v), (beta, sigma, gamma) = y, p
    infection = beta * s * v / 1e6
    return [-infection, infection - sigma * e, sigma * e - gamma * i, gamma * i, 1e4 * (i - v)]


def cycles(_t, y, p, _m):
    (s_w, i_w, z_w, y_w, s_m, i_m, z_m, s_u, i_u, z_u, y_u), (b_u, v_u) = y, p
    forest, visitors, city = (
        BITES * 0.4 * 1.5 * s_w * y_w,
        BITES * 0.25 * 1.5 * s_m * y_w,
        0.4 * b_u / (1 - AWAY) * s_u * y_u,
    )
    return [
        0.0048 - forest - 0.0048 * s_w,
        forest - 3.0048 * i_w,
        3 * i_w - 0.0048 * z_w,
        (0.2 * BITES * i_w + 0.4 * BITES * i_m) * (1 - y_w) - 0.46 * y_w,
        0.02 * s_u - visitors - 1.0012 * s_m,
        visitors - 5.0012 * i_m,
        0.02 * z_u + 4 * i_m - 1.0012 * z_m,
        0.0012 - city - 0.0212 * s_u + s_m,
        city - 4.0012 * i_u + i_m,
        z_m + 4 * i_u - 0.0212 * z_u,
        0.25 * b_u / (1 - AWAY) * i_u * (1 - y_u) - v_u * y_u,
    ]


AWAY = 0.02 / 1.0212
BITES = 6 / (0.5 + AWAY)
CYCLES = (Path(surto.__file__).parent / "library/studies/yellow-fever-cycles/model.surto").read_text("utf-8")
AGES = 16
CONTACTS = np.round(0.3 + 3 * np.exp(-abs(np.subtract.outer(*[np.arange(AGES)] * 2)) / 1.5), 3)


def ages(_t, y, p, _m):
    (s, e, i), (beta, sigma, gamma) = (y[k * AGES : (k + 1) * AGES] for k in range(3)), p
    total = getattr(_m, "sum", sum)
    new = [
        beta * s[a] * total([c / 1e5 * each for c, each in zip(CONTACTS[a].tolist(), i, strict=True)])
        for a in range(AGES)
    ]
    return [
        *(-each for each in new),
        *(new[a] - sigma * e[a] for a in range(AGES)),
        *(sigma * e[a] - gamma * i[a] for a in range(AGES)),
        *(gamma * each for each in i),
    ]


def ages_as_arrays(_t, y, p, m):
    (s, e, i, _r), (beta, sigma, gamma) = y.reshape(4, AGES), p
    new = beta * s * m.dot(CONTACTS / 1e5, i)
    return m.concatenate([-new, new - sigma * e, sigma * e - gamma * i, gamma * i])


AGED = f"""
group age: {", ".join(f"a{each}" for each in range(AGES))}
C[age, age'] = {CONTACTS.tolist()}
S[age] -> E[age] : beta * S[age] * sum(C[age, age'] * I[age'] / 1e5)
E[age] -> I[age] : sigma * E[age]
I[age] -> R[age] : gamma * I[age]
beta = 0.05
sigma = 0.2
gamma = 0.1
S[age](0) = 1e5
I[a5](0) = 10
"""
_CYCLES_START = surto.simulate(surto.Model.parse(CYCLES), [0]).to_frame().iloc[0, 1:].tolist()

WORKLOADS = {
    "seir": SEIR,
    "cycles": Workload(
        CYCLES,
        cycles,
        _CYCLES_START,
        {"b_u": (4, 8), "v_u": (0.7, 1.2)},
        np.linspace(0, 120, 41),
        "i_u",
        8,
        2048,
    ),
    "seasonal": replace(
        SEIR,
        text=f"S -> E : beta * (1 + 0.2 * cos(2 * pi / 365 * t)) * S * I / N\n"
        f"R -> S : R / 400\n{FLOWS}{FIRST}",
        rates=seasonal,
        times=np.linspace(0, 1825, 61),
        runs=2048,
    ),
    "ages": replace(
        SEIR,
        text=AGED,
        rates=ages,
        array_rates=ages_as_arrays,
        start=[1e5] * AGES + [10.0 * (place == AGES + 5) for place in range(3 * AGES)],
        ranges=SEIR.ranges | {"beta": (0.025, 0.08)},
        watched="I[a8]",
        place=2 * AGES + 8,
        runs=1024,
    ),
    # The virus in the air follows the cases within seconds.
    "stiff": replace(
        SEIR,
        text=f"S -> E : beta * S * V / N\n-> V : 1e4 * I\nV -> : 1e4 * V\n{FLOWS}{FIRST}",
        rates=stiff,
        start=[*SEIR.start, 0],
        runs=1024,
        is_stiff=True,
    ),
    "single": replace(SEIR, runs=1),
}
