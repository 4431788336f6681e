import pytest
from fuzzing import attempt


@pytest.mark.parametrize("reader", ["model", "study", "data"])
def test_damaged_input_gives_a_result_or_a_clear_error(reader, tmp_path):
    for number in range(600):
        attempt(reader, number, tmp_path)
