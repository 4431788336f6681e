"""The public `fit`, and the doubts that it raises about its own result."""

import os
from collections.abc import Mapping, Sequence
from datetime import date
from numbers import Integral
from typing import Any

import numpy as np

from surto._support.errors import Note, SurtoError, quoted, warn
from surto._support.i18n import _
from surto._support.numbers import Floats, show
from surto.data import Cases, Source
from surto.engine import Settings, SimulationError, explain_failure, remarks, run_batch
from surto.inference._bounds import Bounds, bounds_of
from surto.inference._drive import Driver
from surto.inference._drive import drive as driven
from surto.inference._fit_result import Fit
from surto.inference._observations import Observations, observations_of
from surto.inference._optimiser import PRECISE, LeastSquares, Optimum
from surto.model import Model, as_model, with_numbers


def fit(
    model: Model | str | os.PathLike[str],
    data: "Source | Cases",
    *,
    observe: Mapping[str, str],
    free: Mapping[str, Sequence[float | str]],
    likelihood: str = "least-squares",
    start: date | str | None = None,
    drive: "Mapping[str, Driver] | None" = None,
    seed: int = 0,
    threads: int | None = None,
    **reading: Any,
) -> Fit:
    """Find the values, within bounds, that bring a model closest to data. No starting guess is needed.

    Args:
        model: A model, a path, or a name in the library.
        data: `Cases`, or anything that `read_cases` takes.
        observe: For each column, what it is in the model. A compartment or a derived value is a level
            at the row's time. A named flow is a count over the row's period.
        free: For each parameter, derived value or initial value (`"I(0)"`) to fit, its two bounds.
        likelihood: `least-squares`.
        start: The date of t = 0. By default, the first row's.
        drive: Values that follow a series, as in `surto.drive`, with t = 0 where the data put it.
        seed: For the search. The same seed gives the same result.
        threads: By default, one for each core.
        reading: The options of `read_cases`, such as `counts` and `where`. With `by`, `observe` names labels.
    """
    model = as_model(model)
    if likelihood != "least-squares":
        raise SurtoError(
            _("The likelihood `{name}` is not available. Use `least-squares`.").format(name=likelihood)
        )
    if not isinstance(seed, Integral) or seed < 0:
        raise SurtoError(_("`seed` must be a whole number from 0 up, not {value}.").format(value=seed))
    Settings(threads=threads)
    observations = observations_of(model, data, observe, start, reading)
    model = driven(model, drive or {}, start=observations.timeline.origin)
    bounds = bounds_of(model, free)
    _check_answerable(model, observations, bounds)
    optimum = LeastSquares(model, observations, bounds, threads).solve(seed)
    notes = [
        Note(
            _("`{name}` is a derived value. It is fitted as a constant, in place of its formula.").format(
                name=name
            )
        )
        for name in bounds.names
        if name in model.derived
    ]
    fitted = with_numbers(model, dict(zip(bounds.names, optimum.values.tolist(), strict=True)))
    result = _result(fitted, observations, bounds, notes + _doubts(optimum, bounds, observations.values))
    warn(result._notes)
    return result


def compare(
    model: Model,
    data: Source,
    *,
    observe: Mapping[str, str],
    start: date | str | None,
    drive: "Mapping[str, Driver] | None" = None,
    **reading: Any,
) -> Fit:
    """Set a model, as it is, beside the data: a fit with nothing free."""
    observations = observations_of(model, data, observe, start, reading)
    model = driven(model, drive or {}, start=observations.timeline.origin)
    return _result(model, observations, Bounds((), np.empty(0), np.empty(0)), [])


def _result(model: Model, observations: Observations, bounds: Bounds, notes: list[Note]) -> Fit:
    batch = run_batch(model, observations.times, {}, PRECISE)
    if batch.failed[0]:
        raise SimulationError(explain_failure(batch, 0, PRECISE))
    predicted = observations.predicted(batch)[:, 0]
    if not np.isfinite(predicted).all():
        names = quoted(each.name for each in observations.series)
        raise SurtoError(
            _("The observed value ({names}) is not finite at some times. Check its formula.").format(
                names=names
            )
        )
    return Fit(
        model, observations, bounds, predicted, [*observations.notes, *notes, *remarks(batch, PRECISE)]
    )


def _check_answerable(model: Model, observations: Observations, bounds: Bounds) -> None:
    observed = [each.name for each in observations.series]
    needed = model._structure.needed_by(observed, {*model._given, *bounds.names})
    if idle := [name for name in bounds.names if name not in needed]:
        message = _("{names} cannot be fitted, as {observed} does not depend on it. Take it out of `free`.")
        raise SurtoError(message.format(names=quoted(idle), observed=quoted(observed)))
    if len(observations.values) < len(bounds.names):
        message = _(
            "There are {free} free values but only {count} observations. Free fewer, or give more data."
        )
        raise SurtoError(message.format(free=len(bounds.names), count=len(observations.values)))


def _doubts(optimum: Optimum, bounds: Bounds, observed: Floats) -> list[Note]:
    texts = []
    if not optimum.converged:
        texts.append(
            _(
                "The search stopped before it had settled, so closer values may exist. "
                "Narrow the bounds, or free fewer values."
            )
        )
    if optimum.sse >= 0.999 * ((observed - observed.mean()) ** 2).sum() and np.ptp(observed):
        texts.append(
            _(
                "The fit is no closer to the data than a flat line. "
                "Check the bounds, the time unit and the initial values."
            )
        )
    elif not observed.any():
        texts.append(_("The data are all zero, so they cannot fix any value."))
    # The Jacobian is relative to the size of the data, for a relative change in each value.
    influence = np.linalg.norm(optimum.jacobian, axis=0)
    for name, value, low, high, effect in zip(
        bounds.names, optimum.values, bounds.low, bounds.high, influence, strict=True
    ):
        edge = low if value - low < high - value else high
        if abs(value - edge) <= 1e-4 * min(abs(edge), high - low) or (
            edge == 0 and effect < 1e-7 and abs(value) < 1e-6 * (high - low)
        ):
            text = _(
                "`{name}` is at its bound, {bound}, so the bound decided it and not the data. "
                "Widen the bound, or fix the value."
            )
            texts.append(text.format(name=name, bound=show(edge)))
        elif effect < 1e-7:
            texts.append(
                _("`{name}` has almost no effect on the fit, so its estimate means nothing.").format(
                    name=name
                )
            )
    active = np.flatnonzero(influence >= 1e-7)
    if len(active) > 1:
        _left, sizes, directions = np.linalg.svd(
            optimum.jacobian[:, active] / influence[active], full_matrices=False
        )
        tangled = active[np.linalg.norm(directions[sizes < 1e-5], axis=0) > 0.05]
        if len(tangled):
            text = _(
                "The data cannot tell {names} apart: other values fit as well. "
                "Fix one of them from another source."
            )
            texts.append(text.format(names=quoted(bounds.names[index] for index in tangled)))
    return [Note(text, warning=True) for text in texts]
