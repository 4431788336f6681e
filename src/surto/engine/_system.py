"""A model lowered to a tape: the one description from which all machine code is made."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

from surto.engine._tape import Tape, Varies
from surto.model import (
    COMPARISONS,
    TIME,
    Call,
    Expression,
    Name,
    Number,
    Structure,
    compartment_of,
    initial_name,
    is_initial,
    total,
)

SWITCHES = (*COMPARISONS, "floor", "ceil")  # the operators whose value jumps
_LARGEST_UNROLLED_POWER = 16
_LONGEST_PLAIN_SUM = 8


@dataclass(frozen=True, eq=False)
class Lowered:
    """Integers are nodes of `tape`."""

    tape: Tape
    inputs: tuple[str, ...]  # parameters and pinned values: whatever may differ from run to run
    states: tuple[int, ...]
    initial: tuple[int, ...]
    outputs: tuple[int, ...]
    derived: dict[str, int]
    step_times: tuple[tuple[int, int], ...]  # pairs of times in `steps` that should increase


@dataclass(frozen=True, eq=False)
class System(Lowered):
    """The outputs are the rates of the solver's state: the compartments, then the named flows' counts."""

    structure: Structure
    constants: tuple[int, ...]  # what the rates need that is fixed for a whole run

    @property
    def rates(self) -> tuple[int, ...]:
        return self.outputs

    @cached_property
    def switches_on_state(self) -> bool:
        """Whether a rate jumps when the state crosses a threshold, at a time not known beforehand."""
        tape = self.tape
        return any(
            tape.nodes[index].operator in SWITCHES and tape.varies[index] & Varies.STATE
            for index in tape.needed(self.rates)
        )


def lower_formulas(structure: Structure, pinned: frozenset[str], formulas: Iterable[Expression]) -> Lowered:
    """`pinned` names the derived and initial values that are given from outside, as parameters are."""
    inputs = (*structure.parameters, *sorted(pinned))
    tape = Tape()
    step_times: dict[tuple[int, int], None] = {}
    states = tuple(tape.leaf("state", position) for position in range(len(structure.compartments)))
    given = {name: tape.leaf("input", position) for position, name in enumerate(inputs)}

    start = _Lowering(tape, {TIME: tape.literal(0.0), **given}, step_times)
    for name in structure.start_order:
        if name not in given:
            start.scope[name] = start.lower(structure.definitions[name])
        start.scope[compartment_of(name)] = start.scope[name]
    moving = {TIME: tape.time, **dict(zip(structure.compartments, states, strict=True))}
    running = _Lowering(tape, start.scope | moving, step_times)
    for name in structure.order:
        if name not in given and not is_initial(name):
            running.scope[name] = running.lower(structure.definitions[name])
    return Lowered(
        tape,
        inputs,
        states,
        initial=tuple(start.scope[initial_name(name)] for name in structure.compartments),
        outputs=tuple(map(running.lower, formulas)),
        derived={name: running.scope[name] for name in structure.derived},
        step_times=tuple(step_times),
    )


@lru_cache(maxsize=64)
def lower(structure: Structure, pinned: frozenset[str]) -> System:
    counted: dict[str, list[Expression]] = {name: [] for name in structure.counters}
    for flow in structure.flows:
        if flow.name:
            counted[flow.name].append(flow.rate)
    lowered = lower_formulas(
        structure, pinned, [*structure.derivatives.values(), *map(total, counted.values())]
    )
    return System(**vars(lowered), structure=structure, constants=_constants(lowered.tape, lowered.outputs))


def _constants(tape: Tape, rates: tuple[int, ...]) -> tuple[int, ...]:
    operands = [
        each for index in tape.needed(rates) if tape.varies[index] for each in tape.nodes[index].operands
    ]
    fixed = {index for index in (*rates, *operands) if not tape.varies[index]}
    return tuple(sorted(index for index in fixed if tape.literal_value(index) is None))


class _Lowering:
    def __init__(self, tape: Tape, scope: dict[str, int], step_times: dict[tuple[int, int], None]) -> None:
        self.tape, self.scope, self.step_times = tape, scope, step_times
        self._shared: dict[int, tuple[Call, int]] = {}  # holds each call, so that its id stays its own

    def lower(self, expression: Expression) -> int:
        if isinstance(expression, Name):
            return self.scope[expression.name]
        if isinstance(expression, Number):
            return self.tape.literal(expression.value)
        if id(expression) not in self._shared:
            operands = [self.lower(argument) for argument in expression.arguments]
            self._shared[id(expression)] = expression, self._call(expression, operands, self.scope[TIME])
        return self._shared[id(expression)][1]

    def _call(self, call: Call, operands: list[int], time: int) -> int:
        apply = self.tape.apply
        match call.operator:
            case "+":
                return self.total(operands)
            case "^":
                return self._power(*operands)
            case "min" | "max":
                result = operands[0]
                for operand in operands[1:]:
                    result = apply(call.operator, result, operand)
                return result
            case "steps":
                return self._steps(operands, time)
            case "mod":
                quotient = self._switch("floor", apply("/", *operands))
                return apply("-", operands[0], apply("*", operands[1], quotient))
            case operator if operator in SWITCHES:
                return self._switch(operator, *operands)
        return apply(call.operator, *operands)

    def total(self, terms: list[int]) -> int:
        if len(terms) > _LONGEST_PLAIN_SUM:
            # By halves: less rounding, and no long chain of additions that wait for each other.
            half = len(terms) // 2
            terms = [self.total(terms[:half]), self.total(terms[half:])]
        result = terms[0]
        for term in terms[1:]:
            node = self.tape.nodes[term]
            if node.operator == "neg":
                result = self.tape.apply("-", result, *node.operands)
            else:
                result = self.tape.apply("+", result, term)
        return result

    def _power(self, base: int, exponent: int) -> int:
        power = self.tape.literal_value(exponent)
        if power == 0.5:
            return self.tape.apply("sqrt", base)
        if power is None or power not in range(1, _LARGEST_UNROLLED_POWER + 1):
            return self.tape.apply("^", base, exponent)
        result = base
        for bit in f"{int(power):b}"[1:]:
            result = self.tape.apply("*", result, result)
            if bit == "1":
                result = self.tape.apply("*", result, base)
        return result

    def _steps(self, operands: list[int], time: int) -> int:
        result, times = operands[0], operands[1::2]
        for start, value in zip(times, operands[2::2], strict=True):
            result = self.tape.apply("if", self._switch(">=", time, start), value, result)
        fixed = [start for start in times if not self.tape.varies[start]]
        self.step_times.update(dict.fromkeys(pairwise(fixed)))
        return result

    def _switch(self, operator: str, *operands: int) -> int:
        tape = self.tape
        if not any(tape.varies[operand] & Varies.STATE for operand in operands):
            operands = tuple(tape.replace(operand, tape.time, tape.inside) for operand in operands)
        return tape.apply(operator, *operands)
