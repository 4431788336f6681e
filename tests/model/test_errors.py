import pickle

import pytest
from helpers import SIR

import surto
from surto import Model


def mistakes(text):
    with pytest.raises(surto.ModelError) as caught:
        Model.parse(text)
    return caught.value.diagnostics


def test_the_layout_of_an_error(tmp_path):
    path = tmp_path / "sir.surto"
    path.write_text("gamma = 1\n    I -> R : gama * I\n")
    with pytest.raises(surto.ModelError) as caught:
        Model.load(path)
    assert str(caught.value).splitlines()[:4] == [
        f"{path}:2:14  unknown name `gama`  [M012]",
        "    I -> R : gama * I",
        "             ^^^^",
        "  Did you mean `gamma`?",
    ]
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("line", "code", "column", "hint"),
    [
        ("x = 2 * * 3", "M001", 9, "should come before"),
        ("x = 2 +", "M001", 8, "missing"),
        ("some words", "M001", 1, "comment"),
        ("x = 60%", "M002", 7, "0.6"),
        ("x = 0,5", "M003", 5, "`0.5`"),
        ("x = exp(-0,5 * t)", "M003", 10, "`0.5`"),
        ("x = max(0,1) * 2,5", "M003", 16, "`2.5`"),
        ("x = steps(4,59, 7: 1)", "M003", 11, "`4.59`"),
        ("x = steps(4, 7: 1,5)", "M003", 17, "`1.5`"),
        ("x = 1.000.000", "M003", 5, "digits alone"),
        ("x = 12 000", "M003", 5, "digits alone"),
        ("x = 2 beta", "M004", 7, "2 * beta"),
        ("x = beta S", "M004", 10, "`*`"),
        ("x = (1 + 2", "M005", 5, "Match"),
        ("tilte: SIR", "M006", 1, "`title`"),
        ("time: dya", "M007", 7, "`day`"),
        ("S -> R gamma * S", "M008", 8, "S -> I : rate"),
        ("-> : 1", "M008", 1, "one side"),
        ("S(1) = 3", "M009", 1, "S(0)"),
        ("beta = 2", "M010", 1, "line 2"),
        ("S = 2", "M010", 1, "S(0)"),
        ("I(0) = 2", "M010", 1, "line 8"),
        ("gamma: I -> R : I", "M010", 1, "line 3"),
        ("x = x + 1", "M011", 1, "x -> x"),
        ("R(0) = N / 2", "M011", None, "N -> R(0) -> N"),
        ("x = Beta", "M012", 5, "`beta`"),
        ("x = betaSI", "M012", 5, "beta * S * I"),
        ("x = 1 / day", "M012", 9, "1 day"),
        ("x = sqr(2)", "M013", 5, "`sqrt`"),
        ("x = H(t - 3)", "M013", 5, "t >= start"),
        ("x = beta(1 - S)", "M013", 5, "beta * ("),
        ("x = log(8, 2)", "M014", 5, "log(x)"),
        ("x = steps(1, 2)", "M014", 5, "7: 1.5"),
        ("dR/dt = 1", "M015", 2, "line 6"),
        ("i(0) = 1", "M016", 1, "`I`"),
        ("infected: I, X", "M016", 14, "`S`"),
        ("t = 3", "M017", 1, "another name"),
        ("x = 1 / 0", "M018", 1, "division"),
        ("x = steps(1, 9: 2, 5: 3)", "M020", 5, "earliest"),
        ("x = infection / 2", "M021", 5, "another name"),
        ("x = " + "(1 + " * 3000 + "1" + ")" * 3000, "M023", 1, "parts"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_each_mistake_is_reported_once_at_its_place(line, code, column, hint):
    (found,) = mistakes(SIR + line)
    assert found.code == code
    assert hint in found.hint
    if column:
        assert (found.line, found.column) == (9, column)


def test_all_mistakes_come_together_and_cause_no_others():
    text = "b = 0,5\ng = (1\na = c\nc = a\nS -> I : b * S * I / M\nI -> R g * I\nk = g + R\nk = 2"
    assert [(each.line, each.code) for each in mistakes(text)] == [
        (1, "M003"), (2, "M005"), (3, "M011"), (5, "M012"), (6, "M008"), (8, "M010"),
    ]  # fmt: skip


def test_a_position_on_a_continued_line():
    (found,) = mistakes("-> A : 1 +\n\n   2 * oops")
    assert (found.line, found.column) == (3, 8)


def test_an_empty_model():
    assert [each.code for each in mistakes("# nothing")] == ["M019"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("unused = 1", "`unused` is not used"),
        ("R0 = 1", r"write `R\(0\)"),
        ("S -> S : 1", "moves nobody"),
        ("S -> R : 100 * (t == 30)", "instant"),
        ("V(0) = 1\nx = V", "no flow and no equation"),
        ("R(0) = 200.000", "read as 200"),
        ("S -> R : min(0,5, S)", "two numbers"),
    ],
)
def test_warnings(line, message):
    with pytest.warns(surto.SurtoWarning, match=message):
        Model.parse(SIR + line)


def test_files_that_are_not_models(tmp_path):
    (tmp_path / "m.docx").write_bytes(b"PK\x03\x04\x14\x00\x06\x00")
    with pytest.raises(surto.SurtoError, match="not a text file"):
        Model.load(tmp_path / "m.docx")
    with pytest.raises(surto.SurtoError, match="Did you mean `seir`"):
        Model.load("seeir")
