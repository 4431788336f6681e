"""Columns of data, paired with what they observe in a model."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surto._support.errors import Note, SurtoError, suggest
from surto._support.i18n import _
from surto._support.numbers import Floats
from surto.data import Cases, Counts, Source, as_cases, matching
from surto.engine import Batch
from surto.inference._timeline import Timeline, timeline_of
from surto.model import Model, check_observable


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
    model: Model,
    data: "Source | Cases",
    observe: Mapping[str, str],
    start: object,
    reading: Mapping[str, Any],
) -> Observations:
    if not isinstance(observe, Mapping) or not observe:
        raise SurtoError(
            _(
                "Say in `observe` which column of the data is which name in the model, such as `cases` and "
                "`I`."
            )
        )
    structure = model._structure
    names = {str(column): structure.spelled(str(name)) for column, name in observe.items()}
    for name in names.values():
        check_observable(model, name)
    levels = [column for column, name in names.items() if not structure.is_count(name)]
    # With `by`, what is observed is a label of that column, and otherwise a column.
    is_chosen = isinstance(data, Cases) or reading.get("by") or reading.get("column")
    if is_chosen:
        cases = as_cases(
            data, reading, levels=[*(reading.get("column") or ["cases"])] if len(levels) == len(names) else ()
        )
    else:
        cases = as_cases(data, {**reading, "column": list(names)}, levels=levels)
    timeline = timeline_of(cases._grid, model.time_unit, start)
    notes = [*cases._notes, *timeline.notes]
    if levels and reading.get("counts") in ("new", "cumulative"):
        notes.append(
            Note(
                _("`counts` applies only to named flows, so `{column}` is used as it is.").format(
                    column=levels[0]
                )
            )
        )
    series = []
    for place, (column, name) in enumerate(names.items()):
        counts, group = _series(cases, column) if is_chosen or cases._by else cases._series[place][1:]
        values = counts.as_read[group] if column in levels else _new_cases(cases, counts, group, notes)
        series.append(_observed(timeline, column, name, values, column not in levels, notes))
    if len(levels) < len(names):
        notes += timeline.count_notes
    return Observations(timeline, series, list(dict.fromkeys(notes)))


def _series(cases: Cases, column: str) -> tuple[Counts, int]:
    known = {name: (counts, group) for name, counts, group in cases._series}
    found = matching(column, list(known)) or (list(known) if len(known) == 1 and column == "cases" else [])
    if not found:
        raise SurtoError(
            _("The data have no series `{name}`.").format(name=column) + " " + suggest(column, known)
        )
    return known[found[0]]


def _new_cases(cases: Cases, counts: Counts, group: int, notes: list[Note]) -> Floats:
    values: Floats = counts.values[group].copy()
    if counts.kind == "current":
        message = _(
            "`{name}` counts the people who are ill at each time. "
            "Observe a compartment with it, or give `--counts new`."
        )
        raise SurtoError(message.format(name=counts.name))
    if counts.kind == "cumulative":
        values[(~np.isnan(counts.as_read[group])).argmax()] = np.nan
        notes.append(
            Note(_("The first value of a running total may hold earlier cases, so it is not fitted."))
        )
        if not cases._may_be_negative:
            cases._refuse_negative(values[None])
    for end, is_partial in zip((0, -1), cases._partial, strict=True):
        if is_partial:
            values[end] = np.nan
            notes.append(Note(_("A period that the data cover only in part was left out.")))
    return values


def _observed(
    timeline: Timeline, column: str, name: str, values: Floats, is_count: bool, notes: list[Note]
) -> Observed:
    text = (
        _("`{column}` is compared with the count of `{name}` over each period (incidence).")
        if is_count
        else _("`{column}` is compared with the level of `{name}` at each time (prevalence).")
    )
    notes.append(Note(text.format(column=column, name=name)))
    if not is_count and (values < 0).any():
        notes.append(
            Note(
                _("`{column}` is negative at some times. It is used as it is.").format(column=column),
                warning=True,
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
