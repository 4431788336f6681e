"""The options that say how a data file is read, which every analysis of data shares."""

from typing import Literal

from surto._support.i18n import N_
from surto.study._analysis import Filters, Moment, Range, Strict, Texts, option


class ReadingOptions(Strict):
    where: Filters = option(
        N_("Keep the rows with this value. Several, or *, are added up."), "COLUMN=VALUE", default={}
    )
    by: str | None = option(N_("Keep a series for each value of this column."), "COLUMN", default=None)
    counts: Literal["new", "cumulative", "current", "rows"] | None = option(
        N_(
            "new, cumulative, current (people ill), or rows (one for each case). "
            "By default, new, unless the header says otherwise."
        ),
        "KIND",
        default=None,
    )
    per: Literal["week", "month", "year"] | None = option(
        N_("Add up into each week, month or year."), "PERIOD", default=None
    )
    first: Moment | None = option(N_("The first period to keep."), "DATE", default=None)
    last: Moment | None = option(N_("The last period to keep."), "DATE", default=None)
    repair: Literal["keep", "zero", "earlier", "missing"] | None = option(
        N_("For negative counts: keep, zero, earlier (take them from the periods before) or missing."),
        "HOW",
        default=None,
    )
    gaps: Literal["missing", "zero", "interpolate"] | None = option(
        N_("For periods with no count: missing, zero or interpolate."), "HOW", default=None
    )
    repeats: Literal["sum", "last"] | None = option(
        N_("For rows with the same time: sum or last."), "HOW", default=None
    )
    sheet: str | None = option(
        N_("The sheet of a workbook, or the file in an archive."), "NAME", default=None
    )
    time: str | None = option(N_("The column that holds the time."), "COLUMN", default=None)
    period: Literal["day", "week", "month", "year"] | None = option(
        N_("What a row covers: day, week, month or year."), "PERIOD", default=None
    )
    year: int | None = option(
        N_("The year of the first period, if the file gives none."), "YYYY", default=None
    )
    dates: Literal["day-first", "month-first", "year-first"] | None = option(
        N_("day-first, month-first or year-first."), "ORDER", default=None
    )
    decimal: Literal["point", "comma"] | None = option(
        N_("The decimal mark: point or comma."), "MARK", default=None
    )


class ObserveOptions(Strict):
    observe: dict[str, str] = option(
        N_(
            "A column, and what it is in the model: a compartment or derived value (a level), or a named "
            "flow (a count), which may be scaled, as in rho*onset."
        ),
        "COLUMN=NAME",
        min_length=1,
    )
    column: Texts = option(N_("With --by, the column of counts."), "C", default=(), repeats=True)
    totals: Literal["increases", "as-is"] = option(
        N_("For a running total of a flow: fit its increases, or it as-is."), "HOW", default="increases"
    )


class ColumnOptions(Strict):
    column: Texts = option(
        N_("The column of counts. In a list of cases, the column of dates."), "C", default=(), repeats=True
    )
    imported: str | None = option(N_("The column of imported cases."), "C", default=None)


class FreeOptions(Strict):
    free: dict[str, Range] = option(N_("A value to fit, and its bounds."), "NAME=LOW:HIGH", min_length=1)
    likelihood: Literal["least-squares", "poisson", "negative-binomial"] | None = option(
        N_(
            "least-squares, poisson or negative-binomial. By default the last for counts, and otherwise the "
            "first."
        ),
        "L",
        default=None,
    )
