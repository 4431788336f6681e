"""A table of values that differ by place, such as populations."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from surto._support.delimited import decimal_mark, read_cell, split_rows
from surto._support.errors import SurtoError
from surto._support.i18n import _
from surto._support.text import read_text
from surto.data import fold

if TYPE_CHECKING:
    import pandas as pd


def values_by_place(
    table: "pd.DataFrame | str | os.PathLike[str]", places: Sequence[str]
) -> tuple[list[str], dict[str, dict[str, float]]]:
    """The columns' names, and the values of each place that has one whole row.

    The first column has the places. `350010 Adamantina` is also matched by its code or by its name.
    """
    file, mark = "`values`", "."
    if isinstance(table, str | os.PathLike):
        file, rows = str(table), split_rows(read_text(Path(table)).text, str(table)).cells
        found, doubtful = decimal_mark(cell for row in rows[1:] for cell in row[1:])
        if found is None:
            text = _(
                "{file}: the mark in `{cell}` may be decimal or for thousands. "
                "Write no thousands marks, and add a zero to any such decimal."
            )
            raise SurtoError(text.format(file=file, cell=doubtful))
        mark = found
    else:
        rows = [list(map(str, row)) for row in [list(table), *table.astype(object).to_numpy().tolist()]]
    if len(rows) < 2 or len(rows[0]) < 2:
        raise SurtoError(
            _("{file} needs a column of places, and then one for each parameter.").format(file=file)
        )
    names, known = rows[0][1:], defaultdict(list)
    for label, *cells in rows[1:]:
        numbers = [read_cell(cell, mark) for cell in cells]
        for key in dict.fromkeys(_keys(label)):
            known[key].append(
                {name: each for name, each in zip(names, numbers, strict=False) if each is not None}
            )
    matches = {place: next((known[key] for key in _keys(place) if key in known), []) for place in places}
    return names, {
        place: own[0] for place, own in matches.items() if len(own) == 1 and len(own[0]) == len(names)
    }


def _keys(label: str) -> list[str]:
    code, name = re.fullmatch(r"(\d*)\s*(.*)", fold(label), re.DOTALL).groups()  # type: ignore[union-attr]
    # IBGE's codes come with and without a seventh, check digit.
    return [each for each in (fold(label), code[:6] if len(code) == 7 else code, name) if each]
