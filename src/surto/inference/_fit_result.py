"""The result of `fit`."""

import math
from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from surto._support.errors import Note
from surto._support.i18n import _
from surto._support.numbers import Floats, show
from surto.inference._bounds import Bounds
from surto.inference._fit_figures import draw_fit
from surto.inference._observations import Observations
from surto.model import Model

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Fit:
    """A model fitted to data."""

    def __init__(
        self,
        model: Model,
        observations: Observations,
        bounds: Bounds,
        predicted: Floats,
        notes: Sequence[Note],
    ) -> None:
        self._model = model
        self._observations = observations
        self._bounds = bounds
        self._residuals = observations.values - predicted
        self._predicted = np.split(
            predicted, np.cumsum([len(each.values) for each in observations.series])[:-1]
        )
        self._notes = tuple(notes)

    @property
    def model(self) -> Model:
        """The model with the estimates in place, ready to simulate."""
        return self._model

    @property
    def estimates(self) -> dict[str, float]:
        return {name: self._model._given[name] for name in self._bounds.names}

    @property
    def sse(self) -> float:
        """The sum of the squared residuals."""
        return float(self._residuals @ self._residuals)

    @property
    def log_likelihood(self) -> float:
        """For least squares: that of normal errors whose variance is the mean squared residual."""
        count = len(self._residuals)
        return -count / 2 * (math.log(2 * math.pi * self.sse / count) + 1) if self.sse else math.inf

    @property
    def notes(self) -> tuple[str, ...]:
        """What Surto assumed, and its warnings."""
        return tuple(note.text for note in self._notes)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each observation: `series`, any `date`, `t`, `observed`, `fitted` and `residual`."""
        import pandas as pd

        timeline, frames = self._observations.timeline, []
        for series, predicted in zip(self._observations.series, self._predicted, strict=True):
            dates = (
                {"date": np.array(timeline.dates, dtype="datetime64[s]")[series.rows]}
                if timeline.dates
                else {}
            )
            columns = {"t": timeline.moments[series.rows], "observed": series.values, "fitted": predicted}
            frames.append(
                pd.DataFrame(
                    {"series": series.column, **dates, **columns, "residual": series.values - predicted}
                )
            )
        return pd.concat(frames, ignore_index=True)

    def plot(self) -> "Figure":
        """Draw the fitted curve over the data, with a panel for each series."""
        return draw_fit(self._model, self._observations, self._predicted, pyplot=True)

    def __repr__(self) -> str:
        lines = [_("Fit by least squares to {count} observations").format(count=len(self._residuals))]
        lines += [f"{name} = {show(value)}" for name, value in self.estimates.items()]
        return "\n  ".join([*lines, _("sum of squares: {value}").format(value=show(self.sse)), *self.notes])

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"
