"""A report's tables as one workbook.

Numbers and dates are typed cells, so any Excel shows them its own way.
"""

import io
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from surto._support.i18n import _
from surto.report._content import Cell, Table, cell_value

_MOST_CELLS = 500_000  # in one sheet: a larger table is slow to write, and is in its CSV


def workbook(tables: Sequence[tuple[str, Table]]) -> bytes:
    """`tables` are by the names of their files. The first sheet lists them."""
    import xlsxwriter

    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes on every run
    bold, day = book.add_format({"bold": True}), book.add_format({"num_format": 14})
    contents = book.add_worksheet(_("Contents"))
    contents.set_column(0, 0, 34)
    for number, (name, table) in enumerate(tables, start=1):
        if len(table.rows) * len(table.columns) > _MOST_CELLS or len(table.columns) > 16_000:
            contents.write_string(number - 1, 1, _("See `{file}`.").format(file=f"tables/{name}.csv"))
            continue
        sheet = book.add_worksheet(f"{number} {name}"[:31])
        contents.write_url(number - 1, 0, f"internal:'{sheet.name}'!A1", string=sheet.name)
        contents.write_string(number - 1, 1, table.caption.replace("`", ""))
        for place, (key, heading) in enumerate(table.columns.items()):
            sheet.write_string(0, place, heading.strip() or key, bold)
        sheet.set_column(0, len(table.columns) - 1, 16)
        sheet.freeze_panes(1, 0)
        for line, row in enumerate(table.rows, start=1):
            for place, cell in enumerate(row):
                _write(sheet, line, place, cell, day)
    book.close()
    return file.getvalue()


def _write(sheet: Any, line: int, place: int, cell: Cell, day: Any) -> None:
    """Never through `write`, which would take a user's `=1+1` for a formula."""
    value = cell_value(cell)
    if isinstance(value, str):
        if re.fullmatch(r"(19|2\d)\d\d-\d\d-\d\d", value):
            with suppress(ValueError):
                sheet.write_datetime(line, place, date.fromisoformat(value), day)
                return
        sheet.write_string(line, place, value)
    elif value is not None and math.isfinite(value):
        sheet.write_number(line, place, float(value))
    elif value is not None and math.isinf(value):
        sheet.write_string(line, place, "∞" if value > 0 else "−∞")
