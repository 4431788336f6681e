"""What the page needs before any work: its words, the library, and each analysis's options."""

import tomllib
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from surto._support.i18n import _, catalogue, language, library_text
from surto.app._store import MOST_UPLOAD
from surto.library import entries, model_text, title_of
from surto.study import ANALYSES

_TEXTS = ("COLUMN", "C", "NAME", "NAMES", "FILE", "COLUMN=VALUE", "COLUMN=NAME", "WHEN")


def _choices(annotation: Any) -> list[str]:
    return [
        choice
        for each in get_args(annotation)
        for choice in ([each] if isinstance(each, str) else _choices(each))
    ]


def _field(field: FieldInfo) -> dict[str, Any]:
    assert isinstance(field.json_schema_extra, dict)
    form, is_table = str(field.json_schema_extra["metavar"]), get_origin(field.annotation) is dict
    return {
        "help": _(str(field.description)),
        "type": "table" if is_table else "flag" if field.annotation is bool else "box",
        "is_text": form in _TEXTS,
        "joiner": ":" if ":" in form else "; " if "LINE" in form else ", ",
        "choices": _choices(field.annotation),
        "default": field.default if isinstance(field.default, str | int | float) else None,
    }


def setup() -> dict[str, Any]:
    messages = getattr(catalogue(language()), "_catalog", {})
    heads = {name: tomllib.loads(path.read_text("utf-8")) for name, path in entries("study").items()}
    return {
        "language": language(),
        "messages": {key: text for key, text in messages.items() if isinstance(key, str) and "\4" not in key},
        "most_upload": MOST_UPLOAD,
        "models": [
            {"name": name, "title": title_of(path), "text": model_text(path)}
            for name, path in entries("model").items()
        ],
        "studies": [
            {"name": name, "title": library_text(head["title"]), "question": library_text(head["question"])}
            for name, head in heads.items()
        ],
        "fields": {
            kind: {name: _field(field) for name, field in ANALYSES[kind].options.model_fields.items()}
            for kind in ("data", "rt", "fit", "scenarios", "forecast")
        },
    }
