"""Mistakes in a model file: each has a place, a code, the source line and a hint."""

from dataclasses import dataclass, field
from enum import Enum

from surto._support.errors import SurtoError
from surto._support.i18n import ngettext
from surto.model._expression import Span

_WIDEST_LINE = 120


class Code(Enum):
    """Each code has a section in docs/errors.md. Those that start with W are warnings."""

    SYNTAX = "M001"
    CHARACTER = "M002"
    NUMBER_FORMAT = "M003"
    MISSING_OPERATOR = "M004"
    PARENTHESIS = "M005"
    SETTING = "M006"
    TIME_UNIT = "M007"
    FLOW = "M008"
    LEFT_SIDE = "M009"
    DEFINED_TWICE = "M010"
    CIRCULAR = "M011"
    UNKNOWN_NAME = "M012"
    UNKNOWN_FUNCTION = "M013"
    ARGUMENTS = "M014"
    FLOWS_AND_EQUATION = "M015"
    NOT_A_COMPARTMENT = "M016"
    RESERVED = "M017"
    NOT_FINITE = "M018"
    NO_COMPARTMENTS = "M019"
    STEPS_ORDER = "M020"
    FLOW_AS_VALUE = "M021"
    UNSUPPORTED = "M022"
    TOO_DEEP = "M023"
    UNUSED = "W001"
    IDLE = "W002"
    AMBIGUOUS = "W003"


@dataclass(frozen=True, order=True)
class Diagnostic:
    file: str
    line: int
    column: int
    length: int
    code: str
    message: str
    hint: str
    source: str

    def __str__(self) -> str:
        skip = max(0, self.column - _WIDEST_LINE // 2) if len(self.source) > _WIDEST_LINE else 0
        shown = self.source[skip : skip + _WIDEST_LINE].replace("\t", " ").rstrip()
        before = self.column - 1 - skip
        indent = min(before, len(shown) - len(shown.lstrip()))
        marks = " " * (before - indent) + "^" * max(1, min(self.length, len(shown) - before))
        return (
            f"{self.file}:{self.line}:{self.column}  {self.message}  [{self.code}]\n"
            f"    {shown[indent:]}\n    {marks}\n  {self.hint}"
        )


class ModelError(SurtoError):
    """All the mistakes in a model. `diagnostics` have `line`, `column`, `code`, `message` and `hint`."""

    def __init__(self, diagnostics: tuple[Diagnostic, ...]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        count = len(self.diagnostics)
        summary = ngettext("The model has {count} mistake.", "The model has {count} mistakes.", count)
        return "\n\n".join([*map(str, self.diagnostics), summary.format(count=count)])


@dataclass
class Findings:
    """Collects what the phases find, so that a file's mistakes are reported together."""

    file: str
    lines: list[str]
    errors: list[Diagnostic] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)

    def add(self, code: Code, span: Span, message: str, hint: str) -> None:
        found = Diagnostic(self.file, *span, code.value, message, hint, self.lines[span.line - 1])
        (self.warnings if code.value.startswith("W") else self.errors).append(found)

    def raise_errors(self) -> None:
        if self.errors:
            raise ModelError(tuple(sorted(set(self.errors))))
