"""The tree of a formula. It is data: nothing in a model file is ever run as code."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

TIME = "t"
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")

# The least and the most arguments of each function.
FUNCTIONS: dict[str, tuple[int, int | None]] = {
    **dict.fromkeys(
        ("exp", "log", "ln", "log10", "sqrt", "sin", "cos", "tanh", "abs", "floor", "ceil"),
        (1, 1),
    ),
    "mod": (2, 2),
    "min": (2, None),
    "max": (2, None),
    "steps": (1, None),
}


class Span(NamedTuple):
    """A place in a model's text. Lines and columns count from 1."""

    line: int
    column: int
    length: int


NOWHERE = Span(0, 0, 0)


@dataclass(frozen=True)
class Number:
    value: float  # in the model's time unit, if it is a duration
    text: str  # as the user wrote it, without the unit
    unit: str | None = None


@dataclass(frozen=True)
class Name:
    """A definition, a compartment, `t`, or an initial value such as `S(0)`."""

    name: str
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True)
class Call:
    """An operator or a function.

    `+` takes any number of terms, so that a long sum stays shallow; `a - b` is `a + neg(b)`.
    The arguments of `steps` are its first value, then time, value, time, value, ….
    """

    operator: str
    arguments: tuple["Expression", ...]
    span: Span = field(default=NOWHERE, compare=False)


Expression = Number | Name | Call

ZERO = Number(0.0, "0")
ONE = Number(1.0, "1")


def number(value: float) -> Number:
    return Number(value, repr(value).removesuffix(".0"))


def negative(expression: Expression) -> Call:
    return Call("neg", (expression,))


def total(terms: list[Expression]) -> Expression:
    return Call("+", tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO


def initial_name(compartment: str) -> str:
    return f"{compartment}(0)"


def is_initial(name: str) -> bool:
    return name.endswith("(0)")


def compartment_of(name: str) -> str:
    """`S` for `S(0)`; any other name unchanged."""
    return name.removesuffix("(0)")


def walk(expression: Expression) -> Iterator[tuple[Expression, int]]:
    """Every node with its depth, from left to right."""
    pending = [(expression, 1)]
    while pending:
        node, depth = pending.pop()
        yield node, depth
        if isinstance(node, Call):
            pending.extend((argument, depth + 1) for argument in reversed(node.arguments))


def names_in(expression: Expression) -> list[Name]:
    return [node for node, _depth in walk(expression) if isinstance(node, Name)]


def substitute(expression: Expression, replace: Callable[[Name], Expression]) -> Expression:
    if isinstance(expression, Name):
        return replace(expression)
    if isinstance(expression, Number):
        return expression
    arguments = tuple(substitute(argument, replace) for argument in expression.arguments)
    return Call(expression.operator, arguments, expression.span)
