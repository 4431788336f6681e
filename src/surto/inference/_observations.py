"""Columns of data, paired with what they observe in a model."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from surto._support.errors import Note, SurtoError
from surto._support.i18n import _
from surto._support.numbers import Floats, show
from surto.data import Table
from surto.engine import Batch
from surto.inference._timeline import Timeline, timeline_of
from surto.model import Model, check_observable

_CUMULATIVE_HEADER = re.compile(r"(?i)cumul|(?<![a-z])a?cum(?![a-z])")
_FEWEST_RISING = 4


@dataclass(frozen=True)
class Observed:
    column: str
    name: str
    is_count: bool  # of a named flow over a period; otherwise a level at one time
    rows: NDArray[np.intp]  # in the timeline
    values: Floats


@dataclass(frozen=True)
class Observations:
    timeline: Timeline
    series: list[Observed]
    notes: list[Note]

    def _read_at(self, series: Observed) -> Floats:
        return (self.timeline.ends if series.is_count else self.timeline.moments)[series.rows]

    @cached_property
    def times(self) -> Floats:
        """The output times. A count's period runs from one of them to the next."""
        starts = [self.timeline.starts[each.rows] for each in self.series if each.is_count]
        return np.unique(np.concatenate([*starts, *map(self._read_at, self.series)]))

    @cached_property
    def values(self) -> Floats:
        return np.concatenate([each.values for each in self.series])

    def predicted(self, batch: Batch) -> Floats:
        """The model's counterpart of `values`, with a column for each run."""
        return np.concatenate(
            [
                batch.series(each.name)[np.searchsorted(self.times, self._read_at(each))]
                for each in self.series
            ]
        )


def observations_of(
    model: Model, table: Table, observe: Mapping[str, str], start: object, counts: str | None
) -> Observations:
    if not isinstance(observe, Mapping) or not observe:
        raise SurtoError(
            _(
                "Say in `observe` which column of the data is which name in the model, such as `cases` and "
                "`I`."
            )
        )
    if counts not in (None, "new", "cumulative"):
        raise SurtoError(_("`counts` is `new` or `cumulative`, not `{value}`.").format(value=counts))
    timeline = timeline_of(table, model.time_unit, start)
    notes = [*table.notes, *timeline.notes]
    series = [
        _observed(model, table, timeline, str(column), str(name), counts, notes)
        for column, name in observe.items()
    ]
    if any(each.is_count for each in series):
        notes += timeline.count_notes
    return Observations(timeline, series, notes)


def _observed(
    model: Model,
    table: Table,
    timeline: Timeline,
    column: str,
    name: str,
    counts: str | None,
    notes: list[Note],
) -> Observed:
    values, found = table.numbers(column)
    notes += found
    structure = model._structure
    name = structure.spelled(name)
    check_observable(model, name)
    is_count = structure.is_count(name)
    if missing := np.isnan(values).sum():
        notes.append(
            Note(_("Empty cells in `{column}`, left out: {count}.").format(column=column, count=missing))
        )
    if (values < 0).any():
        text = _("{place}: `{column}` is negative. It is used as it is.")
        notes.append(
            Note(text.format(place=table.place(int((values < 0).argmax())), column=column), warning=True)
        )
    if is_count:
        notes.append(
            Note(
                _("`{column}` is compared with the count of `{name}` over each period (incidence).").format(
                    column=column, name=name
                )
            )
        )
        if counts == "cumulative" or (counts is None and _CUMULATIVE_HEADER.search(column)):
            values = _new_cases(table, timeline, column, values, notes)
        elif counts is None and _never_falls(values):
            text = _(
                "`{column}` never falls. It is taken as new cases; if it is a running total, set `counts` "
                "to `cumulative`."
            )
            notes.append(Note(text.format(column=column)))
    else:
        notes.append(
            Note(
                _("`{column}` is compared with the level of `{name}` at each time (prevalence).").format(
                    column=column, name=name
                )
            )
        )
        if counts is not None:
            notes.append(
                Note(
                    _("`counts` applies only to named flows, so `{column}` is used as it is.").format(
                        column=column
                    )
                )
            )
    early = ((timeline.starts if is_count else timeline.moments) < 0) & ~np.isnan(values)
    if early.any():
        text = _("Rows of `{column}` that reach back before t = 0, left out: {count}.")
        notes.append(Note(text.format(column=column, count=early.sum())))
    rows = np.flatnonzero(~early & ~np.isnan(values))
    if not len(rows):
        raise SurtoError(
            _("`{column}` has no values from t = 0 on. Check the column, and `start`.").format(column=column)
        )
    return Observed(column, name, is_count, rows, values[rows])


def _never_falls(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return len(known) >= _FEWEST_RISING and bool((np.diff(known) >= 0).all() and known[-1] > known[0])


def _new_cases(table: Table, timeline: Timeline, column: str, totals: Floats, notes: list[Note]) -> Floats:
    falls = totals < np.fmax.accumulate(totals)
    if falls.any():
        row = int(falls.argmax())
        message = _(
            "{place}: the running total `{column}` falls to {value}. Correct it or leave the cell empty. "
            "If these are new cases, set `counts` to `new`."
        )
        raise SurtoError(message.format(place=table.place(row), column=column, value=show(totals[row])))
    text = _(
        "`{column}` is a running total, so its increases are fitted. "
        "The first row, and any after a gap, has none."
    )
    notes.append(Note(text.format(column=column)))
    follows = timeline.starts[1:] == timeline.ends[:-1]
    return np.concatenate([[np.nan], np.where(follows, np.diff(totals), np.nan)])
