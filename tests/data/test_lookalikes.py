"""Cells that look like counts, times or parts of a whole, and are not."""

import math

import pandas as pd
import pytest
from helpers import quietly
from numpy.testing import assert_array_equal

import surto

NAN = math.nan
DAYS = ["2024-03-01", "2024-03-02", "2024-03-03"]


@pytest.fixture
def read(tmp_path):
    def read(*lines, **options):
        (tmp_path / "d.csv").write_text("\n".join(lines).replace(" / ", "\n"), encoding="utf-8")
        with quietly():
            return surto.read_cases(tmp_path / "d.csv", **options)

    return read


def counts(cases):
    return cases.to_frame()["cases"].to_numpy()


@pytest.mark.parametrize("where", [{}, {"estado": "*"}, {"municipio": "*"}, {"regiao": "*"}])
def test_three_levels_of_totals_count_once(read, where):
    places = ["Brasil;;;100", "Sudeste;SP;;60", "Sul;RS;;40", "Sudeste;SP;Santos;40"]
    places += ["Sudeste;SP;Campinas;20", "Sul;RS;Canoas;40"]
    rows = [f"{day};{place}" for place in places for day in DAYS]
    assert_array_equal(counts(read("data;regiao;estado;municipio;casos", *rows, where=where)), [100] * 3)


def test_cases_of_no_known_state_are_added_to_the_states_totals(read):
    places = [";;2", "SP;;60", "SP;Santos;40", "SP;Campinas;20", "RS;;30", "RS;Canoas;30"]
    rows = [f"{day};{place}" for place in places for day in DAYS]
    assert_array_equal(counts(read("data;uf;municipio;casos", *rows, where={"uf": "*"})), [92] * 3)


@pytest.mark.parametrize(
    ("name", "groups", "total"),
    [
        ("sexo", "M,3 F,4 Ambos_os_sexos,7", 7),
        ("sex", "M,3 F,4 Both_sexes,7", 7),
        ("idade", "0-19,3 20+,4 Todas_as_idades,7", 7),
        ("age", "00-59,7 00-04,3 05-59,4 60+,2 60-79,1 80+,1", 9),
    ],
)
def test_a_group_that_holds_others(read, name, groups, total):
    rows = [f"{day},{group.replace('_', ' ')}" for day in DAYS for group in groups.split()]
    assert_array_equal(counts(read(f"date,{name},cases", *rows)), [total] * 3)


@pytest.mark.parametrize("name", ["case", "Caso", "Nº do caso", "Casos"])
def test_a_case_number_is_no_count(read, name):
    rows = [f"{at + 1},2024-03-{1 + at // 5:02},{at * 7 % 83},{'MF'[at % 2]}" for at in range(60)]
    assert_array_equal(counts(read(f"{name},date_onset,age,sex", *rows)), [5] * 12)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ano;RO;AC;SE;Total / 2021;1;2;3;6 / 2022;1;2;4;7 / 2023;1;2;9;12", [6, 7, 12]),
        ("Período:2019, 2022-2024 / Ano;Casos / 2019;4 / 2022;5 / 2024;6", [4, NAN, NAN, 5, 0, 6]),
        ("Ano;Casos / <1975;4 / 2021;20 / 2022;30 / Total;54", [20, 30]),
        ('"","x" / "1",5 / "2",7 / "3",3', [5, 7, 3]),
        (",0 / 0,5 / 1,7 / 2,3", [5, 7, 3]),
        ("date,case / 2024-03-01,1 / 2024-03-02,2 / 2024-03-03,3", [1, 2, 3]),
        ("DT_NOTIFIC;DT_SIN_PRI / 15/03/2024;01/03/2024 / 16/03/2024;03/03/2024", [1, 0, 1]),
    ],
)
def test_small_files(read, text, expected):
    assert_array_equal(counts(read(text)), expected)


def test_a_place_with_no_row_keeps_its_running_total(read):
    rows = [f"{day},A,{10 * at + 10}" for at, day in enumerate(DAYS)] + [f"{DAYS[0]},B,5", f"{DAYS[2]},B,8"]
    assert_array_equal(counts(read("date,city,cumulative", *rows, where={"city": "*"})), [15, 10, 13])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "Dengue / Data;Casos / 2024-03-01;5 / 2024-03-02;6 / Zika / Data;Casos / 2024-03-03;1",
            "second table",
        ),
        ("date,year_week,cases / 2021-01-11,2021-01,1 / 2021-01-18,2021-02,2", "--time year_week"),
        ("date,cases,imported / 2024-03-01,5,1 / 2024-03-02,6,2", "--imported"),
        ("onset,age,sex / 2024-03-01,5,M / 2024-03-02,6,F / 2023-03-02,7,F", "typing errors"),
    ],
)
def test_a_doubt_is_said(read, text, said):
    assert any(said in note for note in read(text).notes)


def test_an_index_that_is_not_used_is_said():
    with pytest.warns(surto.SurtoWarning, match="rename_axis"):
        surto.read_cases(pd.Series([5, 6, 7], [1, 2, 5]))


def test_a_week_that_lost_its_zero(read):
    with pytest.raises(surto.SurtoError, match="2024-08"):
        read("semana,casos / 2024.08,5 / 2024.09,7 / 2024.1,9")
