"""A fit, or a comparison with data, in words, tables and figures."""

import math
from typing import Any

from surto._support import units
from surto._support.errors import quoted
from surto._support.i18n import _
from surto._support.numbers import show
from surto.inference import Fit, draw_fit, draw_residuals
from surto.model import values_at_start
from surto.report import Block, Cell, Picture, Shown, Table, name_cell
from surto.study._analysis import Outcome


def outcome_of(fit: Fit) -> Outcome:
    return Outcome(
        model=fit.model,
        notes=fit._notes,
        finding=lambda: _finding(fit),
        data=lambda: _data(fit),
        tables=lambda: _summary(fit),
        blocks=lambda: _blocks(fit),
        statistics={"sse": fit.sse, "rmse": _rmse(fit)},
        date_at=fit._observations.timeline.date_at,
    )


def _rmse(fit: Fit) -> float:
    return math.sqrt(fit.sse / len(fit._observations.values))


def _derived(fit: Fit) -> dict[str, float]:
    """The derived values that are constant in time and follow from the estimates."""
    structure, given = fit.model._structure, fit.model._given
    values, varying = values_at_start(structure, given), structure.varying(given)
    following = structure.following(fit.estimates, given)
    return {name: values[name] for name in fit.model.derived if name not in varying and name in following}


def _finding(fit: Fit) -> str:
    columns = quoted(each.column for each in fit._observations.series)
    miss = _("The curve typically misses an observation by {error} (root mean square).").format(
        error=show(_rmse(fit), 3)
    )
    if not fit.estimates:
        return (
            _("The model, with its values as given, is set beside {columns}.").format(columns=columns)
            + " "
            + miss
        )
    values = ", ".join(f"`{name}` = {show(value, 4)}" for name, value in fit.estimates.items())
    return _("The closest fit to {columns} has {values}.").format(columns=columns, values=values) + " " + miss


def _data(fit: Fit) -> dict[str, Any]:
    return {
        # `lower` and `upper` are for a 95% interval, which least squares here does not give.
        "parameters": {
            name: {"estimate": value, "lower": None, "upper": None} for name, value in fit.estimates.items()
        },
        "derived": {name: {"estimate": value} for name, value in _derived(fit).items()},
        "likelihood": "least-squares",
        "sse": fit.sse,
        "rmse": _rmse(fit),
        "log_likelihood": fit.log_likelihood,
        "observations": len(fit._observations.values),
        "notes": fit.notes,
    }


def _summary(fit: Fit) -> list[Table]:
    bounds = fit._bounds
    rows: list[list[Cell]] = [
        [name_cell(name), fit.estimates[name], None, None, low, high]
        for name, low, high in zip(bounds.names, bounds.low.tolist(), bounds.high.tolist(), strict=True)
    ]
    rows += [[name_cell(name), value, None, None, None, None] for name, value in _derived(fit).items()]
    caption = _("Estimates by least squares, with time in {units}. Their uncertainty was not measured.")
    if len(rows) > len(bounds.names):
        caption += " " + _("A value with no bounds is derived from the others.")
    columns = {
        "name": _("Name"),
        "estimate": _("Estimate"),
        "lower": "",
        "upper": "",
        "search_low": _("Searched from"),
        "search_high": _("to"),
    }
    closeness = Table(
        "closeness",
        _("How close the curve is to the data."),
        {"observations": _("Observations"), "sse": _("Sum of squares"), "rmse": _("Root mean square error")},
        [[len(fit._observations.values), fit.sse, _rmse(fit)]],
    )
    estimates = Table("estimates", caption.format(units=units.plural(fit.model.time_unit)), columns, rows)
    return [estimates, closeness] if rows else [closeness]


def _blocks(fit: Fit) -> list[Block]:
    parts = (fit.model, fit._observations, fit._predicted)
    curve = _("The fitted curve over the data.") if fit.estimates else _("The model's curve over the data.")
    return [
        *_summary(fit),
        Picture("curve", curve, lambda: draw_fit(*parts)),
        Picture(
            "residuals",
            _("Residuals. A run of one sign shows what the model does not capture."),
            lambda: draw_residuals(*parts),
        ),
        _values(fit),
    ]


def _values(fit: Fit) -> Table:
    frame = fit.to_frame()
    if "date" in frame:
        frame["date"] = frame["date"].dt.strftime("%Y-%m-%d")
    headings = {
        "series": _("Series") if len(fit._observations.series) > 1 else "",
        "date": _("Date"),
        "t": "t",
        "observed": _("Data"),
        "fitted": _("Model"),
        "residual": _("Data − model"),
    }
    # One number of decimals down the column, enough for four digits of the largest value.
    decimals = max(0, 4 - math.floor(math.log10(float(frame["observed"].abs().max()) or 1.0)))
    rows: list[list[Cell]] = [
        [*row[:-2], *(Shown(value, f"{round(value, decimals) + 0.0:,.{decimals}f}") for value in row[-2:])]
        for row in frame.itertuples(index=False)
    ]
    return Table(
        "values",
        _("The data and the model's values."),
        {name: headings[name] for name in frame.columns},
        rows,
        most_shown=30,
    )
