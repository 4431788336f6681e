import pytest
from fuzzing import attempt

import surto


@pytest.mark.parametrize("reader", ["model", "study", "data"])
def test_damaged_input_gives_a_result_or_a_clear_error(reader, tmp_path):
    for number in range(600):
        attempt(reader, number, tmp_path)


def test_a_year_that_touches_a_date_in_the_title_is_read(tmp_path):
    (path := tmp_path / "cases.csv").write_text(
        "Período9999-12-312020\nSemana;Casos\n1;4\n2;6\n3;5\n", "utf-8"
    )
    assert str(surto.read_cases(path).to_frame()["date"][0].date()) == "2019-12-29"
