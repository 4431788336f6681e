import os
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import surto

ROOT = Path(__file__).parent.parent

SIR = """
beta = 0.5
gamma = 0.2
N = S + I + R
infection: S -> I : beta * S * I / N
I -> R : gamma * I
S(0) = 9990
I(0) = 10
"""


def model_of(text):
    """A model whose lines may be parted by `; `."""
    with quietly():
        return surto.Model.parse(text.replace("; ", "\n"))


def reference(name):
    """A file that may not be shipped with the project. CI insists that it is there."""
    path = ROOT.parent / "shared" / "reference" / name
    if not path.exists():
        missing(f"the reference file {name} is not beside this checkout")
    return path


def missing(reason):
    (pytest.fail if os.environ.get("SURTO_REQUIRE_REFERENCE") else pytest.skip)(reason)


@contextmanager
def quietly():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", surto.SurtoWarning)
        yield


def scipy_run(rates, start, times, method="DOP853", atol=1e-30):
    """An independent solution, by state and then time."""
    times = np.asarray(times, dtype=float)
    solved = solve_ivp(rates, (0, times[-1]), start, t_eval=times, method=method, rtol=1e-12, atol=atol)
    assert solved.success
    return solved.y
