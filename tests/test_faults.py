"""Input past a limit, and a disk or a user that stops Surto midway."""

import errno
import os
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from oversized import CASES

import surto

STUDY = "format = 1\nmodel = 'm.surto'\n[[analysis]]\nkind = 'simulate'\nuntil = {}\n"


@pytest.mark.parametrize("name", CASES)
def test_input_past_a_limit_is_refused(command, tmp_path, name):
    write, line, word = CASES[name]
    if os.name == "nt" and "huge" in name:
        pytest.skip("the file would not be sparse")
    write(tmp_path / "input")
    status, out, err = command(line)
    (tmp_path / "input").unlink()
    assert (status, out) == (2, "")
    assert word in err


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("call", "fault", "status", "word"),
    [
        ("write_bytes", OSError(errno.ENOSPC, "No space left on device"), 2, "No space"),
        ("write_bytes", OSError(errno.EROFS, "Read-only file system"), 2, "Read-only"),
        (
            "replace",
            PermissionError(errno.EACCES, "Permission denied"),
            2,
            "another program",
        ),  # as Excel does
        ("write_bytes", KeyboardInterrupt(), 130, "Stopped"),
        ("replace", KeyboardInterrupt(), 130, "Stopped"),
    ],
)
@pytest.mark.parametrize(
    ("line", "turn"),
    [
        ("run s.toml --out OUT", 3),
        ("simulate m.surto --until 2 --plot OUT/curva.png", 1),
        ("fit m.surto d.csv --observe y=X --free k=0.1:2 --save OUT/ajuste.json", 1),
    ],
)
def test_a_fault_in_writing_leaves_earlier_results_whole(
    command, tmp_path, monkeypatch, call, fault, status, word, line, turn
):
    (folder := tmp_path / "São João da Boa Vista").mkdir()
    words = [each.replace("OUT", folder.name) for each in line.split()]
    (tmp_path / "s.toml").write_text(STUDY.format(3))
    assert command(words)[0] == 0
    before, original, calls = contents(folder), getattr(Path, call), []
    (tmp_path / "m.surto").write_text((tmp_path / "m.surto").read_text().replace("100", "90"))

    def failing(path, argument):
        calls.append(path)
        if len(calls) != turn:
            return original(path, argument)
        if call == "write_bytes":
            original(path, argument[:10])
        raise fault

    monkeypatch.setattr(Path, call, failing)
    found, _out, err = command(words)
    assert (found, word in err, contents(folder)) == (status, True, before)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "surto", "list"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "No space" in done.stderr


@pytest.mark.parametrize("from_1904", [False, True])
def test_both_of_excels_calendars(tmp_path, from_1904):
    with xlsxwriter.Workbook(
        tmp_path / "a.xlsx", {"date_1904": from_1904, "default_date_format": "dd/mm/yy"}
    ) as book:
        sheet = book.add_worksheet()
        for place, row in enumerate([("date", "cases"), (date(2024, 2, 29), 3), (date(2024, 3, 1), 4)]):
            sheet.write_row(place, 0, row)
    assert surto.read_cases(tmp_path / "a.xlsx").to_frame()["date"].dt.date.tolist() == [
        date(2024, 2, 29),
        date(2024, 3, 1),
    ]
