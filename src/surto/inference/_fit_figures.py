"""A fit over its data, and its residuals."""

from typing import TYPE_CHECKING, Any

import numpy as np

from surto._support import axes as style
from surto._support import units
from surto._support.i18n import _
from surto._support.numbers import Floats
from surto.engine import Settings, run_batch
from surto.inference._observations import Observations, Observed
from surto.inference._timeline import Timeline
from surto.model import Model, values_at_start

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CURVE_POINTS = 400
_MOST_MARKED = 60


def draw_fit(
    model: Model, observations: Observations, predicted: list[Floats], *, pyplot: bool = False
) -> "Figure":
    figure, stack = style.panels(len(predicted), pyplot=pyplot)
    timeline = observations.timeline
    for axes, series, fitted in zip(stack, observations.series, predicted, strict=True):
        moments = timeline.moments[series.rows]
        few = len(moments) <= _MOST_MARKED
        look = style.line_style(0)
        if series.is_count:
            # The model has one count for each period, and nothing in between.
            look |= {"marker": "s" if few else None, "markersize": 3.5}
            times = moments
        else:
            times = np.linspace(moments[0], moments[-1], _CURVE_POINTS) if len(moments) > 1 else moments
            fitted = run_batch(model, times, {}, Settings()).series(series.name)[:, 0]
        (curve,) = axes.plot(_positions(timeline, times), fitted, **look)
        (points,) = axes.plot(
            _positions(timeline, moments),
            series.values,
            "o",
            color=style.COLOURS[1],
            markersize=5 if few else 2.5,
            clip_on=False,
        )
        if min(series.values.min(), fitted.min()) >= 0:
            axes.set_ylim(bottom=0)
        axes.set_ylabel(_quantity(model, timeline, series))
        labels = [
            _("Data: {column}").format(column=series.column),
            _("Model: {name}").format(name=series.name),
        ]
        style.legend_above(axes, [points, curve], labels)
    _time_axis(stack[-1], model, timeline)
    return figure


def draw_residuals(model: Model, observations: Observations, predicted: list[Floats]) -> "Figure":
    figure, stack = style.panels(len(predicted), height=2.3)
    timeline = observations.timeline
    for axes, series, fitted in zip(stack, observations.series, predicted, strict=True):
        positions, residuals = _positions(timeline, timeline.moments[series.rows]), series.values - fitted
        axes.axhline(0, color=style.INK, linewidth=0.8)
        axes.vlines(positions, 0, residuals, color=style.COLOURS[1], linewidth=1)
        axes.plot(
            positions,
            residuals,
            "o",
            color=style.COLOURS[1],
            markersize=4.5 if len(fitted) <= _MOST_MARKED else 2,
        )
        quantity = _quantity(model, timeline, series)
        axes.set_ylabel(_("Data − model\n({quantity})").format(quantity=quantity[0].lower() + quantity[1:]))
        if len(predicted) > 1:
            axes.set_title(style.literal(series.column), loc="left", fontsize=9)
    _time_axis(stack[-1], model, timeline)
    return figure


def _quantity(model: Model, timeline: Timeline, series: Observed) -> str:
    if series.is_count:
        return _("Count per {unit}").format(
            unit=units.singular(timeline.period) if timeline.period else _("period")
        )
    if model._structure.members(series.name)[0] not in model.compartments:
        return _("Level of {name}").format(name=series.name)
    start = values_at_start(model._structure, model._given)
    return style.population_label(max(start[name] for name in model.compartments))


def _positions(timeline: Timeline, times: Floats) -> Any:
    if not timeline.dates:
        return times
    seconds = np.array(timeline.dates, dtype="datetime64[s]").astype(float)
    return np.interp(times, timeline.moments, seconds).astype("datetime64[s]")


def _time_axis(axes: "Axes", model: Model, timeline: Timeline) -> None:
    if timeline.dates:
        style.date_axis(axes, timeline.dates[0], timeline.dates[-1])
    else:
        axes.set_xlabel(style.time_label(model.time_unit))
