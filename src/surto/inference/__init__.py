"""What data say about a model, and about Rt.

`fit`, `Fit`, `estimate_rt`, `Rt` and `drive` are public. The other names are for the layers above.
"""

from surto.inference._drive import drive, split_column
from surto.inference._fit import compare, fit
from surto.inference._fit_figures import draw_fit, draw_residuals
from surto.inference._fit_result import Fit
from surto.inference._rt import estimate_rt
from surto.inference._rt_result import Rt

__all__ = [
    "Fit",
    "Rt",
    "compare",
    "draw_fit",
    "draw_residuals",
    "drive",
    "estimate_rt",
    "fit",
    "split_column",
]
