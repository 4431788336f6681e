import pytest

import surto

MODEL = "title: <b>decay</b>\nk = 0.5 # =1+1 <i>\ngone: X -> : k * X\nX(0) = 100\n"
HEAD = 'format = 1\nmodel = "m.surto"\ndata = "d.csv"\n'
RUN = '[[analysis]]\nkind = "simulate"\nuntil = 2\n'
FIT = '[[analysis]]\nkind = "fit"\nobserve = { y = "X" }\nfree = { k = [0, 9] }\n'


@pytest.fixture
def run(tmp_path):
    folder = tmp_path / "meu estudo ç"
    folder.mkdir()
    (folder / "m.surto").write_text(MODEL)
    (folder / "d.csv").write_text("date,y\n2024-01-30,100\n2024-01-31,50\n2024-02-01,25\n")

    def run(text, encoding="utf-8"):
        (folder / "s.toml").write_text(text, encoding=encoding)
        return surto.run_study(folder / "s.toml", tmp_path / "out")

    return run


def check(value, **keys):
    return f'[[check]]\nname = "c"\nvalue = "{value}"\n' + "".join(
        f"{key} = {text}\n" for key, text in keys.items()
    )


def test_checks_take_their_tolerance_from_the_digits(run):
    cases = [  # X(2) is 36.7879…
        ({"published": "36.8"}, "agrees"),
        ({"published": "36.80"}, "failed"),
        ({"published": "4e1"}, "agrees"),
        ({"published": "40"}, "failed"),
        ({"exact": "36.788"}, "agrees"),
        ({"published": "30", "exact": "36.788"}, "failed"),
        ({"published": "30", "exact": "36.788", "reason": '"a misprint"'}, "differs"),
        ({"published": "30", "exact": "36.789", "reason": '"a misprint"'}, "failed"),
    ]
    checks = "".join(check("X", at=2, **keys) for keys, _status in cases) + check("gone", at=2, exact=63.212)
    with pytest.warns(surto.SurtoWarning, match="checks failed"):
        found = run(HEAD + RUN + checks).results["checks"]
    assert [each["status"] for each in found] == [status for _keys, status in cases] + ["agrees"]
    assert [found[0]["source"], found[4]["source"]] == ["published", "recomputed"]


def test_findings_are_filled_in_and_text_stays_text(run):
    finding = 'finding = "{k:4}, {{x}}, {2 * k / log(2) + 0.5:date}, {k:month} <script>"\n'
    result = run('title = "Saúde <script>"\n' + HEAD + FIT + finding, encoding="utf-16")
    assert result.findings == ("0.6931, {x}, 2024-02-01, January 2024 <script>",)
    page = result.report.read_text(encoding="utf-8")
    assert "Saúde &lt;script&gt;" in page
    assert not any(tag in page for tag in ("<script>", "<b>decay", "<i>"))
    assert "'=1+1" in (result.report.parent / "tables/model-m-parameters.csv").read_text()


def test_a_failed_run_leaves_the_earlier_output_and_a_rerun_is_identical(run):
    folder = run(HEAD + RUN).report.parent
    before = {path: path.read_bytes() for path in folder.rglob("*.*")}
    with pytest.raises(surto.SimulationError, match=r"s\.toml:7: The run failed"):
        run(HEAD + RUN + RUN + "set = { k = -1e4 }")
    assert {path: path.read_bytes() for path in folder.rglob("*.*")} == before
    run(HEAD + RUN)
    assert {path: path.read_bytes() for path in folder.rglob("*.*")} == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RUN, r":1: .* `format = 1`"),
        ("format = 2\n", "Upgrade Surto"),
        (HEAD + "title = measles\n", r"(?s):4  this is not valid TOML.*in quotes"),
        (HEAD + 'source = "C:\\dados"\n', "Write a path with `/`"),
        (HEAD + RUN + "every = 0,5\n", "decimals with a point"),
        (HEAD, "`analysis`: This key is needed"),
        (HEAD + RUN.replace("[[analysis]]", "[analysis]"), "two pairs of brackets"),
        (HEAD + RUN.replace("simulate", "simulat"), r":5 .*Did you mean `simulate`"),
        (
            HEAD + "sed = 1\n" + RUN + FIT + "evry = 1\nstart = 3\n",
            r"(?s):4 .*`seed`.*:13 .*Give a date.*:12 ",
        ),
        (HEAD + FIT.replace("[0, 9]", "[0,1, 9]"), r":7  `analysis.free.k`: Give a lower and an upper"),
        ("format = 1\n" + FIT, r"(?s)`analysis.model`.*`analysis.data`"),
        (HEAD.replace("m.surto", "n.surto") + RUN, r":2: .*Did you mean `m.surto`"),
        (HEAD.replace("d.csv", "e.csv") + FIT, r":3: .*no such file"),
        (HEAD + RUN + "set = { K = 1 }\n", r":7: .*Did you mean `k`"),
        (HEAD + RUN + 'name = "../x"\n', "names of files"),
        (HEAD + (RUN + 'name = "a"\n') * 2, "also called `a`"),
        (HEAD + RUN + 'finding = "{sse}"\n', r":7: unknown name `sse`"),
        (HEAD + RUN + check("kk", published=1), r":9: unknown name `kk`"),
        (HEAD + RUN + check("k"), "Give the `published` value"),
        (HEAD + RUN + check("k", published=1, reason='"why"'), "needs both"),
        (HEAD + RUN + FIT + check("k", published=1), "Name the analysis"),
    ],
    ids=lambda value: value[-25:],
)
def test_mistakes_are_named_at_their_lines(run, tmp_path, text, message):
    with pytest.raises(surto.SurtoError, match=message):
        run(text)
    assert not (tmp_path / "out").exists()
