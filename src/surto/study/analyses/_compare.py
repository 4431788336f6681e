"""Set a model, with the values that it has, beside the data."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from surto._support.i18n import N_
from surto.study._analysis import Analysis, Day, Options, Outcome, option

if TYPE_CHECKING:
    from surto.model import Model


class CompareOptions(Options):
    observe: dict[str, str] = option(
        N_(
            "A column, and what it is in the model: a compartment or derived value (a level), or a named "
            "flow (a count)."
        ),
        "COLUMN=NAME",
        min_length=1,
    )
    start: Day | None = option(N_("The date of t = 0. By default, the first row's."), "DATE", default=None)
    counts: Literal["new", "cumulative"] | None = option(
        N_(
            "Whether counts are new or cumulative. By default they are new, unless the header says otherwise."
        ),
        "KIND",
        default=None,
    )


def _run(model: "Model", data: Path | None, options: CompareOptions) -> Outcome:
    from surto.inference import compare
    from surto.study._fit_outcome import outcome_of

    assert data is not None
    return outcome_of(
        compare(model, data, observe=options.observe, start=options.start, counts=options.counts)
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
