"""Files to case series.

`read_cases` and `Cases` are public. The other names are for the layers above.
"""

from surto.data._cases import Cases, Counts, as_moments, count_label, draw_counts, time_axis
from surto.data._grid import Grid
from surto.data._read import as_cases, choices_in, read_cases
from surto.data._repairs import inner_gaps, interpolated, repaired
from surto.data._sources import Source
from surto.data._table import matching
from surto.data._times import hint_in
from surto.data._words import fold

__all__ = [
    "Cases",
    "Counts",
    "Grid",
    "Source",
    "as_cases",
    "as_moments",
    "choices_in",
    "count_label",
    "draw_counts",
    "fold",
    "hint_in",
    "inner_gaps",
    "interpolated",
    "matching",
    "read_cases",
    "repaired",
    "time_axis",
]
