import importlib
import sys

import pytest

import surto
from surto.cli import main

surto.set_language("en")  # for what runs before a test does
importlib.import_module("surto.cli._commands")  # whose help keeps the language that it is loaded in


@pytest.fixture(autouse=True)
def in_english(monkeypatch):
    """Whatever the system's language, and whatever the test before chose."""
    monkeypatch.setenv("SURTO_LANG", "en")
    surto.set_language("en")
    yield
    surto.set_language("en")


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.surto").write_text("k = 1 / (2 days)\nrate = k\ngone: X -> Y : rate * X\nX(0) = 100\n")
    (tmp_path / "d.csv").write_text("t,y\n1,50\n2,25\n3,12.5\n")

    def command(line):
        monkeypatch.setattr(
            sys, "argv", ["surto", *(line.split() if isinstance(line, str) else map(str, line))]
        )
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return command
