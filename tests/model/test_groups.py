"""Models with groups, against the same systems written out in NumPy."""

import pickle

import numpy as np
import pytest
from helpers import SIR, model_of, scipy_run
from numpy.testing import assert_allclose

import surto
from surto import Model, simulate

TIMES = [0, 10, 40]
C = np.array([[3.0, 1.0], [0.5, 2.0]])
TWO = "group age: young, old; stratify: age; C[age, age'] = [[3, 1], [0.5, 2]]; gamma = 0.2; beta = 0.1; "
START = "; S(0) = [900, 300]; I[young](0) = 5"


def two_ages(_t, y):
    s, i, r = y.reshape(3, 2)
    infection = 0.1 * s * (C @ (i / (s + i + r)))
    return np.concatenate([-infection, infection - 0.2 * i, 0.2 * i])


@pytest.mark.parametrize(
    "text",
    [
        "S -> I : beta * S * sum(C * I[age'] / N[age']); I -> R : gamma * I",
        "S[age] -> I[age] : beta * S[age] * sum[age'](C[age, age'] * I[age'] / N[age']); I -> R : gamma * I",
        "S -> I : beta * S * I / N; I -> R : gamma * I; contacts: C",
        "force = beta * I / N; new = force * S; inf: S -> I : new; I -> R : gamma * I; contacts age: C in "
        "inf",
        "dS/dt = -beta * S * I / N; dI/dt = beta * S * I / N - gamma * I; R' = gamma * I; contacts: C",
        "f = beta * sum(C * I[age'] / N[age']); dS[age]/dt = -f * S; I[age]' = f * S - gamma * I; R' = gamma "
        "* I",
    ],
)
def test_each_way_to_write_mixing_gives_the_same_run(text):
    run = simulate(model_of(TWO + "N = S + I + R; " + text + START), TIMES)
    expected = scipy_run(two_ages, [900, 300, 5, 0, 0, 0], TIMES)
    assert_allclose([run[name] for name in run.model.compartments], expected, rtol=1e-6)
    assert_allclose(run["I"], expected[2:4].sum(axis=0), rtol=1e-6)


def test_crossed_groups_with_ageing_migration_and_a_double_sum():
    model = model_of(
        "group age (i, j): 0-4, 5-19, 20+; group place (p, q): São Paulo, Rio; stratify: age, place; "
        "C[i, j] = [[3, 1, 0], [1, 4, 2], [0.5, 1, 2]]; P[p, q] = 0.1 + 0.8 * same[p, q]; "
        "M[place, place] = [[0, 0.01], [0.03, 0]]; alpha[age] = [0.02, 0.01, 99]; N = S + I; "
        "cases: S -> I : 0.1 * S * sum(C[i, j] * P[p, q] * I[j, q] / N[j, q]); I -> S : 0.2 * I; "
        "ageing: alpha; migration: M in S; -> S[0-4] : 0.001 * sum[age](N); S(0) = 100; I[5-19, Rio](0) = 2"
    )
    contacts, travel = np.array([[3, 1, 0], [1, 4, 2], [0.5, 1, 2]]), np.array([[0.9, 0.1], [0.1, 0.9]])
    older = np.array([[-0.02, 0, 0], [0.02, -0.01, 0], [0, 0.01, 0]])

    def rates(_t, y):
        s, i = y.reshape(2, 3, 2)
        net = 0.1 * s * (contacts @ (i / (s + i)) @ travel.T) - 0.2 * i
        ds = -net + older @ s + s @ np.array([[-0.01, 0.01], [0.03, -0.03]])
        ds[0] += 0.001 * (s + i).sum(axis=0)
        return np.ravel([ds, net + older @ i])

    expected = scipy_run(rates, [100] * 6 + [0, 0, 0, 2, 0, 0], TIMES).reshape(2, 3, 2, -1)
    run = simulate(model, TIMES)
    assert_allclose(run["I[Rio]"], expected[1, :, 1].sum(axis=0), rtol=1e-6)
    assert_allclose(run["S[0-4, São Paulo]"], expected[0, 0, 0], rtol=1e-6)
    by_age = run.to_frame(by="age")
    assert_allclose(by_age["S[20+,*]"], expected[0, 2].sum(axis=0), rtol=1e-6)
    assert list(run.to_frame(by="total")) == ["t", "S", "I", "cases"]


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("e[age] * S * I / M[age]", [0.9, 0.1] * (C @ [0.5, 0.5])),
        ("S * e[age'] * I / M", C @ [0.45, 0.05]),
        ("S * (I / M + 2 * W)", C @ [0.5, 0.5] + 6),
    ],
)
def test_whose_group_each_name_is_read_in(rate, expected):
    text = f"e[age] = [0.9, 0.1]; M[age] = [2, 8]; contacts: C; new: S -> I : {rate}; W -> : 0; "
    text += "S(0) = 1; I(0) = [1, 4]; W(0) = 3"
    model = model_of(TWO.replace("stratify: age", "stratify: age in S, I") + text)
    run = simulate(model, [1e-9])
    assert_allclose(np.ravel([run["new[young]"], run["new[old]"]]) * 1e9, expected, rtol=1e-6)
    assert not any("W003" in note for note in model.notes)


def test_a_constant_that_could_be_either_group_s_gets_a_warning():
    model = model_of(TWO + "e[age] = [0.9, 0.1]; contacts: C; S -> I : (1 - e) * S * I")
    assert any("`e` is read in the group of the person at risk" in note for note in model.notes)


def test_an_entry_wins_over_its_family_in_the_file_and_outside():
    model = model_of("group g: a, b, c; k[b] = 2; k = 1; X[g] -> : k * X; X(0) = 1")
    assert model.parameters == {"k[a]": 1, "k[b]": 2, "k[c]": 1}
    assert list(model.with_values({"k[ c ]": 5, "k": 3}).parameters.values()) == [3, 3, 5]
    assert_allclose(simulate(model, [1], {"k": [1, 2]})["X"][:, 0], 3 * np.exp([-1, -2]), rtol=1e-6)


def test_a_value_may_follow_from_the_label_before():
    model = model_of("group g: 1..4; x[g] = 2 * x[g - 1] + y; y = 1; -> X[g] : x")
    assert_allclose([simulate(model, [1])[f"X[{n}]"][0] for n in range(1, 5)], [1, 3, 7, 15])


def test_a_rate_is_not_added_up_over_groups():
    run = simulate(model_of(TWO + "f = beta * I; S -> I : f * S" + START), [0])
    assert run["f[young]"] == [0.5]
    with pytest.raises(surto.SurtoError, match=r"f\[young\]"):
        run["f"]


LAYOUTS = {
    "long": ("from,to,n\nold,old,2\nyoung,old,1\nold,young,0.5\nyoung,young,3", ""),
    "named": (
        "to,from,n,m\nold,old,2,9\nold,young,1,9\nyoung,old,0.5,9\nyoung,young,3,9",
        ', "from", "to", "n"',
    ),
    "wide": (",old,young\nyoung,1,3\nold,2,0.5", ""),
    "from R": ('"young","old"\n"young",3,1\n"old",0.5,2', ""),
    "Brazilian": ("faixa;young;old\r\nyoung;3;1\r\nold;0,5;2,0\r\n;;\r\n", ""),
    "bare": ("3,1\n0.5,2\n", ""),
    "filtered": (
        "s,a,young,old\nhome,young,3,1\nhome,old,.5,2\nwork,young,7,7\nwork,old,7,7",
        ', s = "home"',
    ),
}


@pytest.mark.parametrize(("table", "arguments"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_matrix_from_a_file(tmp_path, table, arguments):
    (tmp_path / "a – b (1).csv").write_bytes(table.encode())
    text = f'group age: young, old\nC[age, age] = csv("a – b (1).csv"{arguments})\n-> X[age] : sum(C)'
    (tmp_path / "m.surto").write_text(text, encoding="utf-8")
    model = Model.load(tmp_path / "m.surto")
    assert list(model.parameters.values()) == C.ravel().tolist()
    assert any("first index" in note or "row by row" in note for note in model.notes)
    (tmp_path / "a – b (1).csv").unlink()
    assert pickle.loads(pickle.dumps(model)) == model


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("age,n\nyoung,1", "no value for `old`"),
        ("age,n\nyoung,1\nold,", "is not a number"),
        ("s,age,n\na,young,1\na,old,1\nb,old,2", 's = "a"'),
        ("age,n,m\nyoung,1,2\nold,3,4", "Name the column"),
        ("age;n\nyoung;1.200\nold;3", "thousands"),
        ("age,n\njovem,1\nidoso,2", "holds the labels"),
    ],
)
def test_a_doubtful_file_is_refused(tmp_path, monkeypatch, table, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.csv").write_text(table)
    with pytest.raises(surto.ModelError, match=message):
        model_of('group age: young, old; n[age] = csv("f.csv"); -> X[age] : n')


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Sv -> Iv : Sv * I", "M026"),
        ("x[age] = C[age, age'] * I[age']", "M026"),
        ("-> S[young] : 0.01 * I", "M026"),
        ("x[age, age] = 1", "M025"),
        ("x = I[yuong]", "M025"),
        ("x = gamma[age]", "M025"),
        ("x[young] = 1", "M012"),
        ("x[age] = [0,5, 0,3]", "M027"),
        ("x[age] = 1; x[age] = 2", "M010"),
        ("x = gama * I", "M012"),
        ("stratify: place", "M024"),
    ],
)
def test_a_mistake_with_groups_is_reported_once(text, code):
    with pytest.raises(surto.ModelError) as caught:
        model_of(
            "group age: young, old; stratify: age in S, I; C[age, age'] = 1; gamma = 1; S -> I : gamma; "
            + text
        )
    assert [each.code for each in caught.value.diagnostics] == [code]


def test_extending_keeps_the_plain_model_and_the_places_of_its_mistakes(tmp_path):
    (tmp_path / "plain.surto").write_text(SIR)
    (tmp_path / "split.surto").write_text("extends: plain.surto\ngroup g: a, b\nstratify: g\ncontacts: 0.5")
    split = Model.load(tmp_path / "split.surto")
    assert_allclose(simulate(split, TIMES)["I"], 2 * simulate(Model.parse(SIR), TIMES)["I"], rtol=1e-6)
    assert any("full value" in note for note in split.notes)
    (tmp_path / "plain.surto").write_text(SIR + "x = gama")
    with pytest.raises(surto.ModelError, match=r"plain\.surto:9:5"):
        Model.load(tmp_path / "split.surto")
    (tmp_path / "plain.surto").write_text("extends: split.surto")
    with pytest.raises(surto.ModelError, match="extends itself"):
        Model.load(tmp_path / "split.surto")
