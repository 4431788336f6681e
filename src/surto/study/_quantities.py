"""Formulas in a study file: the value that a check tests, and the `{placeholders}` in its prose."""

import re

from surto._support.errors import SurtoError
from surto._support.i18n import _
from surto._support.numbers import show
from surto._support.units import month_and_year
from surto.engine import simulate
from surto.model import TIME, Expression, Model, evaluate, read_formula, values_at
from surto.study._analysis import Analysis, Outcome

_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([^{}]+?)(?::(date|month|[1-9]))?\}")


def read_quantity(text: str, model: Model, analysis: Analysis, place: str) -> Expression:
    structure = model._structure
    known = [*structure.definitions, *structure.observables, *analysis.statistics, TIME]
    return read_formula(text, model.time_unit, known, place)


def quantity(formula: Expression, outcome: Outcome, time: float = 0.0) -> float:
    """A formula's value at `time`. A named flow stands for its count from t = 0 to then."""
    model = outcome.model
    solved = simulate(model, [time], rtol=1e-11)
    state = {
        name: float(solved[name][0])
        for name in model._structure.observables
        if name not in model.derived and name not in model._given
    }
    return evaluate(formula, {**outcome.statistics, **values_at(model._structure, model._given, time, state)})


def check_prose(text: str, model: Model, analysis: Analysis, place: str) -> None:
    for match in _PLACEHOLDER.finditer(text):
        if match[1]:
            read_quantity(match[1], model, analysis, place)


def fill_prose(text: str, outcome: Outcome, analysis: Analysis, place: str) -> str:
    """`{R0}` gives three digits, `{R0:5}` five, and `{change:date}` or `{change:month}` a date."""

    def filled(match: re.Match[str]) -> str:
        if not match[1]:
            return match[0][0]
        value = quantity(read_quantity(match[1], outcome.model, analysis, place), outcome)
        if match[2] not in ("date", "month"):
            digits = int(match[2] or 3)
            return show(float(f"{value:.{digits}g}"), digits)
        try:
            if day := outcome.date_at(value):
                return day.isoformat() if match[2] == "date" else month_and_year(day)
        except (OverflowError, ValueError):
            pass
        raise SurtoError(
            _("{place}: `{text}` is not a date. It needs dated data, and a time near them.").format(
                place=place, text=match[0]
            )
        )

    return _PLACEHOLDER.sub(filled, text)
