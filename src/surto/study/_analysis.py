"""What an analysis is: one description of its options, and one way to run it and present the result."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, PlainValidator

from surto._support.errors import Note, SurtoError, suggest
from surto._support.i18n import N_, _

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

    from surto.model import Model
    from surto.report import Block, Table


def amount(value: object) -> float | str:
    if isinstance(value, str) or (isinstance(value, int | float) and not isinstance(value, bool)):
        return value
    raise ValueError(_('Give a number, or a formula in quotes, such as "1 / (5 days)".'))


def _day(value: object) -> date | str:
    if isinstance(value, date | str):
        return value
    raise ValueError(_("Give a date, such as 2024-03-31."))


def _names(value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        from surto.model import listed_names

        return tuple(listed_names(value))
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return tuple(value)
    raise ValueError(_('Give names, as in "E, I" or ["E", "I"].'))


def _bounds(value: object) -> tuple[float | str, float | str]:
    pair = value.split(":") if isinstance(value, str) else value
    if not isinstance(pair, list | tuple) or len(pair) != 2 or "" in pair:
        example = "`0.1:2`" if isinstance(value, str) else "`[0.1, 2]`"
        raise ValueError(
            _("Give a lower and an upper bound, as in {example}, with points for decimals.").format(
                example=example
            )
        )
    return amount(pair[0]), amount(pair[1])


def _texts(value: object) -> tuple[str, ...]:
    values = value if isinstance(value, list) else [value]
    if all(isinstance(each, str | int) for each in values):
        return tuple(map(str, values))
    raise ValueError(_("Give text, in quotes."))


def moment(value: object) -> date | float | str:
    return value if isinstance(value, date) else amount(value)


def _filter(value: object) -> str | list[str]:
    return list(_texts(value)) if isinstance(value, list) else _texts(value)[0]


def _parts(value: object) -> list[date | float | str]:
    return list(
        map(
            moment,
            value.split(":") if isinstance(value, str) else value if isinstance(value, list) else [value],
        )
    )


Parts = Annotated[list[date | float | str], PlainValidator(_parts)]
Texts = Annotated[tuple[str, ...], PlainValidator(_texts)]
Moment = Annotated[date | float | str, PlainValidator(moment)]
Filters = dict[str, Annotated[str | list[str], PlainValidator(_filter)]]
Names = Annotated[tuple[str, ...], PlainValidator(_names)]
Range = Annotated[tuple[float | str, float | str], PlainValidator(_bounds)]
Amount = Annotated[float | str, PlainValidator(amount)]
Day = Annotated[date | str, PlainValidator(_day)]


def option(
    help_text: str, metavar: str, *, is_file: bool = False, repeats: bool = False, **settings: Any
) -> Any:
    """A field of `Options`. On the command line, a table of values is a repeated `--name KEY=VALUE`.

    In a study, a path in an option that `is_file` is relative to the study.
    """
    return Field(
        description=help_text,
        json_schema_extra={"metavar": metavar, "is_file": is_file, "repeats": repeats},
        **settings,
    )


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def arguments(self) -> dict[str, Any]:
        """For the public function. `set` is already in its model."""
        return {name: value for name, value in self if name != "set"}


class Options(Strict):
    set: dict[str, Amount] = option(
        N_("Change a parameter, pin a derived value, or set an initial value such as I(0)."),
        "NAME=VALUE",
        default={},
    )


class DriveOptions(Options):
    drive: dict[str, str] = option(
        N_("Make a value follow a column of a file."), "NAME=FILE:COLUMN", default={}
    )
    start: Day | None = option(N_("The date of t = 0. By default, the first row's."), "DATE", default=None)


@dataclass(frozen=True)
class Outcome:
    """An analysis's result in each form that is asked of it. The long forms are made only when needed."""

    model: "Model | None"  # as the analysis left it: with its estimates, if it has any
    notes: Sequence[Note]
    finding: Callable[[], str]
    data: Callable[[], dict[str, Any]]  # for JSON
    tables: "Callable[[], Sequence[Table]]"  # for the command line, whose CSV is the first
    blocks: "Callable[[], Sequence[Block]]"  # for the report
    statistics: Mapping[str, float] = field(default_factory=dict)  # for checks and findings
    states: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # that a check's `at` may name
    csv: "Callable[[], Table] | None" = None  # for the command line, if not the first of `tables`
    result: object = None  # for a later analysis that names this one
    measure: Callable[[str, float | str], float] | None = None  # of a curve, such as `peak(I)`
    solver: Mapping[str, Any] = field(
        default_factory=dict
    )  # a fixed-step method, with which checks are run too
    saved: Callable[[], str] | None = None  # the text of a file that `Fit.load` opens
    date_at: Callable[[float], date | None] = lambda _time: None


@dataclass(frozen=True)
class Analysis:
    name: str
    heading: str  # of its section in a report
    summary: str  # for help
    options: type[Strict]
    run: Callable[[Any, Path | None, Any], Outcome]  # given a model with `set` applied, if it needs one
    needs_model: bool = True
    needs_data: bool = False
    is_command: bool = True
    statistics: tuple[str, ...] | None = ()  # None if only its outcome can name them
    can_save: bool = False
    is_long: bool = False  # its command takes a scheduler and a checkpoint
    takes_fit: bool = False  # if its model is a fit, it gets the `Fit`, with the uncertainty
    listed: str | None = None  # an option of fits: a command's arguments, or in a study earlier analyses


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Start an error with the line of the study that led to it. A model's errors have their own."""
    from surto.model import ModelError

    try:
        yield
    except ModelError:
        raise
    except SurtoError as error:
        raise type(error)(f"{place}: {error}") from None


def explain(error: "ErrorDetails", known: Iterable[str]) -> str:
    """Why a value was refused, in a user's words."""
    kind = error["type"]
    if kind == "extra_forbidden":
        return _("This key is not known.") + " " + suggest(str(error["loc"][-1]), known)
    if kind == "missing":
        return _("This key is needed, and is missing.")
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind == "literal_error":
        return _("Choose {choices}.").format(choices=error["ctx"]["expected"].replace("'", "`"))
    if kind in ("greater_than_equal", "too_short"):
        return (
            _("It must be at least {least}.").format(least=error["ctx"]["ge"])
            if "ge" in error["ctx"]
            else _("It cannot be empty.")
        )
    return {
        "string": _("Give text, in quotes."),
        "int": _("Give a whole number."),
        "float": _("Give a number, with a point for decimals."),
        "finite": _("Give a finite number."),
        "dict": _("Give a table, such as { name = value }."),
        "bool": _("Give `true` or `false`."),
        "list": _("Give a list, in square brackets."),
    }.get(kind.partition("_")[0], error["msg"])


def plain_data(value: object, text: Callable[[str], str] = str) -> object:
    """For strict JSON: a number that is not finite is None."""
    if isinstance(value, Mapping):
        return {key: plain_data(each, text) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain_data(each, text) for each in value]
    if isinstance(value, str):
        return text(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_json(data: object) -> str:
    return json.dumps(plain_data(data), indent=2, ensure_ascii=False, default=str) + "\n"
