"""Emit a Runge-Kutta method and a model together, as one function over blocks of runs.

Each lane has its own time and step. Lanes wait for each other only at output times, where a lane
that has arrived is left untouched.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from surto.engine._arithmetic import LONGEST_STRAIGHT, emit_arithmetic
from surto.engine._jit import MachineCode, host
from surto.engine._lanes import DOUBLE, INTEGER, POINTER, Lanes, Mask
from surto.engine._methods import Method
from surto.engine._routine import Index, Routine, Row, Unit
from surto.engine._system import System


class Status(IntEnum):
    DONE = 0
    NOT_FINITE = 1  # a rate or a state is NaN or infinite, however short the step
    STALLED = 2  # the step cannot be made short enough
    SLOW = 3  # at its present pace the run needs too many steps: the mark of stiffness


# In the order that they are passed. Matrices have one column for each run, padded to whole blocks.
_ARGUMENTS = {
    "first": INTEGER,  # block
    "last": INTEGER,
    "scratch": POINTER,
    "cancel": POINTER,
    "columns": INTEGER,
    "setup": POINTER,  # rows: the constants, then the initial state
    "ending": POINTER,  # rows: status, time, the state then, the least value of each compartment
    "times": POINTER,
    "time_count": INTEGER,
    "jumps": POINTER,  # for each run, increasing times that end with infinity
    "jump_stride": INTEGER,  # 0 if all runs share them
    "output": POINTER,  # by time, then state, then run
    "output_stride": INTEGER,
    "settings": POINTER,  # SETTINGS
}
SETTINGS = ("rtol", "atol", "step", "patience")

INSIDE = 0.381966  # of a stretch between jumps: no round fraction, where a comparison might just touch
GRID_SLACK = 1e-6  # of a fixed step: a stop this near to the grid is on it
_PACE_WINDOW = 2000
# What starts at zero has at first no size for its error to be in proportion to, and may be only the
# rounding error of larger values, as in `1 + tanh(t - 100)`. It gets an absolute slack that rises when
# steps fail, up to the rounding error of the total, and falls again when they succeed.
LEAST_SLACK = 1e-25
_ROUNDING = 1e-15
_MOST_UNROLLED = 64  # vector operations in one stage; more would compile too slowly


@dataclass(frozen=True)
class Kernel:
    code: MachineCode
    width: int
    scratch_size: int


@lru_cache(maxsize=64)
def compile_stepper(system: System, method: Method) -> Kernel:
    stepper = _Stepper(system, method)
    stepper.emit()
    return Kernel(stepper.code.compile(), stepper.code.unit.width, stepper.code.scratch_size)


class _Stepper:
    def __init__(self, system: System, method: Method) -> None:
        self.system, self.method = system, method
        self.compartments, self.size = len(system.states), len(system.rates)
        tape = system.tape
        inputs = (tape.time, tape.inside, *system.states, *system.constants)
        operations = len(tape.needed(system.rates, set(inputs))) + self.size
        width, unroll = _layout(operations, self.size)
        unit = Unit(width)
        self.arithmetic = emit_arithmetic(unit, tape, inputs, system.rates, inline=unroll)
        code = self.code = Routine(unit, "stepper", _ARGUMENTS, unroll=unroll)
        self.given = code.arguments
        self.values = code.row(self.arithmetic.length)
        self.argument = self.values.after(2)  # the state at which the rates are taken
        self.y, self.new, self.was_empty = (code.row(self.size) for _row in range(3))
        self.lowest = code.row(self.compartments)
        self.k = [code.row(self.size) for _stage in range(len(method.weights) + 1)]
        self.setting = {
            name: code.broadcast(self.given["settings"], place) for place, name in enumerate(SETTINGS)
        }
        self.end = code.broadcast(self.given["times"], code.plus(self.given["time_count"], -1))
        self.t, self.h, self.status, self.next_jump, self.jumps_passed, self.tries, self.milestone = (
            code.variable(0.0) for _variable in range(7)
        )
        self.slack = code.variable(0.0)

    def emit(self) -> None:
        code, given = self.code, self.given
        with code.count(given["first"], given["last"]) as block:
            column = code.times(block, code.unit.width)
            self._begin(Row(code, code.offset(given["setup"], column), given["columns"]))
            output = Row(code, code.offset(given["output"], column), given["output_stride"])
            with code.count(0, given["time_count"]) as moment:
                target = code.broadcast(given["times"], moment)
                with code.while_any(
                    lambda: (self.t.get() < target) & (self.status.get() <= Status.DONE)
                ) as active:
                    code.return_if_set(given["cancel"])
                    self._pass_jumps(active, column)
                    stop = self.next_jump.get().at_most(target)
                    (self._adaptive_step if self.method.adaptive else self._fixed_step)(active, stop)
                self._record(output.after(code.times(moment, self.size)))
            self._end(Row(code, code.offset(given["ending"], column), given["columns"]))

    def _begin(self, setup: Row) -> None:
        code, constants = self.code, len(self.system.constants)
        for variable in (self.t, self.status, self.next_jump, self.jumps_passed, self.tries, self.milestone):
            variable.set(0.0)
        self.h.set(0.01 * self.end)
        self.slack.set(LEAST_SLACK)
        self.values[1] = 0.0
        for i in code.each(constants):
            self.argument.after(self.compartments)[i] = setup[i]
        for i in code.each(self.compartments):
            start = self.y[i] = self.lowest[i] = setup.after(constants)[i]
            self.was_empty[i] = start.compare("==", 0.0).choose(1.0, 0.0)
            self.status.set(Status.NOT_FINITE, where=~(abs(start) < math.inf))
        for i in code.each(self.size, self.compartments):
            self.y[i] = 0.0
            self.was_empty[i] = 1.0
        for i in code.each(self.size):
            self.k[0][i] = 0.0

    def _pass_jumps(self, active: Mask, column: Index) -> None:
        """Lanes that stand on a jump, as all do at t = 0, enter the next stretch."""
        code, t = self.code, self.t.get()
        due = active & (t >= self.next_jump.get())
        with code.builder.if_then(due.any(), likely=False):
            self.next_jump.set(
                self._look_up_jumps(column, due.choose(self.jumps_passed.get(), 0.0)), where=due
            )
            self.jumps_passed.set(self.jumps_passed.get() + 1.0, where=due)
            self.values[1] = due.choose(
                t + INSIDE * (self.next_jump.get().at_most(self.end) - t), self.values[1]
            )
            if self.method.adaptive:
                self._rates(t, self.y, self.k[1])
                for i in code.each(self.size):
                    self.k[0][i] = due.choose(self.k[1][i], self.k[0][i])

    def _look_up_jumps(self, column: Index, positions: Lanes) -> Lanes:
        code, builder = self.code, self.code.builder
        lanes = code.variable(positions)
        with code.count(0, code.unit.width) as lane:
            cell = code.offset(lanes.row.pointer, lane)
            position = builder.fptosi(builder.load(cell, typ=DOUBLE), INTEGER)
            index = code.plus(code.times(code.plus(column, lane), self.given["jump_stride"]), position)
            builder.store(builder.load(code.offset(self.given["jumps"], index), typ=DOUBLE), cell)
        return lanes.get()

    def _rates(self, t: Lanes, state: Row, into: Row) -> None:
        if state is not self.argument:
            for i in self.code.each(self.compartments):
                self.argument[i] = state[i]
        self.values[0] = t
        self.arithmetic(self.values, into)

    def _slope(self, weights: Sequence[float], i: Index) -> Lanes:
        first, *others = (weight * k[i] for weight, k in zip(weights, self.k, strict=False) if weight)
        return sum(others, first)

    def _advance(self, t: Lanes, h: Lanes) -> None:
        """One step of the method, from `y` and the first rates to `new`."""
        for stage, row in enumerate(self.method.stages, start=1):
            for i in self.code.each(self.compartments):
                self.argument[i] = self.y[i] + h * self._slope(row, i)
            self._rates(t + min(1.0, math.fsum(row)) * h, self.argument, self.k[stage])
        for i in self.code.each(self.size):
            self.new[i] = self.y[i] + h * self._slope(self.method.weights, i)

    def _accept(self, accepted: Mask, t: Lanes) -> None:
        self.t.set(t, where=accepted)
        for i in self.code.each(self.size):
            self.y[i] = accepted.choose(self.new[i], self.y[i])
        for i in self.code.each(self.compartments):
            self.lowest[i] = self.y[i].at_most(self.lowest[i])

    def _fixed_step(self, active: Mask, stop: Lanes) -> None:
        """Steps end on the multiples of the step size. A stop between two of them splits a step."""
        t, step = self.t.get(), self.setting["step"]
        on_grid = ((t / step + GRID_SLACK).apply("floor") + 1.0) * step
        later = (on_grid + GRID_SLACK * step >= stop).choose(stop, on_grid)
        self._rates(t, self.y, self.k[0])
        self._advance(t, later - t)
        magnitude = self.code.variable(0.0)
        for i in self.code.each(self.size):
            magnitude.set(magnitude.get() + abs(self.new[i]))
        finite = magnitude.get() < math.inf
        self._accept(active & finite, later)
        self.status.set(Status.NOT_FINITE, where=active & ~finite)

    def _adaptive_step(self, active: Mask, stop: Lanes) -> None:
        t = self.t.get()
        shortest = (1e-15 * t + 1e-30 * self.end).at_least(self.setting["step"])
        wanted = self.h.get().at_least(shortest)
        arrives = t + 1.01 * wanted >= stop
        later = arrives.choose(stop, t + wanted)
        h = later - t
        self._advance(t, h)
        self._rates(later, self.new, self.k[-1])
        squared_error, total = self._error(h)
        finite = (total < math.inf) & ~squared_error.is_nan()

        good = finite & (squared_error <= 1.0)
        cornered = wanted.at_most(h) <= shortest
        if self.system.switches_on_state:
            # No step across a threshold meets a relative tolerance near zero. The shortest is right enough.
            good = good | (finite & cornered)
        accepted = active & good
        self._accept(accepted, later)
        for i in self.code.each(self.size):
            self.k[0][i] = accepted.choose(self.k[-1][i], self.k[0][i])

        # error^(-1/4) stands in for error^(-1/5): three square roots cost far less than a power.
        root = squared_error.apply("sqrt").apply("sqrt").apply("sqrt")
        factor = finite.choose((0.85 / root).at_most(5.0).at_least(0.2), 0.2)
        # A step that was cut short by a stop says nothing against the longer one.
        self.h.set((arrives & (factor > 1.0)).choose((factor * h).at_least(wanted), factor * h), where=active)
        slack = good.choose(0.5, 100.0) * self.slack.get()
        self.slack.set(
            slack.at_most(_ROUNDING * total.at_least(1.0)).at_least(LEAST_SLACK), where=active & finite
        )
        self._watch_pace(active & ~(accepted & arrives))
        self.status.set(finite.choose(Status.STALLED, Status.NOT_FINITE), where=active & ~good & cornered)

    def _error(self, h: Lanes) -> tuple[Lanes, Lanes]:
        """The squared length of the error, with each part over its tolerance, and the total of the state."""
        squares, total = self.code.variable(0.0), self.code.variable(0.0)
        for i in self.code.each(self.size):
            size = abs(self.y[i]).at_least(abs(self.new[i]))
            allowed = (
                self.setting["atol"] + self.was_empty[i] * self.slack.get() + self.setting["rtol"] * size
            )
            ratio = h * self._slope(self.method.error, i) / allowed
            squares.set(squares.get() + ratio * ratio)
            total.set(total.get() + size)
        return squares.get(), total.get()

    def _watch_pace(self, counted: Mask) -> None:
        """Give a lane up when the steps that it still needs would cost more than LSODA does."""
        t = self.t.get()
        self.tries.set(self.tries.get() + 1.0, where=counted)
        due = self.tries.get() >= _PACE_WINDOW
        slow = _PACE_WINDOW * (self.end - t) > self.setting["patience"] * (t - self.milestone.get())
        self.status.set(Status.SLOW, where=due & slow)
        self.milestone.set(t, where=due)
        self.tries.set(0.0, where=due)

    def _record(self, output: Row) -> None:
        sound = self.status.get() <= Status.DONE
        for i in self.code.each(self.size):
            output[i] = sound.choose(self.y[i], math.nan)
        # A count starts afresh, so a late, small count is not the difference of two large ones.
        for i in self.code.each(self.size, self.compartments):
            self.y[i] = 0.0

    def _end(self, ending: Row) -> None:
        ending[0], ending[1] = self.status.get(), self.t.get()
        for i in self.code.each(self.compartments):
            ending.after(2)[i] = self.y[i]
            ending.after(2 + self.compartments)[i] = self.lowest[i]


def _layout(operations: int, size: int) -> tuple[int, bool]:
    """The lanes in a block, and whether to unroll. Neither depends on the number of runs."""
    if operations > LONGEST_STRAIGHT:
        return 4, False  # every value lives in memory, and a single run should not pay for many lanes
    # Two registers to a value, so that one works while the other waits.
    return 2 * host().doubles, operations + 6 * size <= _MOST_UNROLLED
