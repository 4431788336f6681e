"""The command line: a thin front door to the public functions."""

from surto.cli._app import main

__all__ = ["main"]
