"""A model, data, a likelihood and a box of free values: what every kind of fit works on."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from surto._support.numbers import Floats
from surto._support.progress import listening
from surto.engine import Batch, Settings, run_batch
from surto.inference._bounds import Bounds
from surto.inference._noise import Noise
from surto.inference._observations import Observations
from surto.model import Model, with_numbers

PRECISE = Settings(rtol=1e-11)
FINE = Settings(rtol=1e-8, patience=50_000)
ROUGH = Settings(rtol=1e-6, patience=20_000, most_rescues=64)
_BATCH_DOUBLES = 2**23


@dataclass(frozen=True)
class Problem:
    """Each row of `points` is one set of the free values."""

    model: Model
    observations: Observations
    bounds: Bounds
    noise: Noise
    threads: int | None = None
    allows: Callable[[Floats], NDArray[np.bool_]] | None = None  # what the box alone cannot say

    def model_at(self, point: Floats) -> Model:
        return with_numbers(
            self.model, {entry: float(row[0]) for entry, row in self.bounds.given(point[None]).items()}
        )

    def run(
        self, points: Floats, settings: Settings, times: Floats | None = None, model: Model | None = None
    ) -> Batch:
        with listening(None):
            return run_batch(
                model or self.model,
                self.observations.times if times is None else times,
                self.bounds.given(points),
                replace(settings, threads=self.threads),
            )

    def predict(self, points: Floats, settings: Settings) -> Floats:
        """A row of means for each point. NaN where its run fails."""
        doubles = len(points) * len(self.observations.times) * len(self.model._structure.positions)
        parts = (
            np.array_split(points, min(len(points), 1 + doubles // _BATCH_DOUBLES))
            if doubles > _BATCH_DOUBLES
            else [points]
        )
        means = np.concatenate([self.observations.predicted(self.run(part, settings)).T for part in parts])
        if self.allows:
            means[~self.allows(points)] = np.nan
        return means
