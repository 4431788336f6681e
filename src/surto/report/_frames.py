"""A pandas frame as a table, which may have millions of rows."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any, overload

from surto._support.numbers import fixed, show
from surto.report._content import Cell, Shown, Table, as_text_cell

if TYPE_CHECKING:
    import pandas as pd

_CHUNK = 50_000  # rows


def _plain(value: Any) -> Any:
    return value.date().isoformat() if isinstance(value, datetime) else value


class _Rows(Sequence[Sequence[Cell]]):
    """Cells are made only for the rows that are shown."""

    def __init__(self, frame: "pd.DataFrame", decimals: int | None, digits: int | None) -> None:
        self.frame, self.decimals, self.digits = frame, decimals, digits

    def _cell(self, value: Any) -> Cell:
        if isinstance(value, float) and self.decimals is not None and not math.isnan(value):
            return Shown(value, fixed(value, self.decimals))
        if isinstance(value, float) and self.digits and not math.isnan(value):
            return Shown(value, show(value, self.digits))
        return None if value == "" or value != value else _plain(value)

    def __len__(self) -> int:
        return len(self.frame)

    def __iter__(self) -> Iterator[Sequence[Cell]]:
        return (list(map(self._cell, row)) for row in self.frame.itertuples(index=False))

    @overload
    def __getitem__(self, place: int) -> Sequence[Cell]: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Sequence[Cell]]: ...
    def __getitem__(self, place: int | slice) -> Any:
        rows = list(
            _Rows(self.frame.iloc[place if isinstance(place, slice) else [place]], self.decimals, self.digits)
        )
        return rows if isinstance(place, slice) else rows[0]


@dataclass(frozen=True)
class _FrameTable(Table):
    def csv_parts(self, *, for_spreadsheets: bool = False) -> Iterator[str]:
        if not isinstance(self.rows, _Rows) or len(self.rows) <= _CHUNK:
            yield from super().csv_parts(for_spreadsheets=for_spreadsheets)
            return
        import pyarrow
        from pyarrow import csv

        yield Table(self.key, "", self.columns, []).csv(for_spreadsheets=for_spreadsheets)
        for first in range(0, len(self.rows), _CHUNK):
            columns = []
            for _name, column in self.rows.frame.iloc[first : first + _CHUNK].items():
                if column.dtype == "category" and for_spreadsheets:
                    column = column.cat.rename_categories(as_text_cell)
                array = pyarrow.array(column, from_pandas=True)
                columns.append(array.cast(pyarrow.date32()) if column.dtype.kind == "M" else array)
            sink = pyarrow.BufferOutputStream()
            csv.write_csv(
                pyarrow.table(columns, list(self.columns)), sink, csv.WriteOptions(include_header=False)
            )
            yield sink.getvalue().to_pybytes().decode()


def frame_table(
    key: str,
    caption: str,
    frame: "pd.DataFrame",
    headings: Mapping[str, str],
    *,
    most_shown: int | None = None,
    decimals: int | None = None,
    digits: int | None = None,
) -> Table:
    """A column with no entry in `headings` is headed by its name."""
    return _FrameTable(
        key,
        caption,
        {name: headings.get(name, name) for name in frame.columns},
        _Rows(frame, decimals, digits),
        most_shown,
    )


def frame_data(frame: "pd.DataFrame") -> dict[str, list[Any]]:
    """For JSON."""
    return {
        str(name): (column.dt.strftime("%Y-%m-%d") if column.dtype.kind == "M" else column).tolist()
        for name, column in frame.items()
    }
