"""95% intervals by profile likelihood, and bands on the curve."""

from dataclasses import dataclass

import numpy as np

from surto._support.numbers import Floats
from surto.inference._descent import Descents
from surto.inference._noise import LEAST_SIZE, MOST_SIZE, NegativeBinomial, Noise
from surto.inference._profile import Ray, Surface
from surto.inference._quantities import Measure

_DRAWS = 2000


@dataclass(frozen=True)
class Estimate:
    value: float
    lower: float = np.nan
    upper: float = np.nan
    is_open: tuple[bool, bool] = (False, False)  # whether each end is a bound, and not the data's doing


def profile_intervals(
    surface: Surface, rays: list[Ray], others: Descents
) -> tuple[dict[str, Estimate], dict[str, Floats]]:
    """For each free value: its interval, and its profile as rows of values and of deviances.

    `rays` go down and then up each coordinate. The interval spans any other optimum that fits as well.
    """
    names, best = surface.problem.bounds.names, surface.best.points[0]
    rivals = others.points[2 * (others.cost - surface.best.cost[0]) <= surface.limit**2]
    estimates, profiles = {}, {}
    for place, name in enumerate(names):
        pair = rays[place], rays[len(names) + place]
        ends = [
            *(surface.scale.back(ray.end(surface.limit))[place] for ray in pair),
            best[place],
            *rivals[:, place],
        ]
        estimates[name] = Estimate(
            float(best[place]), float(min(ends)), float(max(ends)), (pair[0].is_open, pair[1].is_open)
        )
        stops = sorted(
            (surface.scale.back(stop.coordinates)[place], stop.root**2)
            for ray in pair
            for stop in ray.stops[ray is pair[0] :]
        )
        profiles[name] = np.array(stops).T
    return estimates, profiles


def derived_intervals(
    surface: Surface, rays: list[Ray], others: Descents, measure: Measure
) -> dict[str, Estimate]:
    """A quantity's interval is its range over all the points that fit well enough.

    Its extremes are sought along its gradient at the best point, and again along that where they were found.
    """
    scale, limit = surface.scale, surface.limit
    values = {
        name: float(each[0]) for name, each in measure(surface.best.points).items() if np.isfinite(each[0])
    }
    names = list(values)
    ends = [ray.end(limit) for ray in rays]
    ends += list(scale.forward(others.points[2 * (others.cost - surface.best.cost[0]) <= limit**2]))
    first = _gradients(surface, measure, surface.centre[None], names)[:, 0]
    moving = [place for place in range(len(names)) if np.isfinite(first[place]).all() and first[place].any()]
    if moving:
        signs = np.repeat([-1, 1], len(moving))[:, None]
        directions = np.tile(first[moving], (2, 1)) * signs
        found = np.array([ray.end(limit) for ray in surface.follow(directions)])
        again = _gradients(surface, measure, found, names)[moving * 2, np.arange(len(found))] * signs
        with np.errstate(all="ignore"):
            agreement = np.einsum("ip,pq,iq->i", again, surface.covariance, directions) / np.sqrt(
                np.einsum("ip,pq,iq->i", again, surface.covariance, again)
                * np.einsum("ip,pq,iq->i", directions, surface.covariance, directions)
            )
        ends += list(found)
        if (turned := agreement < 0.998).any():
            ends += [ray.end(limit) for ray in surface.follow(again[turned])]
    reached = measure(scale.back(np.array(ends)))
    is_open = np.array([ray.is_open for ray in rays] + [False] * (len(ends) - len(rays)))
    estimates = {}
    for name in names:
        # Where it is not defined, as the size of an outbreak that never ends, it has no upper end.
        row = np.append(reached[name], values[name])
        low, high = float(np.nanmin(row)), float(np.nanmax(row))
        on_bound = tuple(
            bool(
                np.isclose(row[:-1][is_open], each, rtol=0.01).any() and high - low > 0.05 * abs(values[name])
            )
            for each in (low, high)
        )
        estimates[name] = Estimate(
            values[name], low, np.nan if np.isnan(row).any() else high, (on_bound[0], on_bound[1])
        )
    return estimates


def _gradients(surface: Surface, measure: Measure, centres: Floats, names: list[str]) -> Floats:
    """By quantity, centre and coordinate."""
    free, (low, high) = centres.shape[1], surface.scale.limits
    shifts = np.eye(free)[:, None] * np.sqrt(np.diag(surface.covariance)).clip(1e-4, 0.01) / 10
    above, below = np.minimum(centres + shifts, high), np.maximum(centres - shifts, low)
    found = measure(surface.scale.back(np.concatenate([above, below])).reshape(-1, free))
    values = np.array([found[name] for name in names]).reshape(len(names), 2, free, len(centres))
    change = values[:, 0] - values[:, 1]
    change[np.abs(change) < 1e-12 * np.abs(values[:, 0])] = 0.0
    return np.asarray(change / (above - below).sum(axis=2)).swapaxes(1, 2)


def size_intervals(noise: NegativeBinomial, best: Descents, cutoff: float) -> list[Estimate]:
    """With the means held, which costs little, as they and the size are orthogonal."""
    grid = np.linspace(LEAST_SIZE, MOST_SIZE, 1000)
    falls = 2 * (
        noise.costs(best.means, np.repeat(grid[:, None], noise.own_values, axis=1))
        - noise.costs(best.means, best.spread)
    )
    estimates = []
    for size, fall in zip(np.exp(best.spread[0]).tolist(), falls.T, strict=True):
        inside = np.append(np.exp(grid[fall <= cutoff]), size)
        estimates.append(
            Estimate(
                size,
                float(inside.min()),
                float(inside.max()),
                (bool(fall[0] <= cutoff), bool(fall[-1] <= cutoff)),
            )
        )
    return estimates


def curve_draws(surface: Surface, seed: int) -> tuple[Floats, Floats]:
    """Plausible means, by the delta method, and the variances that go with them.

    For counts it works on logarithms, so that no mean is negative.
    """
    from scipy.special import ndtri

    noise, best = surface.problem.noise, surface.best
    means, spare = best.means[0], max(1, len(best.means[0]) - len(surface.centre))
    random = np.random.default_rng(seed)
    errors = np.linalg.norm(best.jacobian[0] @ surface.root, axis=1)
    normal = ndtri((np.arange(_DRAWS)[:, None] + 0.5) / _DRAWS) * min(surface.limit, 10) / 1.959964
    if type(noise) is Noise:
        unbiased = noise.squares(means) / random.chisquare(spare, (_DRAWS, 1))
        return means + normal * errors, np.broadcast_to(unbiased, (_DRAWS, len(means)))
    draws = means * np.exp((normal * errors / means.clip(min=1e-300)).clip(-30, 30))
    return draws, noise.variance(draws, best.spread)


def bands(noise: Noise, means: Floats, variances: Floats, seed: int) -> Floats:
    """Rows: the lower and upper ends for the mean, then those for a new observation."""
    new = noise.draw(means, variances, np.random.default_rng(seed))
    return np.concatenate([np.nanquantile(each, [0.025, 0.975], axis=0) for each in (means, new)])
