"""Numbers as they are shown to a person. CSV and JSON keep full precision and do not come here."""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def show(value: float, digits: int = 6) -> str:
    """Round to `digits` significant digits, but never inside the whole part of a count."""
    if math.isnan(value):
        return "–"
    if 10 ** (digits - 1) <= abs(value) < 1e10:
        return f"{value:,.0f}"
    mantissa, _, exponent = f"{value + 0.0:,.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def rounded(value: float, digits: int) -> str:
    """With no more digits than these, even before the point."""
    return show(float(f"{value:.{digits}g}"), digits)
