"""Dates in options, and counting in calendar months."""

import calendar
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from itertools import pairwise

from surto._support import units
from surto._support.errors import SurtoError
from surto._support.i18n import _, language

_YEAR_FIRST = re.compile(r"(\d{4})[-/](\d{1,2})(?:[-/](\d{1,2})(?:[ T]00:00(?::00(?:\.0+)?)?Z?)?)?")


def local_dates(text: str) -> str:
    """Dates as the language writes them, but for those in code and in the names of files."""
    if language() == "en":
        return text
    return re.sub(
        r"`[^`]*`|(?<![\w/\\-])(\d{4})-(\d\d)-(\d\d)(?![\w/\\-]|\.\w)",
        lambda match: f"{match[3]}/{match[2]}/{match[1]}" if match[1] else match[0],
        text,
    )


def is_date(value: object) -> bool:
    return isinstance(value, date) or bool(re.fullmatch(r"\s*\d{4}-\d\d-\d\d\s*", str(value)))


def as_date(value: object, option: str) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if match := _YEAR_FIRST.fullmatch(str(value).strip()):
        with suppress(ValueError):
            return date(int(match[1]), int(match[2]), int(match[3] or 1))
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


def model_time(day: date, origin: date, unit: str, *, monthly: bool = False) -> float:
    """In months or years, each calendar month or year is exactly 1, whatever its days."""
    if unit in ("day", "week"):
        return units.convert((day - origin).days, "day", unit)
    size = 1 if unit == "month" or monthly else 12
    whole = (12 * (day.year - origin.year) + day.month - origin.month) // size
    if add_months(origin, whole * size) > day:
        whole -= 1
    before, after = add_months(origin, whole * size), add_months(origin, (whole + 1) * size)
    return (whole + (day - before) / (after - before)) * size / (1 if unit == "month" else 12)


def date_at(time: float, origin: date, unit: str, *, monthly: bool = False) -> date:
    """The day in which a time of the model falls."""
    day = origin + timedelta(math.floor(units.convert(time, unit, "day")) + 5)
    while model_time(day, origin, unit, monthly=monthly) > time + 1e-9:
        day -= timedelta(1)
    return day
