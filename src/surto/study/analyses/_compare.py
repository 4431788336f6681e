"""Set a model, with the values that it has, beside the data."""

from pathlib import Path
from typing import TYPE_CHECKING

from surto._support.i18n import N_
from surto.study._analysis import Analysis, DriveOptions, Outcome
from surto.study._reading import ObserveOptions, ReadingOptions

if TYPE_CHECKING:
    from surto.model import Model


class CompareOptions(ReadingOptions, ObserveOptions, DriveOptions):
    pass


def _run(model: "Model", data: Path | None, options: CompareOptions) -> Outcome:
    from surto.inference import compare
    from surto.study._fit_outcome import outcome_of

    assert data is not None
    return outcome_of(compare(model, data, **options.arguments()))


ANALYSIS = Analysis(
    "compare",
    N_("The model beside the data"),
    N_("Set a model beside case counts."),
    CompareOptions,
    _run,
    needs_data=True,
    is_command=False,
    statistics=None,
)
