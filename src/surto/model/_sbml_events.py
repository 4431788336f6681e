"""SBML's events at set times, as pulses and changes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from surto._support.errors import SurtoError
from surto._support.i18n import _
from surto.model._expression import ZERO, Call, Expression, Name, Number, names_in, negative, total
from surto.model._notation import plain
from surto.model._sbml_math import call, refused

if TYPE_CHECKING:
    from surto.model._sbml import _Reader

Ends = list[tuple[str, Expression]]  # each with its amount


def moves(label: str, sources: Ends, targets: Ends, counted: Expression) -> Iterator[str]:
    """A flow where a source loses what a target gains, and otherwise from or to the outside."""
    lines, targets = [], list(targets)
    for source, amount in sources:
        match = next((each for each in targets if each[1] == amount), None)
        lines.append((source, targets.pop(targets.index(match))[0] if match else "", amount))
    lines += [("", target, amount) for target, amount in targets]
    if not any(amount == counted for *_ends, amount in lines) and label:
        lines.append(("", "", counted))
    for source, target, amount in lines:
        yield f"{label if amount == counted else ''}{source} -> {target} : {plain(amount)}"
        label = "" if amount == counted else label


def timed_lines(reader: "_Reader") -> tuple[list[str], set[str]]:
    """And the parameters that need no other line, such as one that keeps a repeated event's next time."""

    def priority(event: Any) -> float:
        given = reader.formula(event.getPriority().getMath()) if event.isSetPriority() else ZERO
        if not isinstance(given, Number):
            raise refused("priority")
        return -given.value

    events = [
        _Event(reader, each)
        for each in sorted(reader.model.getListOfEvents(), key=priority)
        if each.getNumEventAssignments()
    ]
    settled = {each.clock for each in events if each.clock}
    return [*(line for each in events for line in each.pulses()), *_changes(events, settled)], settled


def _changes(events: list["_Event"], settled: set[str]) -> Iterator[str]:
    """Of changes to one value, the last that is written holds. So they go in order of time."""
    changing = [each for each in events if each.parameters]
    names = [name for each in changing for name in each.parameters]
    if len(names) > len(set(names)):
        if unknown := [each for each in changing if not isinstance(each.time, Number)]:
            raise unknown[0].refusal()
        changing.sort(key=lambda each: each.time.value if isinstance(each.time, Number) else 0)
    for event in changing:
        for name, formula in event.parameters.items():
            if event.clock or not event.is_fixed(formula, but=name):
                raise event.refusal()
            if names.count(name) == 1 and event.is_fixed(formula):
                settled.add(key := event.keys[name])
                yield f"{name} = {plain(call('steps', event.reader.start(key), event.time, formula))}"
            else:
                yield f"from {plain(event.time)}: {name} = {plain(formula)}"


class _Event:
    def __init__(self, reader: "_Reader", event: Any) -> None:
        self.reader, self.event, self.clock = reader, event, ""
        self.keys = {name: key for key, name in reader.names.items()}
        assigned = {
            each.getVariable(): reader.formula(each.getMath()) for each in event.getListOfEventAssignments()
        }
        if (
            not event.getTrigger()
            or not set(assigned) <= set(reader.values)
            or any(map(reader.model.getCompartment, assigned))
        ):
            raise self.refusal()
        self.time, self.when = self._timing(reader.formula(event.getTrigger().getMath()), assigned)
        if (
            self.time == ZERO
            and event.getTrigger().getInitialValue()
            and ">=" in plain(reader.formula(event.getTrigger().getMath()))
        ):
            raise self.refusal()  # it holds from before the start, and so never fires
        self.states, self.parameters = (
            {
                reader.names[key]: formula
                for key, formula in assigned.items()
                if key != self.clock and (key in reader.states) == is_state
            }
            for is_state in (True, False)
        )

    def refusal(self) -> SurtoError:
        text = _(
            "The event `{name}` cannot be carried over. Only those at set times that move people or set "
            "parameters can. Take it out of a copy, and write it as an intervention."
        )
        return SurtoError(text.format(name=self.event.getId() or self.event.getName()))

    def is_fixed(self, formula: Expression, but: str = "") -> bool:
        return not any(each.name in self.reader.varying and each.name != but for each in names_in(formula))

    def _timing(self, trigger: Expression, assigned: dict[str, Expression]) -> tuple[Expression, str]:
        keys, last = self.keys, None
        match trigger:
            case Call("*", (Call(">=", (_, clock)) as first, Call("<=", (again, stop)))) if (
                clock == again and self.is_fixed(stop)
            ):
                trigger, last = first, stop
        match trigger:
            case Call(">=" | ">", (Name("t"), time)) if self.is_fixed(time) and not last:
                return time, f"at {plain(time)}"
            case Call(">=", (Name("t"), Name(name))):
                match assigned.get(keys.get(name, "")):
                    case Call("+", (Name(same), every)) if same == name and self.is_fixed(every):
                        self.clock, time = keys[name], self.reader.start(keys[name])
                        return time, f"at {plain(time)} every {plain(every)}" + (
                            f" until {plain(last)}" if last else ""
                        )
        raise self.refusal()

    def pulses(self) -> Iterator[str]:
        """An event's assignments happen together, and a model's lines in turn. So it must be one line."""
        ends: tuple[Ends, Ends] = ([], [])
        for name, formula in self.states.items():
            match formula:
                case Call("+", (Name(same), Call("neg", (amount,)))) if same == name:
                    ends[0].append((name, amount))
                case Call("+", (Name(same), amount)) if same == name:
                    ends[1].append((name, amount))
                case _ if len(self.states) == 1 and self.is_fixed(formula):
                    rise = total([formula, negative(Name(name))])
                    yield f"{self.when}: -> {name} : max({plain(rise)}, 0)"
                    yield f"{self.when}: {name} -> : max({plain(negative(rise))}, 0)"
                case _:
                    raise self.refusal()
        if amounts := [amount for side in ends for _name, amount in side]:
            lines = list(moves(self.reader.counted(self.event), *ends, counted=amounts[0]))
            if len(lines) > 1 and not all(map(self.is_fixed, amounts)):
                raise self.refusal()
            yield from (f"{self.when}: {line}" for line in lines)
