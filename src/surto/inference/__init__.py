"""What data say about a model.

`fit` and `Fit` are public. The other names are for the layers above.
"""

from surto.inference._fit import compare, fit
from surto.inference._fit_figures import draw_fit, draw_residuals
from surto.inference._fit_result import Fit

__all__ = ["Fit", "compare", "draw_fit", "draw_residuals", "fit"]
