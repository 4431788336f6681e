"""A CSV file or a pandas object as a header and rows of text."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from surto._support.delimited import split_rows
from surto._support.errors import Note, SurtoError
from surto._support.i18n import _
from surto._support.text import read_text

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | pd.Series[float]"


@dataclass(frozen=True)
class Grid:
    name: str
    header: list[str]
    rows: list[list[str]]
    places: list[str]  # of each row, for messages
    separator: str | None  # None for a pandas object, whose numbers are not a person's writing
    notes: tuple[Note, ...] = ()

    def column(self, name: str) -> list[str]:
        if self.header.count(name) > 1:
            raise SurtoError(
                _("{file}: two columns are called `{name}`. Rename one.").format(file=self.name, name=name)
            )
        position = self.header.index(name)
        return [row[position] for row in self.rows]


def read_grid(source: Source) -> Grid:
    grid = (
        _from_file(Path(source).expanduser())
        if isinstance(source, str | os.PathLike)
        else _from_pandas(source)
    )
    if not grid.rows:
        raise SurtoError(
            _("{file}: there are no rows of data. Give a header, then one row for each time.").format(
                file=grid.name
            )
        )
    return grid


def _from_file(path: Path) -> Grid:
    file = read_text(path)
    found, lines, separator = split_rows(file.text, str(path))
    header, *rows = list(zip(lines, found, strict=True)) or [(0, [])]
    width = len(header[1])
    for line, row in rows:
        if any(row[width:]):
            message = _(
                "{file}:{line}: this row has more cells than the header on line {first}. "
                "The header must be the first line, and decimals must be written with a point."
            )
            raise SurtoError(message.format(file=path, line=line, first=header[0]))
    cells = [(row + [""] * width)[:width] for _line, row in rows]
    return Grid(str(path), header[1], cells, [f"{path}:{line}" for line, _row in rows], separator, file.notes)


def _from_pandas(source: object) -> Grid:
    import pandas as pd

    if isinstance(source, pd.Series):
        source = source.to_frame("cases" if source.name is None else source.name)
    if not isinstance(source, pd.DataFrame):
        raise SurtoError(_("The data must be the path of a CSV file, or a pandas DataFrame or Series."))
    frame = source
    if frame.index.name not in frame.columns and (
        frame.index.name or not pd.api.types.is_numeric_dtype(frame.index)
    ):
        frame = frame.rename_axis(str(frame.index.name or "date")).reset_index(allow_duplicates=True)
    rows = [
        ["" if pd.isna(cell) else str(cell).strip() for cell in row] for row in frame.itertuples(index=False)
    ]
    places = [_("the data's row {number}").format(number=number) for number in range(1, len(rows) + 1)]
    return Grid(_("the data"), [str(name) for name in frame.columns], rows, places, None)
