"""What a report is made of. All text here is plain, and is escaped where it is shown."""

import csv
import io
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias

from surto._support.calendar import local_dates
from surto._support.errors import Note
from surto._support.i18n import _
from surto._support.numbers import show

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Formula:
    """A cell of mathematics. `text` is its form in CSV and on a terminal."""

    text: str
    latex: str


@dataclass(frozen=True)
class Shown:
    """A cell that a person sees as `text`, while CSV gets `value`."""

    value: float | str | None
    text: str
    style: str = ""


Cell: TypeAlias = str | float | Formula | Shown | None


@dataclass(frozen=True)
class Table:
    key: str  # its file's name
    caption: str
    columns: Mapping[str, str]  # the name in CSV, and the heading for a person; with no heading, CSV only
    rows: Sequence[Sequence[Cell]]
    most_shown: int | None = None  # rows on the page; its file has them all

    def filled_columns(self) -> list[tuple[int, str, bool]]:
        """The place and heading of each column that has something to show, and whether it holds numbers."""
        rows = self.rows[: self.most_shown]
        return [
            (place, heading, any(isinstance(cell_value(row[place]), int | float) for row in rows))
            for place, heading in enumerate(self.columns.values())
            if heading and any(row[place] is not None for row in rows)
        ]

    def cut_short(self, form: str = "json") -> "Table":
        """With only the rows that a page shows."""
        if self.most_shown is None or len(self.rows) <= self.most_shown:
            return self
        text = _("The first {shown} of {count} rows are shown; `--format {form}` has them all.")
        caption = f"{self.caption} {text.format(shown=self.most_shown, count=len(self.rows), form=form)}"
        return replace(self, caption=caption, rows=self.rows[: self.most_shown])

    def csv(self, *, for_spreadsheets: bool = False) -> str:
        """With `for_spreadsheets`, text that would be taken for a formula is marked as text."""
        return "".join(self.csv_parts(for_spreadsheets=for_spreadsheets))

    def csv_parts(self, *, for_spreadsheets: bool = False) -> Iterator[str]:
        def field(value: float | str | None) -> str:
            if isinstance(value, str):
                return as_text_cell(value) if for_spreadsheets else value
            return "" if value is None or math.isnan(value) else repr(float(value)).removesuffix(".0")

        text = io.StringIO()
        rows = ([field(cell_value(cell)) for cell in row] for row in (list(self.columns), *self.rows))
        csv.writer(text, lineterminator="\n").writerows(rows)
        yield text.getvalue()


def as_text_cell(text: str) -> str:
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def cell_value(cell: Cell) -> float | str | None:
    return cell.text if isinstance(cell, Formula) else cell.value if isinstance(cell, Shown) else cell


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Formula | Shown):
        return cell.text if isinstance(cell, Formula) else local_dates(cell.text)
    return "" if cell is None else local_dates(cell) if isinstance(cell, str) else show(cell)


@dataclass(frozen=True)
class Picture:
    key: str
    caption: str
    draw: "Callable[[], Figure]"
    is_main: bool = False  # the one that a command saves, if it is not the first


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Equations:
    """LaTeX: each left side, and the terms of its right side, between which a line may break."""

    rows: Sequence[tuple[str, Sequence[str]]]


@dataclass(frozen=True)
class Notes:
    notes: Sequence[Note]


Block: TypeAlias = Table | Picture | Paragraph | Equations | Notes


@dataclass(frozen=True)
class Section:
    key: str  # starts the names of its files
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    question: str
    findings: Sequence[str]
    warnings: Sequence[str]
    sections: Sequence[Section]
