"""Where each row of the data stands in the model's time."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from surto._support import units
from surto._support.errors import Note, SurtoError
from surto._support.i18n import _
from surto._support.numbers import Floats
from surto.data import Table, add_months, as_date, months_apart


@dataclass(frozen=True)
class Timeline:
    moments: Floats  # when a row's level is read
    starts: Floats  # of the period that a row's count covers
    ends: Floats
    dates: list[date] | None
    origin: date | None  # the date of t = 0
    period: str | None  # the unit of time that one row covers, if it is one
    notes: list[Note]
    count_notes: list[Note]  # those that matter only to counts
    unit: str  # the model's

    def date_at(self, time: float) -> date | None:
        """The day in which a time of the model falls."""
        if self.origin is None or self.dates is None:
            return None
        monthly = bool(months_apart(self.dates))
        day = self.origin + timedelta(math.floor(units.convert(time, self.unit, "day")) + 5)
        while _model_time(day, self.origin, self.unit, monthly=monthly) > time:
            day -= timedelta(1)
        return day


def timeline_of(table: Table, unit: str, start: object = None) -> Timeline:
    if len(table.order) < 2:
        raise SurtoError(_("{file} has only one row. A fit needs a series.").format(file=table.grid.name))
    if table.dates is not None:
        return _dated(table.dates, unit, table.dates[0] if start is None else as_date(start, "start"))
    if start is not None:
        raise SurtoError(_("`start` is the date of t = 0, but the data have no dates. Leave it out."))
    assert table.times is not None
    notes, times = [], table.times
    if (own := units.unit_named(table.time_column)) or table.time_column != "t":
        times = times * units.convert(1.0, own or unit, unit)
        text = _("The column `{name}` is taken as the {units} since t = 0.")
        notes.append(Note(text.format(name=table.time_column, units=units.plural(own or unit))))
    steps, count_notes = _steps(np.diff(times), forward=False)
    starts = times - steps
    # Where a period starts on the row before, it must do so to the last bit.
    starts[1:] = np.where(np.isclose(steps[1:], np.diff(times), rtol=1e-6, atol=0), times[:-1], starts[1:])
    starts[np.abs(starts) < 1e-6 * steps] = 0.0
    return Timeline(times, starts, times, None, None, _period(steps, unit), notes, count_notes, unit)


def _dated(dates: list[date], unit: str, origin: date) -> Timeline:
    months = months_apart(dates)
    gaps = months or [(later - earlier).days for earlier, later in pairwise(dates)]
    steps, count_notes = _steps(np.array(gaps, dtype=float), forward=True)
    month_end = len({day.day for day in dates}) > 1
    ends = [
        add_months(day, int(step), month_end=month_end) if months else day + timedelta(step)
        for day, step in zip(dates, steps.tolist(), strict=True)
    ]
    moments, end_times = (
        np.array([_model_time(day, origin, unit, monthly=bool(months)) for day in each])
        for each in (dates, ends)
    )
    notes = [Note(_("t = 0 is {date}.").format(date=origin))]
    return Timeline(
        moments,
        moments,
        end_times,
        dates,
        origin,
        _period(steps, "month" if months else "day"),
        notes,
        count_notes,
        unit,
    )


def _steps(gaps: Floats, *, forward: bool) -> tuple[Floats, list[Note]]:
    """The length of each row's period: the usual gap, if the longer gaps are only missing rows."""
    multiples = gaps / gaps.min()
    single = np.isclose(multiples, 1, rtol=1e-3)
    if single.all() or not (np.allclose(multiples, multiples.round(), rtol=1e-3) and single.mean() >= 0.5):
        steps = np.append(gaps, gaps[-1]) if forward else np.insert(gaps, 0, gaps[0])
        if single.all():
            return steps, []
        if forward:
            return steps, [
                Note(
                    _("The rows are unevenly spaced. Each count covers the time up to the next row."),
                    warning=True,
                )
            ]
        return steps, [
            Note(
                _("The rows are unevenly spaced. Each count covers the time since the row before."),
                warning=True,
            )
        ]
    text = _("Periods with no row: {count}. They are taken as missing, not as zero.")
    return np.full(len(gaps) + 1, gaps.min()), [Note(text.format(count=int((multiples.round() - 1).sum())))]


def _period(steps: Floats, unit: str) -> str | None:
    return next(
        (each for each in units.DAYS_IN if np.allclose(units.convert(1.0, each, unit), steps, rtol=1e-3)),
        None,
    )


def _model_time(day: date, origin: date, unit: str, *, monthly: bool) -> float:
    """In months or years, each calendar month or year is exactly 1, whatever its days."""
    if unit in ("day", "week"):
        return units.convert((day - origin).days, "day", unit)
    size = 1 if unit == "month" or monthly else 12
    whole = (12 * (day.year - origin.year) + day.month - origin.month) // size
    if add_months(origin, whole * size) > day:
        whole -= 1
    before, after = add_months(origin, whole * size), add_months(origin, (whole + 1) * size)
    return (whole + (day - before) / (after - before)) * size / (1 if unit == "month" else 12)
