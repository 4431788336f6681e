"""Run a study: check all its inputs, do its analyses, and write its folder."""

import json
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from surto._support.errors import Note, SurtoError, SurtoWarning, warn
from surto._support.text import read_text
from surto._support.version import __version__
from surto.library import STUDY_FILE, locate
from surto.model import Model, ModelError
from surto.report import RESULTS, check_folder, render, write_folder
from surto.study._analysis import to_json
from surto.study._checks import Verdict
from surto.study._file import Study, Task, read_study
from surto.study._quantities import check_prose, fill_prose, quantity, read_quantity
from surto.study._write_up import Done, write_up

RESULTS_FORMAT = 1


@dataclass(frozen=True)
class StudyResult:
    report: Path
    """The report's page. The other files are beside it."""
    findings: tuple[str, ...]
    results: dict[str, Any] = field(repr=False)
    """What `results.json` holds."""


def run_study(study: str | os.PathLike[str], out: str | os.PathLike[str] | None = None) -> StudyResult:
    """Run a study, and write `report.html`, `results.json`, `tables/` and `figures/` into the folder `out`.

    `study` is a study file, its folder, or a name in the library. `out` is by default `NAME-results`, in
    the current folder. A run that fails leaves an earlier run's files as they were.
    """
    path = locate(study, "study")
    name = path.absolute().parent.name if path.name == STUDY_FILE else path.stem
    folder = Path(f"{name}-results" if out is None else out).expanduser()
    read = read_study(path)
    check_folder(folder)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SurtoWarning)  # they are gathered from the results, and raised once
        inputs = _Inputs(read)
        done = {task.name: _do(read, task, inputs) for task in read.tasks}
        verdicts = _verdicts(read, done)
    report = write_up(read, name, list(done.values()), verdicts, inputs.hashes)
    files = render(report)
    results = {
        "format": RESULTS_FORMAT,
        "surto_version": __version__,
        "title": report.title,
        "seed": read.head.seed,
        "inputs": [{"file": file, "sha256": digest} for file, digest in inputs.hashes.items()],
        "findings": list(report.findings),
        "warnings": list(report.warnings),
        "analyses": [each.data() for each in done.values()],
        "checks": [verdict.data() for verdict in verdicts],
        "files": sorted([*files, RESULTS]),
    }
    text = to_json(results)
    write_folder(folder, files | {RESULTS: text.encode()}, inputs.paths)
    warn(Note(warning, warning=True) for warning in report.warnings)
    return StudyResult(folder / "report.html", tuple(report.findings), json.loads(text))


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    """Start an error with the line of the study that led to it. A model's errors have their own."""
    try:
        yield
    except ModelError:
        raise
    except SurtoError as error:
        raise type(error)(f"{place}: {error}") from None


class _Inputs:
    """Reads every model and formula before any long work begins."""

    def __init__(self, study: Study) -> None:
        source = study.source
        self.paths = [source.path]
        self.hashes = {source.path.name: source.file.sha256}
        self.written: dict[str, Model] = {}
        self.models: dict[str, Model] = {}
        self.data: dict[str, Path] = {}
        for task in study.tasks:
            with _blaming(self._place(study, task, "model")):
                self.written[task.name] = Model.load(
                    self._record(task.model, locate(task.model, "model", source.path.parent))
                )
            for layer in self.written[task.name]._source.layers():
                for name, path in layer.paths:
                    self._record(name, path)
            with _blaming(source.place(*task.location, "set")):
                self.models[task.name] = self.written[task.name].with_values(task.options.set)
            if task.data is not None:
                with _blaming(self._place(study, task, "data")):
                    self.data[task.name] = self._record(
                        task.data, source.path.parent / task.data.replace("\\", "/")
                    )
            for key in ("finding", "text"):
                check_prose(
                    getattr(task.entry, key) or "",
                    self.models[task.name],
                    task.analysis,
                    source.place(*task.location, key),
                )
        for place, (check, task) in enumerate(study.checks):
            read_quantity(
                check.value, self.models[task.name], task.analysis, source.place("check", place, "value")
            )

    @staticmethod
    def _place(study: Study, task: Task, key: str) -> str:
        return study.source.place(*(task.location if getattr(task.entry, key) else ()), key)

    def _record(self, name: str, path: Path) -> Path:
        self.hashes[name] = read_text(path).sha256
        self.paths.append(path)
        return path


def _do(study: Study, task: Task, inputs: _Inputs) -> Done:
    with _blaming(study.source.place(*task.location)):
        outcome = task.analysis.run(inputs.models[task.name], inputs.data.get(task.name), task.options)
    finding, text = (
        fill_prose(
            getattr(task.entry, key) or "", outcome, task.analysis, study.source.place(*task.location, key)
        )
        for key in ("finding", "text")
    )
    return Done(
        task,
        inputs.written[task.name],
        outcome,
        outcome.finding() if task.entry.finding is None else finding,
        text,
    )


def _verdicts(study: Study, done: dict[str, Done]) -> list[Verdict]:
    verdicts = []
    for position, (check, task) in enumerate(study.checks):
        outcome, place = done[task.name].outcome, study.source.place("check", position)
        formula = read_quantity(check.value, outcome.model, task.analysis, place)
        with _blaming(place):
            verdicts.append(Verdict(check, quantity(formula, outcome, check.at or 0)))
    return verdicts
