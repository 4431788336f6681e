"""Phase 4: a file's passages to its statements."""

import re
from dataclasses import dataclass, field
from typing import Any

from lark import Token, Tree

from surto._support import units
from surto._support.errors import nearest, suggest
from surto._support.i18n import _
from surto.model._diagnostics import Code, Findings
from surto.model._expression import TIME, Expression, Name, Span, initial_name
from surto.model._formulas import FormulaReader
from surto.model._grammar import parse_tree
from surto.model._source import ARROW, NAME, Passage, mend_numbers, name_key, passages

_SETTINGS = ("title", "time", "infected")


@dataclass(frozen=True)
class FlowStatement:
    name: Name | None
    source: Name | None
    target: Name | None
    rate: Expression
    span: Span


@dataclass
class Statements:
    title: str = ""
    time_unit: str = "day"
    infected: list[Name] = field(default_factory=list)
    definitions: list[tuple[Name, Expression]] = field(default_factory=list)
    equations: list[tuple[Name, Expression]] = field(default_factory=list)
    flows: list[FlowStatement] = field(default_factory=list)
    # What unreadable lines seem to define. One mistake should not make every use of a name a second one.
    salvaged: set[str] = field(default_factory=set)
    spellings: dict[str, str] = field(default_factory=lambda: {TIME: TIME})

    def spelled(self, text: str) -> str:
        return self.spellings.setdefault(name_key(text), text)


def read_statements(findings: Findings) -> Statements:
    statements = Statements()
    found = list(passages(findings.lines))
    seen: dict[str, int] = {}
    # Settings go first, as a duration on any line needs the time unit.
    for passage in found:
        if match := passage.setting():
            _read_setting(passage, match, statements, seen, findings)
    for passage in found:
        if passage.setting():
            continue
        passage = mend_numbers(passage, findings)
        if tree := parse_tree(passage, "statement", findings):
            reader = FormulaReader(passage, statements.time_unit, statements.spellings, findings)
            if _read_statement(tree, passage, reader, statements, findings):
                continue
        _salvage(passage, statements)
    return statements


def _read_setting(
    passage: Passage, match: re.Match[str], statements: Statements, seen: dict[str, int], findings: Findings
) -> None:
    key, span = match[1].casefold(), passage.span(*match.span(1))
    rest = passage.text[match.end() :]
    value_span = passage.span(len(passage.text) - len(rest.lstrip()), len(passage.text))
    if key not in _SETTINGS:
        hint = _(
            "The settings are `title`, `time` and `infected`. Define a value with `=`, and a flow with `->`."
        )
        if near := nearest(key, _SETTINGS):
            hint = _("Did you mean `{name}`?").format(name=near)
        findings.add(Code.SETTING, span, _("unknown setting `{name}`").format(name=match[1]), hint)
        statements.salvaged.update(map(statements.spelled, re.findall(NAME, passage.text)))
    elif seen.setdefault(key, passage.line) != passage.line:
        hint = _("It is also set on line {line}. Keep one of them.").format(line=seen[key])
        findings.add(Code.DEFINED_TWICE, span, _("`{name}` is set twice").format(name=key), hint)
    elif key == "title":
        # From the line itself, where dashes and apostrophes are still the user's own.
        statements.title = findings.lines[passage.line - 1].partition("#")[0][match.end() :].strip()
    elif key == "infected":
        statements.infected = [
            Name(statements.spelled(word[0]), passage.span(*word.span()))
            for word in re.compile(r"[^\s,]+").finditer(passage.text, match.end())
        ]
    elif (unit := units.unit_named(name_key(rest.strip()))) and unit in units.MODEL_UNITS:
        statements.time_unit = unit
    else:
        message = _("`{word}` is not a time unit for a model").format(word=rest.strip())
        findings.add(Code.TIME_UNIT, value_span, message, suggest(rest.strip(), units.MODEL_UNITS))


def _read_statement(
    tree: Tree[Token], passage: Passage, reader: FormulaReader, statements: Statements, findings: Findings
) -> bool:
    children: list[Any] = tree.children
    formula = reader.read(children[-1])
    if tree.data == "flow":
        name, source, target = (
            reader.spelled(token) if token else None for token in (*children[:2], children[3])
        )
        statements.flows.append(FlowStatement(name, source, target, formula, reader.span(children[2])))
    elif tree.data == "primed" and children[1] in (None, TIME):
        statements.equations.append((reader.spelled(children[0]), formula))
    elif tree.data == "assignment" and (token := _derivative(children[0])):
        statements.equations.append((reader.spelled(token, skip=1), formula))
    elif tree.data == "assignment" and (defined := _defined(children[0], reader)):
        statements.definitions.append((defined, formula))
    else:
        span = passage.span(
            len(passage.text) - len(passage.text.lstrip()), len(passage.text.partition("=")[0].rstrip())
        )
        hint = _(
            "Before `=`, write a name, an initial value such as `S(0)`, or a derivative such as `dS/dt`."
        )
        findings.add(Code.LEFT_SIDE, span, _("this cannot be given a value"), hint)
        return False
    return True


def _argument(tree: Tree[Token]) -> str | None:
    """What is in the parentheses of `S(t)` or `S(0)`, or "" for a bare name."""
    match tree:
        case Tree(data="name"):
            return ""
        case Tree(data="call", children=[_, Tree(data="name" | "number", children=[token] | [token, None])]):
            return str(token)
    return None


def _defined(left: Tree[Token], reader: FormulaReader) -> Name | None:
    argument = _argument(left)
    if argument not in ("", TIME, "0"):
        return None
    token: Any = left.children[0]
    name = reader.spelled(token)
    return Name(initial_name(name.name), name.span) if argument == "0" else name


def _derivative(left: Tree[Token]) -> Token | None:
    """The `dS` of `dS/dt` or `dS(t)/dt`."""
    match left:
        case Tree(
            data="product", children=[Tree() as top, "/", Tree(data="name", children=[Token() as bottom])]
        ):
            token: Any = top.children[0]
            if (
                name_key(bottom) == "dt"
                and _argument(top) in ("", TIME)
                and re.fullmatch(f"[d𝑑]{NAME}", token)
            ):
                return token  # type: ignore[no-any-return]
    return None


def _salvage(passage: Passage, statements: Statements) -> None:
    arrow = re.search(rf"(?:{ARROW})\s*(?:{NAME})?", passage.text)
    head = passage.text[: arrow.end()] if arrow else passage.text.partition("=")[0]
    names = (
        re.findall(NAME, head)
        + re.findall(rf"({NAME})\s*=(?!=)", passage.text)
        + re.findall(rf"d({NAME})", head)
    )
    statements.salvaged.update(map(statements.spelled, names))
