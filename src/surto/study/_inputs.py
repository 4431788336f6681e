"""A study's models and files, all read or found before any long work begins."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from surto._support.errors import SurtoError
from surto._support.text import sha256_of
from surto.library import locate
from surto.model import Model, ModelError
from surto.study._analysis import DriveOptions, Outcome, Strict
from surto.study._file import Study, Task
from surto.study._quantities import check_prose, read_quantity


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Start an error with the line of the study that led to it. A model's errors have their own."""
    try:
        yield
    except ModelError:
        raise
    except SurtoError as error:
        raise type(error)(f"{place}: {error}") from None


class Inputs:
    def __init__(self, study: Study) -> None:
        source = self._source = study.source
        self.paths = [source.path]
        self.hashes = {source.path.name: source.file.sha256}
        self.written: dict[str, Model] = {}
        self.models: dict[str, Model] = {}
        self.data: dict[str, Path] = {}
        self._files: dict[str, dict[str, Any]] = {}
        for task in study.tasks:
            self._read(task)
            self._files[task.name] = self._files_in_options(task)
            for key in ("finding", "text"):
                check_prose(
                    getattr(task.entry, key) or "",
                    self.models.get(task.name),
                    task.analysis,
                    source.place(*task.location, key),
                )
        for place, (check, task) in enumerate(study.checks):
            read_quantity(
                check.value, self.models.get(task.name), task.analysis, source.place("check", place, "value")
            )

    def _read(self, task: Task) -> None:
        if task.model is not None:
            with blaming(self._place(task, "model")):
                path = self._record(task.model, locate(task.model, "model", self._source.path.parent))
                written = self.written[task.name] = Model.load(path)
            for layer in written._source.layers():
                for name, path in layer.paths:
                    self._record(name, path)
            with blaming(self._source.place(*task.location, "set")):
                self.models[task.name] = written.with_values(task.changes)
        if task.data is not None:
            with blaming(self._place(task, "data")):
                self.data[task.name] = self._beside(task.data)

    def _files_in_options(self, task: Task) -> dict[str, Any]:
        from surto.inference import split_column

        found: dict[str, Any] = {}
        for name, field in type(task.options).model_fields.items():
            value = getattr(task.options, name)
            if (
                isinstance(field.json_schema_extra, dict)
                and field.json_schema_extra["is_file"]
                and isinstance(value, str)
            ):
                with blaming(self._source.place(*task.location, name)):
                    found[name] = self._beside(value)
        if isinstance(task.options, DriveOptions):
            found["drive"] = dict(task.options.drive)
            for name, text in task.options.drive.items():
                if text not in self._files:  # and so not an earlier analysis
                    file, column = split_column(text)
                    with blaming(self._source.place(*task.location, "drive")):
                        found["drive"][name] = f"{self._beside(str(file))}:{column or 'cases'}"
        return found

    def options(self, task: Task, done: Mapping[str, Outcome]) -> Strict:
        """With paths that can be opened, and each earlier analysis that is named replaced by its result."""
        found = dict(self._files[task.name])
        if "drive" in found:
            found["drive"] = {
                name: done[text].result if text in done else text for name, text in found["drive"].items()
            }
        return task.options.model_copy(update=found)

    def _place(self, task: Task, key: str) -> str:
        return self._source.place(*(task.location if getattr(task.entry, key) else ()), key)

    def _beside(self, name: str) -> Path:
        return self._record(name, self._source.path.parent / name.replace("\\", "/"))

    def _record(self, name: str, path: Path) -> Path:
        if path not in self.paths:
            self.hashes[name] = sha256_of(path)
            self.paths.append(path)
        return path
