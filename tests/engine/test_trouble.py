"""Stiff runs, failures, negative values and interruption."""

import _thread
import math
import signal
import threading

import numpy as np
import pytest
from helpers import SIR, quietly, scipy_run
from numpy.testing import assert_allclose

import surto
from surto import Model, simulate


def test_robertsons_problem_is_found_stiff():
    model = Model.parse("A -> B : 0.04 * A\nB -> A : 1e4 * B * C\nmade: B -> C : 3e7 * B^2\nA(0) = 1")
    run = simulate(model, [0, 40, 1e11])
    assert "stiff" in run.notes[0]
    # The Test Set for IVP Solvers (Mazzia and Magherini), problem ROBER.
    assert_allclose(
        [run[name][-1] for name in "ABC"],
        [0.2083340149701255e-7, 0.8333360770334713e-13, 0.9999999791665050],
        rtol=1e-6,
    )
    assert_allclose(run["made"].cumsum(), run["C"], rtol=1e-8)


def test_only_the_stiff_runs_of_a_batch_are_handed_over():
    times, sigmas = np.linspace(0, 200, 11), [0.3, 1e7, 0.5]
    run = simulate("seir", times, {"sigma": sigmas})
    assert "1 run of 3" in run.notes[0]
    for ours, sigma in zip(run["I"], sigmas, strict=True):

        def rates(t, y, sigma=sigma):
            new = 0.5 * y[0] * y[2] / 1e6
            return [-new, new - sigma * y[1], sigma * y[1] - 0.2 * y[2]]

        assert_allclose(ours, scipy_run(rates, [1e6 - 10, 0, 10], times, "LSODA", 1e-16)[2], rtol=1e-6)


def test_a_stiff_run_stops_at_jumps():
    model = Model.parse(
        "A -> B : 1e7 * A\nB -> A : 1e7 * B\nout: B -> C : 2 * B * (1500 <= t < 1500.5)\nA(0) = 1e6"
    )
    run = simulate(model, [1000, 2000])
    assert "stiff" in run.notes[0]
    assert run["out"] == pytest.approx([0, 1e6 * (1 - math.exp(-0.5))], rel=1e-6)


def test_a_value_that_is_only_rounding_error_does_not_stall():
    model = Model.parse("A -> B : 0.1 * A\ndrift: -> X : 1e9 - A - B\nA(0) = 1e9")
    with quietly():
        run = simulate(model, [0, 50])
    assert run["A"][-1] == pytest.approx(1e9 * math.exp(-5), rel=1e-6)
    assert abs(run["X"][-1]) < 1e-2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "A -> B : A\ngrowth: -> X : X^2\nX(0) = 0.5",
            r"t = 2: the flow `growth: -> X` \(line 2\) grows without bound",
        ),
        ("dX/dt = X\nX(0) = 1", r"t = 70\d\.\d+: the equation `dX/dt` \(line 1\) grows"),
        (
            "A -> B : A\nB -> C : sqrt(5 - t)\nA(0) = 99",
            r"t = 5: the flow `B -> C` \(line 2\) is not a number",
        ),
        ("N = S + I\nS -> I : S * I / N", r"t = 0: the flow `S -> I` .* N = 0"),
        ("-> A : 1\nfill: -> B : 1 / (t - 3)^2", r"t = 3: the flow `fill: -> B`"),
        ("-> A : 1\nfill: -> B : 1 / (2 - t^2)\nA(0) = 1e9", r"t = 1\.41421: the flow `fill: -> B`"),
        ("A -> : 1\nlate: -> B : max(0, log(A))\nA(0) = 4", r"t = 4: the flow `late: -> B`"),
        ("-> A : steps(1, 7: 1 / A(0))", r"t = 7: the flow `-> A` \(line 1\) is infinite"),
        ("k = 0\n-> A : 1\nA(0) = 1 / k", r"t = 0: `A\(0\)` is inf"),
        ("dx/dt = 1e9 * y\ndy/dt = -1e9 * x\nx(0) = 1", "too fast"),
    ],
)
def test_a_failure_names_the_time_and_the_flow(text, message):
    with pytest.raises(surto.SimulationError, match=message):
        simulate(Model.parse(text), [0, 1000])


def test_a_fixed_step_that_is_too_long():
    with pytest.raises(surto.SimulationError, match="shorter `step`"):
        simulate(Model.parse("A -> : 100 * A\nA(0) = 1"), [1000], method="rk4", step=1)


def test_a_failed_run_spoils_no_other():
    model = Model.parse("k = 0\ndouble = 2 * k\n-> X : k * X^2\nX(0) = 1")
    with pytest.warns(surto.SurtoWarning, match="2 of 4 runs failed"):
        run = simulate(model, [1, 5], {"k": [0.1, 0.5, math.nan, 0.01]})
    assert run.failed.tolist() == [False, True, True, False]
    assert_allclose(run["X"], [[1 / 0.9, 2], [2, math.nan], [math.nan] * 2, [1 / 0.99, 1 / 0.95]], rtol=1e-7)
    assert np.isnan(run["double"][1, 1])
    assert np.array_equal(run["X"][0], simulate(model, [1, 5], {"k": 0.1})["X"])
    assert "t = 2:" in run.failures[1]
    assert "`k` is nan" in run.failures[2]


def test_below_zero_is_warned_of_and_not_clipped():
    with pytest.warns(surto.SurtoWarning, match="`S` falls below zero by t = 20"):
        run = simulate(Model.parse("S -> V : 10\nS(0) = 100\n-> big : 0\nbig(0) = 1e9"), [5, 20])
    assert run["S"] == pytest.approx([50, -100])


def test_a_dip_between_outputs_is_seen():
    with pytest.warns(surto.SurtoWarning, match="between two output times"):
        simulate(Model.parse("S -> : steps(1, 5: -1)\nS(0) = 2"), [0, 20])


def test_a_negative_start_is_warned_of():
    with pytest.warns(surto.SurtoWarning, match="`S` starts below zero"):
        simulate("sir", [0, 0.1], {"N0": 5})


@pytest.mark.parametrize("options", [{}, {"rtol": 1e-4, "atol": 1e-3}])
def test_decay_to_nothing_is_not_warned_of(options):
    run = simulate(Model.parse(SIR), [0, 1e4], {"beta": np.linspace(0.1, 30, 40)}, **options)
    assert not any("below zero" in note for note in run.notes)


def test_ctrl_c_ends_a_run_that_would_take_hours():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
    before = set(threading.enumerate())
    options = {"method": "rk4", "step": 1e-6, "parameters": {"beta": np.linspace(0.3, 1, 5000)}}
    simulate("sir", [1e-5], **options)
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        simulate("sir", [900], **options)
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


@pytest.mark.parametrize(("rate", "p"), [("sqrt(I)", 0.5), ("I^0.8", 0.8), ("I^p", 0.2), ("I^p", 0.97)])
@pytest.mark.parametrize("first", [1e-3, 100, 1e8])
def test_a_power_under_one_empties_its_compartment_and_the_run_goes_on(rate, p, first):
    end = first ** (1 - p) / (0.5 * (1 - p))
    times = end * np.array([0.3, 0.7, 1.01, 5])
    run = simulate(Model.parse(f"p = {p}\nI -> R : 0.5 * {rate}\nI(0) = 2 * p"), times, {"I(0)": first})
    exact = first * (1 - times / end).clip(min=0) ** (1 / (1 - p))
    assert_allclose(run["I"], exact, rtol=1e-5, atol=1e-14 * first)
    assert_allclose(run["R"], first - exact, rtol=1e-7)


def test_nonlinear_incidence_goes_on_after_the_last_susceptible():
    model = Model.parse("S -> I : 0.5 * S^0.8 * I^0.9\nI -> R : 0.2 * I\nS(0) = 1000\nI(0) = 1")

    def rates(_t, y):
        new = 0.5 * max(y[0], 0) ** 0.8 * y[1] ** 0.9
        return [-new, new - 0.2 * y[1]]

    times = [0.1, 1, 20]
    assert_allclose(simulate(model, times)["I"], scipy_run(rates, [1000, 1], times, atol=1e-12)[1], rtol=1e-6)


def test_the_root_of_a_compartment_that_is_driven_negative_still_fails():
    with pytest.raises(surto.SimulationError, match="NaN"):
        simulate(Model.parse("S -> R : 1 + sqrt(S)\nS(0) = 4"), [10])
