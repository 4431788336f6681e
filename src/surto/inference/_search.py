"""Random and grid search: many runs, ranked by their sum of squares, in memory that does not grow."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from surto._support.errors import Note, SurtoError, check_whole, warn
from surto._support.i18n import _
from surto._support.numbers import Floats
from surto._support.progress import report_progress
from surto.data import Cases, Source
from surto.engine import Settings
from surto.inference._bounds import Bounds
from surto.inference._fit_figures import draw_overlay
from surto.inference._noise import Noise
from surto.inference._observations import observations_of
from surto.inference._problem import Problem
from surto.model import (
    Expression,
    Model,
    as_model,
    evaluate_many,
    number,
    read_formula,
    read_number,
    settable,
    values_at_start,
)

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Amount = float | str
_CHUNK = 8192
_MOST_RUNS = 10**10


class Search:
    """The best runs of a search, from the best down."""

    def __init__(
        self, problem: Problem, points: Floats, means: Floats, tally: dict[str, int], notes: list[Note]
    ) -> None:
        self._problem, self._points, self._means = problem, points, means
        self._tally, self._notes = tally, tuple(notes)

    @property
    def model(self) -> Model:
        """The model with the best run's values."""
        return self._problem.model_at(self._points[0])

    @property
    def counts(self) -> dict[str, int]:
        """Of all `runs`: those that `failed`, and those with the `right_peak` and `right_trough` in time."""
        return dict(self._tally)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(note.text for note in self._notes)

    def to_frame(self) -> "pd.DataFrame":
        """`rank`, the values, the time of the first series' peak and trough with each one's error, and `sse`.

        An error is the run's extreme less the data's.
        """
        import pandas as pd

        observations = self._problem.observations
        series = observations.series[0]
        own, times = self._means[:, : len(series.values)], observations.timeline.moments[series.rows]
        frame: dict[str, Any] = {
            "peak_time": times[own.argmax(axis=1)],
            "peak_error": own.max(axis=1) - series.values.max(),
            "trough_time": times[own.argmin(axis=1)],
            "trough_error": own.min(axis=1) - series.values.min(),
            "sse": ((self._means - observations.values) ** 2).sum(axis=1),
        }
        values = {
            name + "_" * (name in (*frame, "rank")): column
            for name, column in zip(self._problem.bounds.names, self._points.T, strict=True)
        }
        return pd.DataFrame({"rank": np.arange(1, len(own) + 1), **values, **frame})

    def _draw(self, *, pyplot: bool = False) -> "Figure":
        curves = {
            _("The best run"): self._means[:1],
            _("The next {count}").format(count=len(self._means) - 1): self._means[1:],
        }
        return draw_overlay(self.model, self._problem.observations, curves, pyplot=pyplot)

    def plot(self) -> "Figure":
        """Draw the best runs over the data."""
        return self._draw(pyplot=True)

    def __repr__(self) -> str:
        return "\n".join([repr(self.to_frame()), *self.notes])


def search(
    model: Model | str | os.PathLike[str],
    data: "Source | Cases",
    *,
    observe: Mapping[str, str],
    draw: Mapping[str, Amount | Sequence[Amount]] | None = None,
    grid: Mapping[str, Sequence[Amount]] | None = None,
    draws: int = 10_000,
    best: int = 30,
    method: str = "adaptive",
    step: Amount | None = None,
    totals: str = "increases",
    start: date | str | None = None,
    seed: int = 0,
    threads: int | None = None,
    **reading: Any,
) -> Search:
    """Try many values, at random or on a grid, and rank them by their sum of squares.

    Args:
        model: A model, a path, or a name in the library.
        data: `Cases`, or anything that `read_cases` takes.
        observe: As for `fit`.
        draw: For each name in turn, the ends of a uniform range, or one formula. These may use the model's
            constants and the names before: `{"I(0)": (0, 10), "S(0)": (0, "N - I(0)")}`.
        grid: For each name: its lowest value, its highest, and how many. Every combination is run.
        draws: How many, for each point of any grid.
        best: How many runs to keep.
        method: As for `simulate`, with `step`.
        step: As for `simulate`.
        totals: As for `fit`.
        start: The date of t = 0.
        seed: The same seed gives the same draws.
        threads: By default, one for each core.
        reading: The options of `read_cases`.
    """
    check_whole({"draws": (draws, 1), "best": (best, 1), "seed": (seed, 0)})
    draw, grid = dict(draw or {}), dict(grid or {})
    if not (draw or grid) or set(draw) & set(grid):
        raise SurtoError(_("Say what to search, with each name in `draw` or in `grid`."))
    model, observations = observations_of(
        as_model(model), data, observe, start, totals, None, reading, [*grid, *draw]
    )
    settings = Settings(
        method,
        None if step is None else read_number(step, model.time_unit, "step"),
        rtol=1e-7,
        threads=threads,
        most_rescues=256,
    )
    names = tuple(model._structure.spelled(name) for name in (*grid, *draw))
    bounds = Bounds(
        names, tuple(settable(model, name) for name in names), np.zeros(len(names)), np.zeros(len(names))
    )
    problem = Problem(model, observations, bounds, Noise(observations.values), threads)
    first = observations.series[0].values
    kept = np.zeros((0, len(names))), np.zeros((0, len(observations.values))), np.zeros(0)
    tally = dict.fromkeys(("runs", "failed", "right_peak", "right_trough"), 0)
    for points in _points(model, grid, draw, draws, seed):
        means = problem.predict(points, settings)
        with np.errstate(all="ignore"):
            squares = ((means - observations.values) ** 2).sum(axis=1)
        sound = np.isfinite(squares)
        own = means[sound, : len(first)]
        for key, count in zip(
            tally,
            (
                len(points),
                (~sound).sum(),
                (first[own.argmax(axis=1)] == first.max()).sum(),
                (first[own.argmin(axis=1)] == first.min()).sum(),
            ),
            strict=True,
        ):
            tally[key] += int(count)
        pooled = [
            np.concatenate([old, new[sound]]) for old, new in zip(kept, (points, means, squares), strict=True)
        ]
        order = np.argsort(pooled[2], kind="stable")[:best]
        kept = pooled[0][order], pooled[1][order], pooled[2][order]
    if not len(kept[2]):
        raise SurtoError(_("Every run failed. Check the ranges, and that each lower end is below its upper."))
    notes = [
        *observations.notes,
        Note(
            _(
                "A search gives no intervals, and its best run is only the best that was tried. "
                "`fit` finds the optimum."
            )
        ),
    ]
    if tally["failed"]:
        notes.append(
            Note(
                _(
                    "{failed} of {runs} runs failed, or had a range that ends below its start, and were left "
                    "out."
                ).format(**tally),
                warning=True,
            )
        )
    warn(notes)
    return Search(replace(problem, threads=None), kept[0], kept[1], tally, notes)


def _points(
    model: Model, grid: dict[str, Sequence[Amount]], draw: dict[str, Any], draws: int, seed: int
) -> Iterator[Floats]:
    structure = model._structure
    axes = [_axis(model, name, each) for name, each in grid.items()]
    constants = {
        name: value
        for name, value in values_at_start(structure, model._given).items()
        if name in structure.definitions
    }
    names = [structure.spelled(name) for name in (*grid, *draw)]
    ranges: list[list[Expression]] = []
    for place, (name, written) in enumerate(draw.items(), start=len(grid)):
        ends = list(written) if isinstance(written, list | tuple) else [written]
        if len(ends) not in (1, 2):
            raise SurtoError(_("`{name}` needs two bounds, a lower and an upper one.").format(name=name))
        # What follows from a searched value would be read at the model's own, which is not what is meant.
        known = [*(set(constants) - structure.following(names)), *names[:place]]
        ranges.append(
            [
                read_formula(each, model.time_unit, known, f"`{name}`")
                if isinstance(each, str)
                else number(read_number(each, model.time_unit, name))
                for each in ends
            ]
        )
    each = draws if any(len(ends) == 2 for ends in ranges) else 1
    total = math.prod(map(len, axes)) * each
    if total > _MOST_RUNS:
        raise SurtoError(_("That would be more than ten billion runs. Ask for fewer."))
    random = np.random.default_rng(seed)
    for first in range(0, total, _CHUNK):
        report_progress(_("Searching"), first / total)
        runs = np.arange(first, min(first + _CHUNK, total))
        places = np.unravel_index(runs // each, list(map(len, axes))) if axes else ()
        columns = [axis[place] for axis, place in zip(axes, places, strict=True)]
        for ends, shares in zip(ranges, random.random((len(runs), len(ranges))).T, strict=True):
            values = constants | dict(zip(names, columns, strict=False))
            low, high = (evaluate_many(end, values) for end in (ends[0], ends[-1]))
            columns.append(np.where(low <= high, low + shares * (high - low), np.nan))
        yield np.column_stack(columns)


def _axis(model: Model, name: str, written: Sequence[Amount]) -> Floats:
    numbers = (
        [read_number(each, model.time_unit, name) for each in written]
        if isinstance(written, list | tuple)
        else []
    )
    if len(numbers) != 3 or numbers[0] > numbers[1] or numbers[2] not in range(1, 10**7):
        raise SurtoError(
            _("In `grid`, give `{name}` its lowest value, its highest, and how many.").format(name=name)
        )
    return np.linspace(numbers[0], numbers[1], int(numbers[2]))
