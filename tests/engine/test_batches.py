import pickle

import matplotlib
import numpy as np
import pandas as pd
import pytest
from helpers import SIR

import surto
from surto import Model, simulate
from surto.engine import Settings, run_batch

TIMES = np.linspace(0, 60, 13)
RICH = """
beta = 0.5
start = 20
wave = exp(0.2 * sin(t * beta)) * steps(1, start: 0.6) * (1 + (abs(t - start) < 1))
force = beta^1.1 * wave * I / (S + I + R)
cases: S -> I : force * S
I -> R : 0.2 * I
S(0) = 1e6 * log(2 + beta)
I(0) = 3
"""
CHAIN = "R -> X0 : R\n" + "".join(f"X{k} -> X{k + 1} : beta * X{k}\n" for k in range(90))


@pytest.mark.parametrize("options", [{}, {"method": "rk4", "step": 0.25}])
@pytest.mark.parametrize(
    "text", [RICH, RICH + CHAIN[: CHAIN.index("X12 ->")], RICH + CHAIN], ids=["small", "middling", "large"]
)
def test_a_run_is_the_same_bits_alone_or_in_any_batch(text, options):
    model, rng = Model.parse(text), np.random.default_rng(0)
    values = {"beta": rng.uniform(0.1, 2, 75), "start": rng.uniform(0, 70, 75)}
    one, two = (simulate(model, TIMES, values, threads=threads, **options) for threads in (1, 2))
    few = simulate(model, TIMES, {name: row[:-6:-1] for name, row in values.items()}, **options)
    for name in ("S", "I", "cases", "force"):
        assert np.array_equal(one[name], two[name])
        assert np.array_equal(one[name][:-6:-1], few[name])
        for run in (0, 17, 74):
            alone = simulate(model, TIMES, {key: float(row[run]) for key, row in values.items()}, **options)
            assert np.array_equal(one[name][run], alone[name])


def test_a_value_in_the_file_or_given_is_the_same_bits():
    assert np.array_equal(
        simulate(Model.parse(RICH), TIMES)["I"],
        simulate(Model.parse(RICH), TIMES, {"beta": [1, 0.5]})["I"][1],
    )


def test_whole_number_times_from_the_layers_above():
    batch = run_batch(Model.parse("-> X : 2 * t"), np.arange(9)[::4], {}, Settings())
    assert batch.series("X")[:, 0] == pytest.approx([0, 16, 64])


def test_shapes_and_frames():
    model = Model.parse(SIR)
    one, many = simulate(model, TIMES), simulate(model, TIMES, pd.DataFrame({"beta": [0.3, 0.5]}))
    assert one["I"].shape == (13,)
    assert many["I"].shape == many["N"].shape == (2, 13)
    assert simulate(model, TIMES, {"beta": [0.3]})["I"].shape == (1, 13)
    assert list(one.to_frame()) == ["t", "S", "I", "R", "infection"]
    frame = pickle.loads(pickle.dumps(many)).to_frame()
    assert frame[frame["run"] == 1].drop(columns="run").reset_index(drop=True).equals(one.to_frame())
    assert "<table" in one._repr_html_()
    assert "2 runs" in repr(many)
    with pytest.raises(KeyError, match="Did you mean `infection`"):
        one["infections"]


def test_plots_have_units():
    matplotlib.use("Agg")
    axes = simulate("sir", TIMES, {"beta": [0.3, 0.4, 0.5]}).plot()
    assert axes.get_xlabel() == "Time (days)"
    assert np.array_equal(axes.lines[0].get_ydata(), simulate("sir", TIMES, {"beta": 0.4})["S"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"times": 100}, "list of times"),
        ({"times": []}, "list of times"),
        ({"times": [0, 5, 3]}, "3 follows 5"),
        ({"times": [-1, 1]}, "not negative"),
        ({"times": [0, np.inf]}, "finite"),
        ({"times": pd.date_range("2020", periods=3)}, "plain numbers"),
        ({"parameters": {"bet": 1}}, "Did you mean `beta`"),
        ({"parameters": {"beta": [1, 2], "gamma": [1, 2, 3]}}, "one length"),
        ({"parameters": {"beta": [[1]]}}, "flat array"),
        ({"method": "rk5"}, "Unknown method"),
        ({"method": "rk4"}, "needs a step"),
        ({"method": "rk4", "step": 0}, "above zero"),
        ({"method": "rk4", "step": 1e-12}, "billion steps"),
        ({"step": 0.1}, "fixed-step methods"),
        ({"rtol": 0}, "rtol"),
        ({"atol": -1}, "atol"),
        ({"threads": 0}, "threads"),
        ({"times": np.arange(1e5), "parameters": {"beta": np.ones(10**5)}}, "GB of memory"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(surto.SurtoError, match=message):
        simulate("sir", **({"times": TIMES} | arguments))
