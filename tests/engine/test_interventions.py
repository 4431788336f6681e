"""Pulses, campaigns, changes and triggers, against closed forms and SciPy's event location."""

import math

import numpy as np
import pytest
from helpers import model_of, quietly, scipy_run
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import surto

SIR = "infection: S -> I : beta * S * I / N; I -> R : gamma * I; S(0) = N - 10; I(0) = 10; "
SIR += "beta = 0.5; gamma = 0.2; N = 1e6; "
STIFF = "A -> B : 1e7 * A; B -> A : 1e7 * B; A(0) = 1; "
STILL = "S(0) = 1000; S -> X : 0; "
SOLVERS = [("", {}), (STIFF, {}), ("", {"method": "rk4", "step": 0.02})]


def run(text, times, *arguments, **options):
    with quietly():
        return surto.simulate(model_of(text), times, *arguments, **options)


@pytest.mark.parametrize("share", [0, 0.3, 0.55, 0.9])
def test_vaccinating_at_the_start_gives_the_final_size(share):
    result, left = run(SIR + f"at 0: doses: S -> V : {share} * S", [0, 5000]), (1 - share) * 999_990
    size = brentq(lambda z: left * -math.expm1(-2.5 * (z + 10) / 1e6) - z, 0, left)
    assert result["infection"].sum() == pytest.approx(size, rel=1e-7)
    assert list(result["doses"]) == pytest.approx([share * 999_990, 0])


@pytest.mark.parametrize(("extra", "options"), SOLVERS)
def test_trigger_times_match_scipy(extra, options):
    time, state, expected = 0, [999_990, 10], []
    while time < 400:
        beta, level = (0.1, 1e3) if len(expected) % 2 else (0.5, 1e4)

        def crossing(_t, y, level=level):
            return y[1] - level

        crossing.terminal = True
        solved = solve_ivp(
            lambda _t, y, b=beta: [-b * y[0] * y[1] / 1e6, b * y[0] * y[1] / 1e6 - 0.2 * y[1]],
            (time, 400),
            state,
            "DOP853",
            events=crossing,
            rtol=1e-13,
            atol=1e-10,
        )
        time, state = solved.t[-1], solved.y[:, -1]
        expected += list(solved.t_events[0])
    result = run(SIR + extra + "when I > 1e4 until I < 1e3: beta = 0.2 * beta", [400], **options)
    found = result.switches[["on", "off"]].to_numpy().ravel()
    assert found[: len(expected)] == pytest.approx(expected, abs=1e-6)
    assert len(expected) > 15
    assert (result["S"][0], result["I"][0]) == pytest.approx(state, rel=1e-6)


def test_a_threshold_that_the_peak_barely_passes():
    peak = 1e6 - 4e5 * (1 + math.log(999_990 / 4e5))
    found = run(SIR + "k = 1; at I > k: R -> X : R", [200], {"k": peak * np.array([0.9999, 1.0001])})
    assert list(found.switches["run"]) == [0]


@pytest.mark.parametrize(("extra", "options"), SOLVERS)
@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("at 2, 5: S -> V : 0.5 * S", [0, 500, 500, 750, 750]),
        ("at t = 2: S -> V : 600; at 2: S -> V : 600", [0, 1000, 1000, 1000, 1000]),
        ("at -1 every 3 until 8: S -> V : 10", [0, 10, 10, 20, 30]),
        ("at 0.1 every 0.1: S -> V : 1", [0, 20, 40, 60, 100]),
        ("from 1: S -> V : 100 up to 0.35 * S(0)", [0, 100, 300, 350, 350]),
        ("from 1 for 2 every 4: S -> V : 100", [0, 100, 200, 300, 500]),
        ("from 0: S -> V : 400; -> S : 50", [0, 800, 1200, 1300, 1500]),
        ("from 0: S -> V : 300; from 0: S -> W : 100", [0, 600, 750, 750, 750]),
        ("from 0: W -> V : 500; from 1: S -> W : 100", [0, 100, 300, 500, 900]),
        ("from 0: S -> V : 400 * S / (S + X)", [0, 800, 1000, 1000, 1000]),
        ("k = 10; S -> V : k; from 2 to 6: k = 2 * k; from 4: k = k + 1", [0, 20, 60, 102, 146]),
        ("-> C : 1; when C > 3 for 2 days: S -> V : 10; at C > 4.5: C -> : C", [0, 0, 10, 20, 45]),
        ("start: 2024-02-27; at 2024-03-02: S -> V : 7", [0, 0, 7, 7, 7]),
    ],
)
def test_closed_forms(lines, expected, extra, options):
    assert run(STILL + extra + lines, [0, 2, 4, 6, 10], **options)["V"] == pytest.approx(expected, abs=1e-5)


def test_asking_for_too_many_is_said():
    for line in ("at 3: S -> V : 2000", "from 1: S -> V : 500"):
        with pytest.warns(surto.SurtoWarning, match="more people than there are, first at t = 3"):
            assert surto.simulate(model_of(STILL + line), [5])["S"][0] == 0


def test_groups_move_together_and_have_their_own_triggers():
    groups = "group age: a, b, c; stratify: age; S -> X : 0; S[age](0) = [1, 2, 4]; "
    moved = run(groups + "at 1: S[age] -> S[age + 1] : S[age]", [1])
    assert [moved[f"S[{age}]"][0] for age in "abc"] == [0, 1, 6]
    timed = run(groups + "k[age] = 1; -> X : k * S; when X > 4: k = 0", [3])
    assert [timed[f"X[{age}]"][0] for age in "abc"] == pytest.approx([3, 4, 4])


def test_seasonal_forcing_and_a_changed_value_can_be_seen():
    result = run(
        "b = 2; dX/dt = b * seasonal(0.3, 40) * X / 100; X(0) = 1; from 200: b = 1", [0, 150, 200, 300]
    )

    def rate(t, y):
        return (2 - (t >= 200)) * (1 + 0.3 * math.cos(2 * math.pi * (t - 40) / 365.25)) * y / 100

    assert result["X"] == pytest.approx(scipy_run(rate, [1], result.times)[0], rel=1e-7)
    assert list(result["b"]) == [2, 2, 1, 1]


def test_a_run_is_the_same_in_a_batch():
    text = SIR + "day = 1; level = 1; at day: S -> V : 1e5; when I > level until I < level / 2: beta = 0.1"
    days, levels = np.linspace(0, 80, 21), np.linspace(500, 9000, 21)
    many = run(text, range(0, 200, 20), {"day": days, "level": levels})["I"]
    assert (many[7] == run(text, range(0, 200, 20), {"day": days[7], "level": levels[7]})["I"]).all()


def test_a_trigger_with_no_gap_fails_clearly():
    with pytest.raises(surto.SimulationError, match="gap between"):
        run(SIR + "when I > 100 until I < 100: beta = 0", [100])


def test_dates_need_a_start():
    model = model_of(STILL + "time: month; at 2024-03-01: S -> V : 1")
    with pytest.raises(surto.SurtoError, match="start"):
        surto.simulate(model, [1])
    assert list(surto.simulate(model, [1.99, 2], start="2024-01-01")["V"]) == [0, 1]


def test_the_analysis_leaves_them_out_but_for_the_effective_r():
    with pytest.warns(surto.SurtoWarning, match="leave out"):
        analysis = surto.analyze(model_of(SIR + "from 1: beta = beta / 2; at 2: S -> V : S / 2"))
    assert analysis.r0 == pytest.approx(2.5, rel=1e-4)
    assert analysis.effective_r([0, 1, 2]) == pytest.approx([2.5, 1.25, 0.625], rel=1e-4)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("when 30: beta = 1", "when I > 100"),
        ("from I > 3: beta = 1", "use `when`"),
        ("at 30: beta = 1", "from 30"),
        ("at 30 S -> V : 1", "colon"),
        ("at I: S -> V : 1", "would change"),
        ("from 9 to 3: beta = 1", "ends before"),
        ("at 1 every 0: S -> V : 1", "no time"),
        ("from 3: S = 1", "cannot be set"),
        ("from 3: bta = 1", "Did you mean `beta`"),
        ("k = 2 * beta; from 3: beta = k", "circular"),
        ("at 2024-02-30: S -> V : 1", "no such date"),
    ],
)
def test_mistakes(line, message):
    with pytest.raises(surto.ModelError, match=message):
        model_of(SIR + line)


def test_the_words_are_still_free_as_names():
    text = "at = 1; every = 2; when = 3; at at every every until when: from -> to : 1; from(0) = 9"
    assert run(text, [9])["to"][0] == 2
