"""The box in which free values are sought, whatever orders of magnitude it spans."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from surto._support.errors import SurtoError
from surto._support.i18n import _
from surto._support.numbers import Floats, show
from surto.model import Model, read_number, settable

# A range that includes zero is searched down to this share of its largest size.
_SMALLEST_SHARE = 1e-12


@dataclass(frozen=True)
class Bounds:
    """The last axis of every array here is the free value."""

    names: tuple[str, ...]
    low: Floats
    high: Floats

    def spread(self, unit_points: Floats) -> Floats:
        """Map the unit cube into the box: half of each axis evenly, half over orders of magnitude."""
        scale = self.scale_near(np.zeros_like(self.low))
        low, high = scale.forward(self.low), scale.forward(self.high)
        evenly = self.low + 2 * unit_points * (self.high - self.low)
        by_magnitude = scale.back(low + (2 * unit_points - 1).clip(min=0) * (high - low))
        return np.where(unit_points < 0.5, evenly, by_magnitude)

    def scale_near(self, point: Floats) -> "Scale":
        """A logarithmic scale. If the range includes zero, it is linear below the size of `point`."""
        largest = np.maximum(abs(self.low), abs(self.high))
        smallest = np.minimum(abs(self.low), abs(self.high))
        one_sign = (self.low > 0) | (self.high < 0)
        return Scale(self, np.where(one_sign, smallest, np.maximum(abs(point), _SMALLEST_SHARE * largest)))


@dataclass(frozen=True)
class Scale:
    bounds: Bounds
    knee: Floats

    def forward(self, values: Floats) -> Floats:
        return np.arcsinh(values / self.knee)

    def back(self, coordinates: Floats) -> Floats:
        return np.clip(self.knee * np.sinh(coordinates), self.bounds.low, self.bounds.high)


def bounds_of(model: Model, free: Mapping[str, Sequence[float | str]]) -> Bounds:
    if not isinstance(free, Mapping) or not free:
        raise SurtoError(_("Say in `free` what to fit, with a lower and an upper bound for each name."))
    ranges = {}
    for name, pair in free.items():
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise SurtoError(_("`{name}` needs two bounds, a lower and an upper one.").format(name=name))
        low, high = (read_number(bound, model.time_unit, name) for bound in pair)
        if low >= high:
            message = _(
                "The lower bound of `{name}`, {low}, must be below the upper, {high}. "
                "To fix a value, set it instead."
            )
            raise SurtoError(message.format(name=name, low=show(low), high=show(high)))
        entry, *others = settable(model, name)
        if others:
            message = _("`{name}` has groups. Free its entries one by one, such as `{entry}`.")
            raise SurtoError(message.format(name=name, entry=entry))
        ranges[entry] = (low, high)
    lows, highs = np.array(list(ranges.values())).T
    return Bounds(tuple(ranges), lows, highs)
