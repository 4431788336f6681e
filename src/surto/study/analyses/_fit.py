"""Fit a model to data."""

from pathlib import Path
from typing import TYPE_CHECKING

from surto._support.i18n import N_
from surto.study._analysis import Analysis, Outcome, Range, option
from surto.study.analyses._compare import ANALYSIS as COMPARE
from surto.study.analyses._compare import CompareOptions

if TYPE_CHECKING:
    from surto.model import Model


class FitOptions(CompareOptions):
    free: dict[str, Range] = option(N_("A value to fit, and its bounds."), "NAME=LOW:HIGH", min_length=1)
    likelihood: str = option(N_("What the fit makes best."), "L", default="least-squares")
    seed: int = option(N_("For the search. The same seed gives the same result."), "K", default=0, ge=0)


def _run(model: "Model", data: Path | None, options: FitOptions) -> Outcome:
    from surto.inference import fit
    from surto.study._fit_outcome import outcome_of

    assert data is not None
    return outcome_of(fit(model, data, **{name: value for name, value in options if name != "set"}))


ANALYSIS = Analysis(
    "fit",
    N_("Fit to the data"),
    N_("Fit a model to case counts. No starting guess is needed."),
    FitOptions,
    _run,
    needs_data=True,
    statistics=COMPARE.statistics,
)
