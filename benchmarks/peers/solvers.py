"""Each solver as its manual advises.

Given a workload and a tolerance, each compiles, and gives a function from draws to the watched curves.
"""

import math

import diffrax
import heyoka
import jax
import jax.numpy as jnp
import numpy as np
import roadrunner
from scipy.integrate import odeint

import surto

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_platforms", "cpu")
heyoka.set_nthreads(1)


def by_surto(work, tolerance):
    model, absolute = surto.Model.parse(work.text), _absolute(work, tolerance)

    def solve(draws):
        given = dict(zip(work.ranges, draws.T, strict=True))
        return surto.simulate(model, work.times, given, rtol=tolerance, atol=absolute, threads=1)[
            work.watched
        ]

    return solve


def _absolute(work, tolerance):
    """As if shares were of a million people."""
    return tolerance * min(1, max(work.start) / 1e6)


def by_odeint(work, tolerance):
    rates, module = (work.array_rates, np) if work.array_rates else (work.rates, math)
    options = {"tfirst": True, "rtol": tolerance, "atol": _absolute(work, tolerance), "mxstep": 10**6}
    return lambda draws: np.array(
        [
            odeint(rates, work.start, work.times, (each, module), **options)[:, work.place]
            for each in draws.tolist()
        ]
    )


def by_heyoka(work, tolerance, registers=1):
    state = [heyoka.expression(f"y{place}") for place in range(len(work.start))]
    parameters = [heyoka.par[place] for place in range(len(work.ranges))]
    system = list(zip(state, work.rates(heyoka.time, state, parameters, heyoka), strict=True))
    if work.runs == 1:
        alone = heyoka.taylor_adaptive(system, np.array(work.start, float), tol=tolerance)

        def solve_one(draws):
            alone.time, alone.state[:], alone.pars[:] = 0.0, work.start, draws[0]
            return alone.propagate_grid(work.times)[-1][None, :, work.place]

        return solve_one
    width = registers * heyoka.recommended_simd_size()
    start, grid = (np.repeat(np.array(each, float)[:, None], width, 1) for each in (work.start, work.times))
    batch = heyoka.taylor_adaptive_batch(system, start, tol=tolerance)

    def solve(draws):
        curves = np.empty((len(draws), len(work.times)))
        for first in range(0, len(draws), width):
            batch.set_time(0.0)
            batch.state[:], batch.pars[:] = start, draws[first : first + width].T
            curves[first : first + width] = batch.propagate_grid(grid)[-1][:, work.place].T
        return curves

    return solve


def by_diffrax(work, tolerance):
    def rates(t, y, p):
        return work.array_rates(t, y, p, jnp) if work.array_rates else jnp.stack(work.rates(t, y, p, jnp))

    def one(parameters):
        return diffrax.diffeqsolve(
            diffrax.ODETerm(rates),
            diffrax.Kvaerno5() if work.is_stiff else diffrax.Tsit5(),
            0.0,
            work.times[-1],
            None,
            jnp.array(work.start, float),
            parameters,
            saveat=diffrax.SaveAt(ts=work.times),
            stepsize_controller=diffrax.PIDController(tolerance, _absolute(work, tolerance)),
            max_steps=10**5,
        ).ys[:, work.place]

    many = jax.jit(jax.vmap(one))
    return lambda draws: np.asarray(many(draws))


def by_roadrunner(work, tolerance):
    runner = roadrunner.RoadRunner(surto.export(surto.Model.parse(work.text), "sbml"))
    runner.integrator.setValue("stiff", work.is_stiff)
    runner.integrator.relative_tolerance = tolerance
    runner.integrator.absolute_tolerance = _absolute(work, tolerance)
    runner.timeCourseSelections = [work.watched.replace("[", "_").rstrip("]")]
    known = runner.model.getGlobalParameterIds()
    places = np.array([known.index(name) for name in work.ranges], dtype=np.int32)

    def one(values):
        runner.reset()
        runner.model.setGlobalParameterValues(places, values)
        return np.array(runner.simulate(0, work.times[-1], len(work.times)))[:, 0]

    return lambda draws: np.array([one(each) for each in np.ascontiguousarray(draws)])


# heyoka is tried with several batch sizes, and its best counts.
SOLVERS = {
    "Surto": [by_surto],
    "heyoka": [lambda work, tolerance, size=size: by_heyoka(work, tolerance, size) for size in (1, 2, 4)],
    "diffrax": [by_diffrax],
    "libRoadRunner": [by_roadrunner],
    "odeint": [by_odeint],
}
