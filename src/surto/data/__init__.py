"""Files to case series. Nothing here is public."""

from surto.data._calendar import add_months, as_date, months_apart
from surto.data._table import Source, Table, read_table

__all__ = ["Source", "Table", "add_months", "as_date", "months_apart", "read_table"]
