"""The public face of a model."""

import os
from collections.abc import Iterable, Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import Any, NoReturn

from surto._support.errors import Note, SurtoError, quoted, suggest, warn
from surto._support.i18n import _
from surto._support.numbers import show
from surto._support.text import read_text, tidy
from surto.library import locate
from surto.model._checks import check
from surto.model._diagnostics import Findings
from surto.model._evaluate import values_at_start
from surto.model._expression import initial_name, is_initial
from surto.model._snippets import read_number
from surto.model._statements import read_statements
from surto.model._structure import Structure


@lru_cache(maxsize=64)
def _build(text: str, file: str) -> tuple[Structure, tuple[Note, ...]]:
    findings = Findings(file, text.split("\n"))
    structure = check(read_statements(findings), findings)
    return structure, tuple(Note(str(found), warning=True) for found in sorted(findings.warnings))


class Model:
    """A checked compartmental model. It is immutable and can be pickled.

    Make one with `Model.parse` or `Model.load`.
    """

    __slots__ = ("_file", "_given", "_notes", "_structure", "_text")
    _file: str
    _given: Mapping[str, float]  # values set from outside the text
    _notes: tuple[Note, ...]
    _structure: Structure
    _text: str

    def __init__(self) -> None:
        raise TypeError(_("Make a model with `Model.parse(text)` or `Model.load(path)`."))

    @classmethod
    def parse(cls, text: str) -> "Model":
        """Read a model from its text. A `ModelError` lists all its mistakes."""
        if not isinstance(text, str):
            raise SurtoError(_("`Model.parse` takes a model's text. For a file, use `Model.load(path)`."))
        model = _make(tidy(text), "<model>", {}, ())
        warn(model._notes)
        return model

    @classmethod
    def load(cls, path_or_name: str | os.PathLike[str]) -> "Model":
        """Read a model from a file, or by its name in the library."""
        path = locate(path_or_name, "model")
        file = read_text(path)
        model = _make(file.text, str(path), {}, file.notes)
        warn(model._notes)
        return model

    def with_values(self, values: Mapping[str, float | str]) -> "Model":
        """A copy with parameters changed, derived values pinned or initial values (`"I(0)"`) set.

        A value is a number, or text such as `"1 / (5 days)"`.
        """
        given = {
            settable(self, name): read_number(value, self.time_unit, name) for name, value in values.items()
        }
        notes = idle_settings(self, given)
        warn(notes)
        return with_numbers(self, given, notes)

    @property
    def title(self) -> str:
        return self._structure.title

    @property
    def time_unit(self) -> str:
        """`day`, `week`, `month` or `year`."""
        return self._structure.time_unit

    @property
    def compartments(self) -> tuple[str, ...]:
        """In the order of their first appearance in a flow or an equation."""
        return self._structure.compartments

    @property
    def flows(self) -> tuple[str, ...]:
        """The names of the named flows."""
        return self._structure.counters

    @property
    def parameters(self) -> Mapping[str, float]:
        """Each parameter's value, in the model's time unit. A pinned derived value is a parameter."""
        values = values_at_start(self._structure, self._given)
        names = {*self._structure.parameters, *self._given}
        return MappingProxyType(
            {
                name: values[name]
                for name in self._structure.definitions
                if name in names and not is_initial(name)
            }
        )

    @property
    def derived(self) -> tuple[str, ...]:
        """The names of the derived values."""
        return tuple(name for name in self._structure.derived if name not in self._given)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(_("A model cannot be changed. `with_values` makes a changed copy."))

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return _make, (self._text, self._file, dict(self._given), self._notes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and (self._text, self._given) == (other._text, other._given)

    def __hash__(self) -> int:
        return hash((self._text, frozenset(self._given.items())))

    def __repr__(self) -> str:
        values = ", ".join(f"{name} = {show(value)}" for name, value in self.parameters.items())
        lines = [
            _("Model: {title}").format(title=self.title or self._file),
            _("time unit: {unit}").format(unit=self.time_unit),
            _("compartments: {names}").format(names=", ".join(self.compartments)),
            _("named flows: {names}").format(names=", ".join(self.flows) or "–"),
            _("parameters: {values}").format(values=values or "–"),
        ]
        return "\n  ".join(lines)


def _make(text: str, file: str, given: Mapping[str, float], notes: Iterable[Note]) -> Model:
    structure, found = _build(text, file)
    model = object.__new__(Model)
    fields = {
        "_text": text,
        "_file": file,
        "_given": MappingProxyType(dict(given)),
        "_structure": structure,
        "_notes": tuple(dict.fromkeys((*notes, *found))),
    }
    for name, value in fields.items():
        object.__setattr__(model, name, value)
    return model


def with_numbers(model: Model, given: Mapping[str, float], notes: Iterable[Note] = ()) -> Model:
    """`with_values`, for names and numbers that are already checked."""
    return _make(model._text, model._file, {**model._given, **given}, (*model._notes, *notes))


def as_model(model: Model | str | os.PathLike[str]) -> Model:
    if isinstance(model, Model):
        return model
    if isinstance(model, str | os.PathLike) and "\n" not in str(model):
        return Model.load(model)
    raise SurtoError(_("Give a model from `Model.parse(text)` or `Model.load(path)`."))


def settable(model: Model, name: str) -> str:
    """The model's spelling of a name that may be given a value."""
    structure = model._structure
    spelled = structure.spelled(str(name))
    if spelled in structure.definitions:
        return spelled
    if spelled in structure.compartments:
        hint = _("It is a compartment. For its initial value, write `{name}`.").format(
            name=initial_name(spelled)
        )
    else:
        hint = suggest(spelled, structure.definitions)
    raise SurtoError(_("The model has no parameter `{name}`.").format(name=name) + " " + hint)


def idle_settings(model: Model, names: Iterable[str]) -> list[Note]:
    """Warn of setting a value that is only a result, as `R0 = beta / gamma` often is."""
    structure, names = model._structure, list(names)
    pinned = {*model._given, *names}
    if not pinned.intersection(structure.derived):
        return []
    needed = structure.needed_by((*structure.compartments, *structure.counters), pinned)
    idle = [name for name in names if name not in needed]
    message = _("Setting {names} changes no compartment: no flow, equation or initial value depends on it.")
    return [Note(message.format(names=quoted(idle)), warning=True)] if idle else []
