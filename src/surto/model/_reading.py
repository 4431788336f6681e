"""Phase 4: a file's passages to its statements."""

import re
from typing import Any

from lark import Token, Tree

from surto._support.i18n import _
from surto.model._diagnostics import Code, Findings
from surto.model._expression import TIME, Name, initial_name
from surto.model._formulas import FormulaReader
from surto.model._grammar import parse_tree
from surto.model._settings import SettingsReader
from surto.model._source import ARROW, NAME, SUBSCRIPTS, Passage, masked, mend_numbers, name_key, passages
from surto.model._statements import FlowStatement, Statements


def read_statements(findings: Findings) -> Statements:
    statements = Statements()
    found = [passage for first, lines in findings.files() for passage in passages(lines, first)]
    settings = [(passage, match) for passage in found if (match := passage.setting())]
    read_setting = SettingsReader(statements, findings).read
    # The time unit goes first, as a duration on any line needs it.
    for setting in sorted(settings, key=lambda each: each[1][1].casefold() != "time"):
        read_setting(*setting)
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
                and re.fullmatch(f"[d𝑑]{NAME}(?:{SUBSCRIPTS})?", token)
            ):
                return token  # type: ignore[no-any-return]
    return None


def _salvage(passage: Passage, statements: Statements) -> None:
    text = masked(passage.text)
    arrow = re.search(rf"(?:{ARROW})\s*(?:{NAME})?", text)
    head = text[: arrow.end()] if arrow else text.partition("=")[0]
    names = re.findall(NAME, head) + re.findall(rf"({NAME})\s*=(?!=)", text) + re.findall(rf"d({NAME})", head)
    statements.salvaged.update(map(statements.spelled, names))
