"""A model's checked mathematics, as the layers above read it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from surto.model._expression import (
    TIME,
    Call,
    Expression,
    initial_name,
    is_initial,
    names_in,
    negative,
    total,
    walk,
)
from surto.model._source import name_key


@dataclass(frozen=True)
class Flow:
    name: str | None
    source: str | None  # None is the outside
    target: str | None
    rate: Expression
    line: int = 0

    def __str__(self) -> str:
        arrow = f"{self.source or ''} -> {self.target or ''}".strip()
        return f"{self.name}: {arrow}" if self.name else arrow


@dataclass(frozen=True)
class Equation:
    compartment: str
    rate: Expression
    line: int = 0

    def __str__(self) -> str:
        return f"d{self.compartment}/dt"


@dataclass(frozen=True, eq=False)
class Structure:
    """Compared by identity, so that it is a cheap key for compiled code."""

    title: str
    time_unit: str
    compartments: tuple[str, ...]
    flows: tuple[Flow, ...]
    equations: tuple[Equation, ...]
    infected: tuple[str, ...]
    # Parameters, derived values and every initial value (as `S(0)`), in the file's order.
    definitions: Mapping[str, Expression]
    # The same names, each after all that it needs.
    order: tuple[str, ...]
    # The comment at the end of a definition's line.
    descriptions: Mapping[str, str]

    @cached_property
    def counters(self) -> tuple[str, ...]:
        """The names of the named flows."""
        return tuple(dict.fromkeys(flow.name for flow in self.flows if flow.name))

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        return tuple(
            name for name, formula in self.definitions.items() if not is_initial(name) and is_plain(formula)
        )

    @cached_property
    def derived(self) -> tuple[str, ...]:
        return tuple(
            name for name, formula in self.definitions.items() if not (is_initial(name) or is_plain(formula))
        )

    @cached_property
    def observables(self) -> tuple[str, ...]:
        return (*self.compartments, *self.counters, *self.derived)

    @cached_property
    def derivatives(self) -> dict[str, Expression]:
        terms: dict[str, list[Expression]] = {name: [] for name in self.compartments}
        for flow in self.flows:
            if flow.source:
                terms[flow.source].append(negative(flow.rate))
            if flow.target:
                terms[flow.target].append(flow.rate)
        for equation in self.equations:
            terms[equation.compartment].append(equation.rate)
        return {name: total(each) for name, each in terms.items()}

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {name_key(name): name for name in (*self.definitions, *self.compartments, *self.counters)}

    def spelled(self, name: str) -> str:
        """`name` as the model spells it, or unchanged if the model has no such name."""
        return self._spellings.get(name_key(name).replace(" ", ""), name)

    def varying(self, pinned: Iterable[str] = ()) -> set[str]:
        """The definitions whose value changes during a run."""
        pinned = set(pinned)
        changing = {TIME, *self.compartments}
        for name in self.order:
            formula = self.definitions[name]
            if name in pinned or is_initial(name):
                continue
            if _has_steps(formula) or any(used.name in changing for used in names_in(formula)):
                changing.add(name)
        return changing.intersection(self.definitions)

    def following(self, names: Iterable[str], pinned: Iterable[str] = ()) -> set[str]:
        """`names`, and the definitions whose values at t = 0 follow from them."""
        found, pinned = set(names), set(pinned)
        for name in self.order:
            used = {each.name for each in names_in(self.definitions[name])}
            if name not in pinned and found & {*used, *map(initial_name, used)}:
                found.add(name)
        return found

    def needed_by(self, targets: Iterable[str], pinned: Iterable[str] = ()) -> set[str]:
        """Every name on which the values of `targets` over a run can depend."""
        pinned = set(pinned)
        needed, pending = set(), list(targets)
        while pending:
            name = pending.pop()
            if name in needed:
                continue
            needed.add(name)
            if name in self.derivatives:
                pending.append(initial_name(name))
                formulas = [self.derivatives[name]]
            elif name in self.definitions:
                formulas = [] if name in pinned else [self.definitions[name]]
            else:
                formulas = [flow.rate for flow in self.flows if flow.name == name]
            pending.extend(used.name for formula in formulas for used in names_in(formula))
        return needed


def is_plain(formula: Expression) -> bool:
    """Whether a formula is just a number: it has no name in it and does not change with time."""
    return not names_in(formula) and not _has_steps(formula)


def _has_steps(formula: Expression) -> bool:
    return any(isinstance(node, Call) and node.operator == "steps" for node, _depth in walk(formula))
