"""What data say about a model, and about Rt.

The names in `surto.__all__` are public. The others are for the layers above.
"""

from surto.inference._drive import drive, split_column
from surto.inference._fit import compare, fit
from surto.inference._fit_result import Fit
from surto.inference._intervals import Estimate
from surto.inference._ranking import Ranking, rank
from surto.inference._rt import estimate_rt
from surto.inference._rt_result import Rt
from surto.inference._saving import as_json, is_saved_fit
from surto.inference._search import Search, search

__all__ = [
    "Estimate",
    "Fit",
    "Ranking",
    "Rt",
    "Search",
    "as_json",
    "compare",
    "drive",
    "estimate_rt",
    "fit",
    "is_saved_fit",
    "rank",
    "search",
    "split_column",
]
