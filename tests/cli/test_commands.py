import io
import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import surto


def test_no_arguments_show_help(command):
    status, out, _err = command("")
    assert status == 0
    assert all(name in out for name in ("run", "simulate", "fit", "list", "new"))


def test_simulate_as_csv(command):
    status, out, err = command("simulate m.surto --until 0.35 --every 0.1 --format csv")
    assert (status, err) == (0, "")
    assert [line.split(",")[0] for line in out.splitlines()] == ["t", "0", "0.1", "0.2", "0.3", "0.35"]
    frame = pd.read_csv(io.StringIO(out))
    assert list(frame) == ["t", "X", "Y", "gone"]
    assert frame["X"].tolist() == pytest.approx(100 * np.exp(-frame["t"] / 2), rel=1e-8)
    assert frame["gone"].tolist() == pytest.approx(frame["Y"].diff().fillna(0))


def test_simulate_with_units_settings_and_a_fixed_step(command):
    _status, out, _err = command(
        "simulate m.surto --until 1week --every 7 --set rate=1/10days --set X(0)=1 --method euler --step 1 "
        "--format json"
    )
    assert json.loads(out)["X"] == pytest.approx([1, 0.9**7])


def test_a_table_for_a_person(command):
    assert command("simulate sir --until 1")[1].splitlines()[-2].split() == [
        "0",
        "999,990",
        "10",
        "0",
        "0",
        "0",
    ]


def test_fit_as_json(command):
    status, out, err = command(
        "fit m.surto d.csv --observe y=gone --free k=0:9 --likelihood least-squares --format json"
    )
    result = json.loads(out)
    assert status == 0
    assert result["parameters"]["k"]["estimate"] == pytest.approx(np.log(2), rel=1e-8)
    assert set(result["parameters"]["k"]) == {"estimate", "lower", "upper"}
    assert result["sse"] < 1e-12
    assert "incidence" in err


def test_list_and_new(command, tmp_path):
    names = {row["name"] for row in json.loads(command("list --format json")[1])}
    plain = {"si", "sis", "sir", "seir", "seirs"}
    assert names >= plain | {f"{name}-births" for name in plain} | {"sir-vaccination", "measles-sao-paulo"}
    assert command("new seir")[0] == 0
    assert surto.Model.load(tmp_path / "seir.surto") == surto.Model.load("seir")
    assert command("new sir m.surto")[0] == 2
    assert "gone" in (tmp_path / "m.surto").read_text()


def test_run(command, tmp_path):
    (tmp_path / "mine.toml").write_text(
        'format = 1\n[[analysis]]\nkind = "simulate"\nmodel = "m.surto"\nuntil = 2'
    )
    status, out, _err = command("run mine.toml")
    assert status == 0
    assert "`X` 36.8" in out
    assert (tmp_path / "mine-results/report.html").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("simulate d.csv --until 1", "d.csv:1:1"),
        ("simulate nothing.surto --until 1", "no file at"),
        ("simulate sir", "--until"),
        ("simulate sir --until 0,5", "decimal comma"),
        ("simulate sir --until -1", "negative"),
        ("simulate sir --until 1e12", "millions of rows"),
        ("simulate sir --until 1 --set beta", "NAME=VALUE"),
        ("simulate sir --until 1 --rtol x", "--rtol: Give a number"),
        ("simulate m.surto --until 9 --set k=-1000", "grows without bound"),
        ("fit m.surto d.csv --observe y=X --free k=3", "--free k: Give a lower"),
        ("fit m.surto . --observe y=X --free k=0:3", "it is a folder"),
        ("run measles-sao", "measles-sao-paulo"),
        ("run measles-sao-paulo --out d.csv", "is a file"),
        ("run m.surto", "This is a model"),
        ("new siir", "Did you mean `sir`"),
    ],
)
def test_input_that_can_be_mended_exits_with_2(command, line, message):
    status, out, err = command(line)
    assert (status, out) == (2, "")
    assert message in err


def test_a_console_that_has_no_greek(tmp_path):
    (tmp_path / "m.surto").write_text("λ = 1\nβ = 2\n-> Ω : β", encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-m", "surto", "simulate", "m.surto", "--until", "1"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert done.returncode == 0
    assert done.stderr.count(b"[W001]") == 1
    assert done.stdout.split()[-2:] == [b"1", b"2"]


def test_analyze_as_json_and_as_a_table(command):
    status, out, err = command("analyze sir-births --set mu=0.05 --critical beta --until 9 --format json")
    result = json.loads(out)
    assert (status, result["r0"]["formula"]) == (0, "beta / (gamma + mu)")
    assert result["r0"]["value"] == pytest.approx(2)
    assert result["r0"]["critical"][0]["value"] == pytest.approx(0.25)
    assert [(each["kind"], each["stable"]) for each in result["equilibria"]] == [
        ("disease-free", False),
        ("endemic", True),
    ]
    assert result["equilibria"][1]["state"] == pytest.approx({"S": 5e5, "I": 1e5, "R": 4e5})
    assert "as inferred: `I`" in err
    assert "beta / (gamma + mu)" in command("analyze sir-births")[1]
    assert json.loads(command("analyze si --format json")[1])["r0"]["value"] is None


def test_a_sweep_as_csv_with_its_figure(command, tmp_path):
    status, out, _err = command("sweep sir --over beta=0.2:0.4 --points 3 --format csv --plot r0.svg")
    assert status == 0
    assert list(pd.read_csv(io.StringIO(out))["r0"]) == pytest.approx([1, 1.5, 2])
    assert "<svg" in (tmp_path / "r0.svg").read_text(encoding="utf-8")
    assert command("sweep sir --over beta=0.2:0.4 --plot d.csv")[0] == 2


def test_data_and_rt(command, tmp_path, monkeypatch):
    rows = (f"{uf},,2024-01-{day:02},{20 + day % 3}\n" for uf in ("SP", "RJ", "=ES") for day in range(1, 21))
    (tmp_path / "c.csv").write_text("uf,town,date,cases\n" + "".join(rows))
    status, out, _err = command("data c.csv --where uf=SP --where uf=RJ --where town= --format csv")
    assert (status, out.splitlines()[:2]) == (0, ["date,cases", "2024-01-01,42"])
    assert "Total" in command("data c.csv --where uf=SP")[1]
    assert command("data c.csv")[0] == 2
    line = "rt c.csv --by uf --si-mean 3 --si-sd 1 --format csv"
    small = pd.read_csv(io.StringIO(command(line)[1]))
    assert list(small)[:5] == ["uf", "t_start", "t_end", "mean", "sd"]
    assert small.iloc[-1][["date_end", "t_end"]].tolist() == ["2024-01-20", 20]
    monkeypatch.setattr("surto.report._frames._CHUNK", 10)
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(command(line)[1])), small)
    assert "Window ends" in command(line.removesuffix(" --format csv"))[1]


def test_help_loads_no_scientific_library():
    code = "import sys, surto.cli._commands; print({'numpy', 'pandas', 'scipy', 'llvmlite'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
