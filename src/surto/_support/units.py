"""Units of time."""

from datetime import date

from surto._support.i18n import _

DAYS_IN = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
MODEL_UNITS = ("day", "week", "month", "year")

_SPELLINGS = {
    "hour": "hour hours hora horas",
    "day": "day days dia dias",
    "week": "week weeks semana semanas",
    "month": "month months mês mes meses",
    "year": "year years ano anos",
}
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def unit_named(word: str) -> str | None:
    """The unit that an English or Portuguese word stands for."""
    return _UNIT_OF.get(word.casefold())


def convert(amount: float, unit: str, to: str) -> float:
    return float(amount) if unit == to else amount * DAYS_IN[unit] / DAYS_IN[to]


def singular(unit: str) -> str:
    return {"hour": _("hour"), "day": _("day"), "week": _("week"), "month": _("month"), "year": _("year")}[
        unit
    ]


def plural(unit: str) -> str:
    return {
        "hour": _("hours"),
        "day": _("days"),
        "week": _("weeks"),
        "month": _("months"),
        "year": _("years"),
    }[unit]


def month_and_year(day: date) -> str:
    months = _(
        "January February March April May June July August September October November December"
    ).split()
    return _("{month} {year}").format(month=months[day.month - 1], year=day.year)
