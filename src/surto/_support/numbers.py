"""Numbers as they are shown to a person. CSV and JSON keep full precision and do not come here."""

import math
import re
from typing import TYPE_CHECKING, Any

from surto._support.i18n import language

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]
else:
    Floats = Any  # so that the command line's help does not wait for NumPy
_SWAPPED = str.maketrans(",.", ".,")


def local(number: str) -> str:
    """A number with the decimal and thousands marks of the language."""
    return number.translate(_SWAPPED) if language() == "pt" else number


def local_label(label: str) -> str:
    """A label such as `delay = 0.5`, which is also a key, and so is the same in every language."""
    return re.sub(r"(?<== )-?[\d.,]*\d", lambda match: local(match[0]), label)


def fixed(value: float, decimals: int) -> str:
    return local(f"{value:,.{decimals}f}")


def show(value: float, digits: int = 6) -> str:
    return local(in_english(value, digits))


def in_english(value: float, digits: int = 6) -> str:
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
