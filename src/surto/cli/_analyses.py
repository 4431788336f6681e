"""A command, made from an analysis's description of its options."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_origin

import typer
from pydantic import ValidationError
from pydantic.fields import FieldInfo

import surto
from surto._support.errors import SurtoError
from surto._support.i18n import _
from surto.cli._terminal import (
    CheckpointOption,
    Format,
    FormatOption,
    SchedulerOption,
    progress_bar,
    tell,
    write_result,
)
from surto.study import Analysis, Options, Outcome, Strict, explain, given_to, open_model

_PlotOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help=_("Save the main figure, as PNG or SVG."))
]

_SaveOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help=_("Save the fit as JSON, to use in place of a model, or to rank.")),
]


def command_for(analysis: Analysis) -> Callable[..., None]:
    def command(
        form: Format,
        plot: Path | None,
        model: str | None = None,
        data: Path | None = None,
        save: Path | None = None,
        scheduler: str | None = None,
        checkpoint: Path | None = None,
        **given: Any,
    ) -> None:
        options, loaded, fit = _options(analysis, given), None, None
        if model is not None and isinstance(options, Options):
            loaded, fit = open_model(model)
            loaded = loaded.with_values(options.set)
            tell(loaded._notes)
        with surto.spreading(scheduler, checkpoint=checkpoint), progress_bar():
            outcome = analysis.run(loaded and given_to(analysis, loaded, fit), data, options)
        if loaded and outcome.model:
            tell(note for note in outcome.model._notes if note not in (*loaded._notes, *outcome.notes))
        tell(outcome.notes)
        whole = outcome.csv if form is Format.csv else None
        write_result(form, (lambda: [whole()]) if whole else outcome.tables, outcome.data)
        if save and isinstance(outcome.result, surto.Fit):
            outcome.result.save(save)
        if plot:
            _save_plot(outcome, plot)

    model = typer.Argument(metavar="MODEL", help=_("A model file, a name in the library, or a saved fit."))
    data = typer.Argument(
        metavar="FILE",
        help=_("A table of case counts, or a saved fit.")
        if analysis.takes_fit
        else _("A table of case counts, as it was downloaded."),
    )
    arguments = [_parameter("model", Annotated[str, model])] * analysis.needs_model
    arguments += [_parameter("data", Annotated[Path, data])] * analysis.needs_data
    fields = sorted(analysis.options.model_fields.items(), key=lambda item: not item[1].is_required())
    flags = [
        _listed(name, field) if name == analysis.listed else _flag(name, field) for name, field in fields
    ]
    flags += [_parameter("save", _SaveOption, None)] * analysis.can_save
    flags += [
        _parameter("scheduler", SchedulerOption, None),
        _parameter("checkpoint", CheckpointOption, None),
    ] * analysis.is_long
    parameters = [
        *arguments,
        *flags,
        _parameter("plot", _PlotOption, None),
        _parameter("form", FormatOption, Format.table),
    ]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {}
    return command


def _save_plot(outcome: Outcome, path: Path) -> None:
    from surto.report import Picture, save_picture

    pictures = [block for block in outcome.blocks() if isinstance(block, Picture)]
    if not pictures:
        raise SurtoError(_("This result has no figure. Leave `--plot` out."))
    save_picture(next((each for each in pictures if each.is_main), pictures[0]), path)


def _parameter(name: str, annotation: Any, default: Any = inspect.Parameter.empty) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _flag_name(name: str) -> str:
    return "--" + name.replace("_", "-")


def _is_table(field: FieldInfo) -> bool:
    return get_origin(field.annotation) is dict


def _listed(name: str, field: FieldInfo) -> inspect.Parameter:
    assert isinstance(field.json_schema_extra, dict)
    argument = typer.Argument(metavar=str(field.json_schema_extra["metavar"]), help=_(str(field.description)))
    return _parameter(name, Annotated[list[str], argument])


def _flag(name: str, field: FieldInfo) -> inspect.Parameter:
    """Every value is taken as text, so that the options check it as they do a study file's."""
    assert isinstance(field.json_schema_extra, dict)
    text = _(str(field.description))
    repeats = _is_table(field) or field.json_schema_extra["repeats"]
    if field.annotation is bool:
        return _parameter(name, Annotated[bool, typer.Option(_flag_name(name), help=text)], False)
    if repeats:
        text += " " + _("May be repeated.")
    elif not field.is_required() and field.default not in (None, ()):
        text += " " + _("By default, {value}.").format(value=field.default)
    flag = typer.Option(
        _flag_name(name), metavar=str(field.json_schema_extra["metavar"]), help=text, show_default=False
    )
    annotation = Annotated[list[str] | None, flag] if repeats else Annotated[str | None, flag]
    return _parameter(name, annotation, inspect.Parameter.empty if field.is_required() else None)


def _options(analysis: Analysis, given: dict[str, Any]) -> Strict:
    fields = analysis.options.model_fields
    values = {
        name: pairs(name, value, fields[name]) if _is_table(fields[name]) else value
        for name, value in given.items()
        if value is not None
    }
    try:
        return analysis.options.model_validate(values)
    except ValidationError as error:
        lines = []
        for each in error.errors():
            name, *keys = map(str, each["loc"])
            lines.append(f"{' '.join([_flag_name(name), *keys])}: {explain(each, fields)}")
        raise SurtoError("\n".join(lines)) from None


def pairs(name: str, texts: list[str], field: FieldInfo) -> dict[str, Any]:
    assert isinstance(field.json_schema_extra, dict)
    found: dict[str, Any] = {}
    for text in texts:
        key, _sign, value = (
            part.strip() for part in (text.partition if name == "scenario" else text.rpartition)("=")
        )
        is_filter = name == "where"  # which may ask for an empty cell, and for several values
        if not key or not (value or is_filter):
            message = _("{flag} {text}: write it as `{flag} {form}`.")
            raise SurtoError(
                message.format(flag=_flag_name(name), text=text, form=field.json_schema_extra["metavar"])
            )
        if key in found and (is_filter or name == "scenario"):
            found[key] = [*(found[key] if isinstance(found[key], list) else [found[key]]), value]
            continue
        if key in found:
            raise SurtoError(
                _("{flag} gives `{name}` twice. Keep one.").format(flag=_flag_name(name), name=key)
            )
        found[key] = value
    return found
