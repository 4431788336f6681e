"""What data say about a model, and about Rt.

The names in `surto.__all__` are public. The others are for the layers above.
"""

from surto.inference._drive import drive, split_column
from surto.inference._experiment import measure_of
from surto.inference._fit import compare, fit
from surto.inference._fit_result import Fit
from surto.inference._forecast import forecast
from surto.inference._forecast_result import Forecast
from surto.inference._global_sensitivity import Sensitivity, sensitivity
from surto.inference._intervals import Estimate
from surto.inference._outbreaks import Outbreaks, outbreaks
from surto.inference._places import Fits, fit_each
from surto.inference._ranking import Ranking, rank
from surto.inference._rt import estimate_rt
from surto.inference._rt_flags import flag_explanations
from surto.inference._rt_result import Rt
from surto.inference._saving import as_json, is_saved_fit
from surto.inference._scenarios import scenarios
from surto.inference._scenarios_result import Scenarios
from surto.inference._search import Search, search
from surto.inference._solve import Answer, solve

__all__ = [
    "Answer",
    "Estimate",
    "Fit",
    "Fits",
    "Forecast",
    "Outbreaks",
    "Ranking",
    "Rt",
    "Scenarios",
    "Search",
    "Sensitivity",
    "as_json",
    "compare",
    "drive",
    "estimate_rt",
    "fit",
    "fit_each",
    "flag_explanations",
    "forecast",
    "is_saved_fit",
    "measure_of",
    "outbreaks",
    "rank",
    "scenarios",
    "search",
    "sensitivity",
    "solve",
    "split_column",
]
