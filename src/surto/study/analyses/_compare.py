"""Set a model, with the values that it has, beside the data."""

from pathlib import Path
from typing import TYPE_CHECKING

from surto._support.i18n import N_
from surto.study._analysis import Analysis, DriveOptions, Outcome, Texts, option
from surto.study._reading import ReadingOptions

if TYPE_CHECKING:
    from surto.model import Model


class CompareOptions(ReadingOptions, DriveOptions):
    observe: dict[str, str] = option(
        N_(
            "A column, and what it is in the model: a compartment or derived value (a level), or a named "
            "flow (a count)."
        ),
        "COLUMN=NAME",
        min_length=1,
    )
    column: Texts = option(N_("With --by, the column of counts."), "C", default=())


def _run(model: "Model", data: Path | None, options: CompareOptions) -> Outcome:
    from surto.inference import compare
    from surto.study._fit_outcome import outcome_of

    assert data is not None
    return outcome_of(
        compare(
            model,
            data,
            observe=options.observe,
            start=options.start,
            drive=options.drive,
            column=options.column,
            **options.reading(),
        )
    )


ANALYSIS = Analysis(
    "compare",
    N_("The model beside the data"),
    N_("Set a model beside case counts."),
    CompareOptions,
    _run,
    needs_data=True,
    is_command=False,
    statistics=("sse", "rmse"),
)
