"""Cells and tables that several analyses show."""

from collections.abc import Sequence

from surto._support.i18n import _
from surto._support.numbers import Floats
from surto.model import Expression, latex, latex_name, plain
from surto.report._content import Cell, Formula, Shown, Table


def name_cell(name: str) -> Formula:
    return Formula(name, latex_name(name))


def formula_cell(formula: Expression | None) -> Formula | None:
    return Formula(plain(formula), latex(formula)) if formula else None


def truth_cell(value: bool) -> Shown:
    return Shown(str(value).lower(), _("yes") if value else _("no"))


def matrix_table(key: str, caption: str, names: Sequence[str], matrix: Floats, widest: int) -> Table:
    """One that is wider than `widest` goes to its file only."""
    rows: list[list[Cell]] = [[name, *row] for name, row in zip(names, matrix.tolist(), strict=True)]
    return Table(
        key, caption, {"": " ", **{name: name for name in names}}, rows, None if len(names) <= widest else 0
    )
