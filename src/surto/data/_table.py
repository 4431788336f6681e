"""A table with one row for each time, and columns of numbers."""

import math
import re
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np

from surto._support import units
from surto._support.errors import Note, SurtoError, quoted, suggest
from surto._support.i18n import _
from surto._support.numbers import Floats
from surto.data._calendar import looks_like_date, read_date
from surto.data._grid import Grid, Source, read_grid

__all__ = ["Source", "Table", "read_table"]

_MISSING = ("", "na", "n/a", "nan", "null", "#n/a", "#n/d")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Table:
    """Its rows are in order of time. It has `dates` or else plain `times`."""

    grid: Grid
    order: list[int]
    time_column: str
    dates: list[date] | None
    times: Floats | None
    notes: tuple[Note, ...]

    def numbers(self, column: str) -> tuple[Floats, list[Note]]:
        """A column, with NaN where it is empty."""
        if column not in self.grid.header:
            message = _("{file} has no column `{name}`.").format(file=self.grid.name, name=column)
            choices = [each for each in self.grid.header if each != self.time_column]
            raise SurtoError(f"{message} {suggest(column, choices)}")
        values, notes = _numbers(self.grid, column)
        return values[self.order], notes

    def place(self, row: int) -> str:
        return self.grid.places[self.order[row]]


def read_table(source: Source) -> Table:
    grid = read_grid(source)
    notes = list(grid.notes)
    dated = [name for name, cell in zip(grid.header, grid.rows[0], strict=True) if _is_date(name, cell)]
    plain = [name for name in grid.header if name.casefold() in ("t", "time", "tempo")]
    plain += [name for name in grid.header if units.unit_named(name) and name not in dated]
    if not dated and not plain:
        message = _(
            "{file}: no column holds the time. Give dates, written as 2024-03-31 or 2024-03, or the model's "
            "time in a column called `t`. The columns are {names}."
        )
        raise SurtoError(message.format(file=grid.name, names=quoted(grid.header)))
    # A column of whole dates says more than one of years.
    column, *others = sorted(dated, key=lambda name: grid.column(name)[0].isdigit()) + plain
    if others:
        notes.append(
            Note(
                _("The time is taken from the column `{name}`, not {others}.").format(
                    name=column, others=quoted(others)
                )
            )
        )
    moments: list[Any] = _dates(grid, column, notes) if dated else _times(grid, column)
    order = sorted(range(len(moments)), key=moments.__getitem__)
    for a, b in pairwise(order):
        if moments[a] == moments[b]:
            message = _("{place}: the time `{time}` is also at {other}. Keep one row for each time.")
            raise SurtoError(
                message.format(place=grid.places[b], time=grid.column(column)[b], other=grid.places[a])
            )
    if order != sorted(order):
        notes.append(Note(_("The rows were put in order of time.")))
    moments = [moments[row] for row in order]
    return Table(
        grid, order, column, moments if dated else None, None if dated else np.array(moments), tuple(notes)
    )


def _is_date(header: str, cell: str) -> bool:
    return looks_like_date(cell) or (
        units.unit_named(header) == "year" and bool(re.fullmatch(r"[12]\d{3}", cell))
    )


def _dates(grid: Grid, column: str, notes: list[Note]) -> list[date]:
    cells = grid.column(column)
    full = [f"{cell}-01" if cell.isdigit() else cell for cell in cells]
    day_first, month_first = (
        [read_date(cell, day_first=choice) for cell in full] for choice in (True, False)
    )
    dates = min(day_first, month_first, key=lambda reading: reading.count(None))
    if None in dates:
        row = dates.index(None)
        message = _(
            "{place}: `{cell}` is not a date. Write dates as 2024-03-31, and remove totals and footnotes."
        )
        raise SurtoError(message.format(place=grid.places[row], cell=cells[row]))
    if day_first != month_first:
        row = next(
            row for row, pair in enumerate(zip(day_first, month_first, strict=True)) if pair[0] != pair[1]
        )
        if None not in day_first + month_first:
            message = _("{place}: `{cell}` could have the day or the month first. Write dates as 2024-03-31.")
            raise SurtoError(message.format(place=grid.places[row], cell=cells[row]))
        notes.append(Note(_("The date `{cell}` is read as {date}.").format(cell=cells[row], date=dates[row])))
    if re.search("(?i)week|seman", column) and re.fullmatch(r"\d{4}[-/]\d{1,2}", cells[0]):
        message = _(
            "{place}: `{cell}` seems to be a week's number. Give the week's first day, as in 2024-03-31."
        )
        raise SurtoError(message.format(place=grid.places[0], cell=cells[0]))
    return [day for day in dates if day]


def _times(grid: Grid, column: str) -> list[float]:
    times, _notes = _numbers(grid, column)
    if np.isnan(times).any():
        raise SurtoError(
            _("{place}: this row has no time. Fill it in, or remove the row.").format(
                place=grid.places[np.isnan(times).argmax()]
            )
        )
    return list(times)


def _numbers(grid: Grid, column: str) -> tuple[Floats, list[Note]]:
    cells = [cell.replace("−", "-") for cell in grid.column(column)]
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if cell.casefold() in _MISSING:
            continue
        if not _NUMBER.fullmatch(cell) or math.isinf(value := float(cell.replace(",", "."))):
            message = _(
                "{place}: `{cell}` in the column `{name}` is not a number. "
                "Write plain numbers with no thousands marks, and leave a missing value empty."
            )
            raise SurtoError(message.format(place=grid.places[row], cell=cell, name=column))
        values[row] = value
    return values, [] if grid.separator is None else _check_marks(grid, column, cells)


def _check_marks(grid: Grid, column: str, cells: list[str]) -> list[Note]:
    """A point or comma is a decimal mark only if some cell shows that it cannot mark thousands."""
    for mark in ".,":
        marked = [cell for cell in cells if mark in cell]
        if not marked or not all(map(_MAYBE_THOUSANDS.fullmatch, marked)):
            continue
        message = _(
            "{place}: `{cell}` in the column `{name}` could be a decimal or a number of thousands."
        ).format(place=grid.places[cells.index(marked[0])], cell=marked[0], name=column)
        if (mark, grid.separator) != (".", ","):
            raise SurtoError(
                message + " " + _("Remove the thousands marks, or write decimals with four places.")
            )
        return [Note(message + " " + _("It is read as a decimal, as is usual in CSV."), warning=True)]
    return []
