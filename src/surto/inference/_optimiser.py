"""Least squares with no starting guess: a space-filling search, then local polishing of the best points."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from surto._support.errors import SurtoError
from surto._support.i18n import _
from surto._support.numbers import Floats
from surto._support.progress import listening, report_progress
from surto.engine import Batch, Settings, explain_failure, run_batch
from surto.inference._bounds import Bounds
from surto.inference._observations import Observations
from surto.model import Model

PRECISE = Settings(rtol=1e-11)
_ROUGH = Settings(rtol=1e-5, patience=20_000, most_rescues=64)
_POLISHING = Settings(rtol=1e-8, patience=50_000)
_BATCH_DOUBLES = 2**24
_DIFFERENCE = 1e-5  # the step of a central difference, on a logarithmic scale
_FINALISTS = 3

View = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Optimum:
    values: Floats
    sse: float
    jacobian: Floats  # of the residuals, on a logarithmic scale
    converged: bool


@dataclass(frozen=True)
class LeastSquares:
    model: Model
    observations: Observations
    bounds: Bounds
    threads: int | None

    def run(self, points: Floats, settings: Settings) -> Batch:
        given = dict(zip(self.bounds.names, points.T, strict=True))
        with listening(None):
            return run_batch(
                self.model, self.observations.times, given, replace(settings, threads=self.threads)
            )

    def predict(self, points: Floats, settings: Settings) -> Floats:
        """A row of predictions for each point."""
        return self.observations.predicted(self.run(points, settings)).T

    def solve(self, seed: int) -> Optimum:
        # A curve that is far below the data has the same sum of squares as any other, so there is no slope
        # to follow. On a logarithmic view of the same residuals there is, and it leads to the right region.
        sizes = np.concatenate(
            [np.full(len(each.values), _smallest(each.values)) for each in self.observations.series]
        )
        views: list[View] = [_as_it_is, lambda values: np.arcsinh(values / sizes)]
        starts = self._search(seed, views)
        found = []
        for done, (start, view) in enumerate(starts):
            report_progress(_("Fitting"), 0.2 + 0.7 * done / len(starts))
            if view is not _as_it_is:
                start = self.polish(start, view, _POLISHING, tolerance=1e-4, evaluations=40).values
            found.append(self.polish(start, _as_it_is, _POLISHING, tolerance=1e-6, evaluations=50))
        finalists = sorted(found, key=lambda optimum: optimum.sse)[:_FINALISTS]
        polished = [
            self.polish(each.values, _as_it_is, PRECISE, tolerance=1e-12, evaluations=400)
            for each in finalists
        ]
        return min(polished, key=lambda optimum: optimum.sse)

    def _search(self, seed: int, views: list[View]) -> list[tuple[Floats, View]]:
        """The best points of a Sobol design, by each view."""
        from scipy.stats import qmc

        free = len(self.bounds.names)
        points = self.bounds.spread(qmc.Sobol(free, rng=seed).random_base2(min(10 + free, 15)))
        structure = self.model._structure
        doubles = (
            len(points)
            * len(self.observations.times)
            * (len(structure.compartments) + len(structure.counters))
        )
        scores = []
        batches = np.array_split(points, min(len(points), 1 + doubles // _BATCH_DOUBLES))
        for done, batch in enumerate(batches):
            report_progress(_("Fitting"), 0.2 * done / len(batches))
            predicted = self.predict(batch, _ROUGH)
            with np.errstate(over="ignore"):
                scores.append(
                    [((view(predicted) - view(self.observations.values)) ** 2).sum(axis=1) for view in views]
                )
        by_view = np.concatenate(scores, axis=1)
        if not np.isfinite(by_view[0]).any():
            raise SurtoError(self._no_run_message(points[:1]))
        best = [np.argsort(row, kind="stable")[: min(4 + 3 * free, 24)] for row in by_view]
        return [
            (points[index], view)
            for view, row in zip(views, best, strict=True)
            for index in row
            if np.isfinite(by_view[0, index])
        ]

    def _no_run_message(self, point: Floats) -> str:
        batch = self.run(point, PRECISE)
        message = _(
            "No values within the bounds give a finite curve. Check the bounds and the observed names."
        )
        return f"{message} {explain_failure(batch, 0, PRECISE)}" if batch.failed[0] else message

    def polish(
        self, start: Floats, view: View, settings: Settings, tolerance: float, evaluations: int
    ) -> Optimum:
        from scipy.optimize import least_squares

        scale = self.bounds.scale_near(start)
        origin = scale.forward(start)
        low, high = scale.forward(self.bounds.low), scale.forward(self.bounds.high)
        # Coordinates start at 1, as SciPy takes the size of its first step from theirs.
        width = np.minimum(high - low, 1.0)
        box = (1 + (low - origin) / width, 1 + (high - origin) / width)
        target = view(self.observations.values)
        size = float(np.linalg.norm(target)) or 1.0
        steps = _DIFFERENCE * np.eye(len(start))
        jacobian = np.zeros((len(target), len(start)))

        def residuals(x: Floats) -> Floats:
            # The neighbours ride in the same batch, in lanes that would be idle.
            above, below = np.minimum(x + steps, box[1]), np.maximum(x - steps, box[0])
            curves = view(
                self.predict(scale.back(origin + (np.vstack([x, above, below]) - 1) * width), settings)
            )
            slopes = (curves[1 : len(x) + 1] - curves[len(x) + 1 :]).T / np.diag(above - below)
            jacobian[:] = np.nan_to_num(slopes / size, posinf=0.0, neginf=0.0)
            return (curves[0] - target) / size  # type: ignore[no-any-return]

        def last_jacobian(_x: Floats) -> Floats:
            return jacobian.copy()  # SciPy asks for it only at the point whose residuals it has just taken

        with np.errstate(all="ignore"):
            try:
                result = least_squares(
                    residuals,
                    np.ones(len(start)),
                    jac=last_jacobian,
                    bounds=box,
                    ftol=tolerance,
                    xtol=tolerance * 1e-2,
                    gtol=1e-15,
                    max_nfev=evaluations,
                )
            except (ValueError, np.linalg.LinAlgError) as error:
                if isinstance(error, SurtoError):
                    raise
                return Optimum(start, np.inf, jacobian, converged=False)  # the run fails at the start
        values = scale.back(origin + (result.x - 1) * width)
        return Optimum(values, 2 * result.cost * size**2, np.asarray(result.jac) / width, result.status > 0)


def _as_it_is(values: Floats) -> Floats:
    return values


def _smallest(values: Floats) -> float:
    """The size below which a series has nothing to say."""
    return float(np.abs(values[values != 0]).min(initial=np.inf)) if values.any() else 1.0
