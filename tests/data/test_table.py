from datetime import date

import numpy as np
import pandas as pd
import pytest

import surto
from surto.data import read_table


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "d.csv").write_bytes(text.encode(encoding))
        table = read_table(tmp_path / "d.csv")
        return table.dates, table.numbers("óbitos")[0].tolist()

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("date,óbitos\n2024-01-13,1.5\n2024-01-14,20\n", "utf-8"),
        ('"data";"óbitos"\r\n13/01/2024;1,5\r\n\r\n14/01/2024;20;\r\n;\r\n', "cp1252"),
        ("óbitos\tday\n20\t1/14/2024\n1.5\t1/13/2024", "utf-16"),
        ("t, date, óbitos\n0, 2024-01-13 00:00:00, 15e-1\n1, 2024-01-14 00:00:00, 20", "utf-8-sig"),
    ],
)
def test_one_table_saved_in_many_ways(read, text, encoding):
    assert read(text, encoding) == ([date(2024, 1, 13), date(2024, 1, 14)], [1.5, 20])


def test_pandas_objects():
    table = read_table(pd.Series([0.1 + 0.2, np.nan], pd.period_range("2019-01", periods=2, freq="M")))
    assert table.dates == [date(2019, 1, 1), date(2019, 2, 1)]
    assert np.array_equal(table.numbers("cases")[0], [0.1 + 0.2, np.nan], equal_nan=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows"),
        ("x,óbitos\n1,2", "no column holds the time"),
        ("t,óbitos\n1,2\n1,3", r":3: the time `1` is also at .*:2"),
        ("t,óbitos\n1,2,5", ":2: this row has more cells"),
        ("t,óbitos\n1,2\n2,many", ":3: `many`"),
        ("t;óbitos\n1;900\n2;1.200", ":3: `1.200` .* thousands"),
        ("date,óbitos\n03/04/2024,1\n04/04/2024,1", "day or the month first"),
        ("date,óbitos\n2024-01-01,1\nTotal,1", ":3: `Total` is not a date"),
        ("semana,óbitos\n2024-01,1\n2024-02,1", "week's number"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(read, text, message):
    with pytest.raises(surto.SurtoError, match=message):
        read(text)
