"""Dates: reading them, and counting in calendar months."""

import calendar
import re
from collections.abc import Sequence
from datetime import date, datetime
from itertools import pairwise

from surto._support.errors import SurtoError
from surto._support.i18n import _

_YEAR_FIRST = re.compile(r"(\d{4})[-/](\d{1,2})(?:[-/](\d{1,2})(?:[ T]00:00(?::00(?:\.0+)?)?Z?)?)?")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})")


def looks_like_date(cell: str) -> bool:
    return bool(_YEAR_FIRST.fullmatch(cell) or _YEAR_LAST.fullmatch(cell))


def read_date(cell: str, *, day_first: bool) -> date | None:
    if match := _YEAR_FIRST.fullmatch(cell):
        year, month, day = match[1], match[2], match[3] or "1"
    elif match := _YEAR_LAST.fullmatch(cell):
        year, month, day = match[3], match[2 if day_first else 1], match[1 if day_first else 2]
    else:
        return None
    try:
        return date(int(year), int(month), int(day))
    except ValueError:
        return None


def as_date(value: object, option: str) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    text = str(value).strip()
    if _YEAR_FIRST.fullmatch(text) and (result := read_date(text, day_first=True)):
        return result
    raise SurtoError(
        _("`{option}` must be a date written as 2024-03-31, not `{value}`.").format(
            option=option, value=value
        )
    )


def _days_in(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]


def add_months(day: date, months: int, *, month_end: bool = False) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    last = _days_in(year, month + 1)
    return date(year, month + 1, last if month_end else min(day.day, last))


def months_apart(dates: Sequence[date]) -> list[int] | None:
    """The months from each date to the next, if all are on one day of their months."""
    if len({day.day for day in dates}) > 1 and any(day.day != _days_in(day.year, day.month) for day in dates):
        return None
    return [12 * (b.year - a.year) + b.month - a.month for a, b in pairwise(dates)]
