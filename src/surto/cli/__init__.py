"""The command line: a thin front door to the public functions."""

from surto.cli._main import main

__all__ = ["main"]
