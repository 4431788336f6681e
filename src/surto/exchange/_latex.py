"""A model as a LaTeX document, whose sections can be pasted into a thesis."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from surto._support import units
from surto._support.errors import SurtoError, SurtoWarning
from surto._support.i18n import _, library_text
from surto._support.numbers import show
from surto.analysis import analyze
from surto.exchange._tex_text import formula, in_known_letters, text
from surto.exchange._tikz import diagram
from surto.model import (
    Change,
    Flow,
    Model,
    base_of,
    drawn_flows,
    is_initial,
    latex,
    latex_name,
    latex_terms,
    values_at_start,
)

_LINE = 130  # letters of LaTeX in one line of an equation
_MOST_BOXES = 30
_OPENING = r"""\documentclass{article}
\usepackage[utf8]{inputenc}
\usepackage[margin=1in]{geometry}
\usepackage{amsmath, booktabs, longtable, tikz}
\allowdisplaybreaks
\begin{document}"""


def as_latex(model: Model) -> str:
    flows = drawn_flows(model._structure)
    boxes = list(dict.fromkeys(map(base_of, model.compartments)))
    arrows = [
        replace(
            each, source=each.source and base_of(each.source), target=each.target and base_of(each.target)
        )
        for each in flows
    ]
    lines = [_OPENING, rf"\section*{{{text(library_text(model.title) or _('The model'))}}}"]
    if len(boxes) <= _MOST_BOXES:
        lines += [r"\begin{center}", *diagram(boxes, arrows), r"\end{center}"]
    else:
        lines.append(text(_("The model is too large for a readable diagram.")))
    lines += [
        *_equations(model),
        *_flows(flows),
        *_interventions(model),
        *_parameters(model),
        *_threshold(model),
        r"\end{document}",
    ]
    return in_known_letters("\n".join(lines)) + "\n"


def _heading(title: str) -> str:
    return "\n" + rf"\subsection*{{{text(title)}}}"


def _inline(latex: str) -> str:
    return f"${formula(latex)}$"


def _aligned(rows: Iterable[tuple[str, Sequence[str]]]) -> Iterator[str]:
    lines = []
    for left, terms in rows:
        line, length = f"  {left} &=", 0
        for term in terms:
            if length and length + len(term) > _LINE:
                line, length = line + " \\nonumber \\\\\n    &\\quad", 0
            line, length = f"{line} {term}", length + len(term)
        lines.append(formula(line))
    if lines:
        yield from (r"\begin{align}", " \\\\\n".join(lines), r"\end{align}")


def _table(layout: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    yield from (
        rf"\begin{{longtable}}{{{layout}}}",
        r"  \toprule",
        "  " + " & ".join(map(text, headings)) + r" \\ \midrule \endhead",
    )
    yield from ("  " + " & ".join(row) + r" \\" for row in rows)
    yield from (r"  \bottomrule", r"\end{longtable}")


def _equations(model: Model) -> Iterator[str]:
    structure, outline = model._structure, model._structure.outline
    slopes = {each.compartment: each.rate for each in outline.equations} if outline else structure.derivatives
    definitions = outline.definitions if outline else structure.definitions.items()
    derived = set(model.derived)
    yield _heading(_("Equations"))
    yield text(_("Time is in {units}.").format(units=units.plural(model.time_unit)))
    for name, labels in model.groups.items():
        yield text(f"{name}: {', '.join(labels)}.")
    yield from _aligned(
        (rf"\frac{{d{latex_name(name)}}}{{dt}}", latex_terms(rate)) for name, rate in slopes.items()
    )
    yield from _aligned(
        (latex_name(name), latex_terms(each))
        for name, each in definitions
        if not is_initial(name) and derived.intersection(structure.members(base_of(name)))
    )


def _flows(flows: Sequence[Flow]) -> Iterator[str]:
    if flows:
        yield _heading(_("Flows"))
        rows = (
            [
                str(number),
                text(flow.name or ""),
                *(_inline(latex_name(end)) if end else "" for end in (flow.source, flow.target)),
                _inline(latex(flow.rate, flat=True)),
            ]
            for number, flow in enumerate(flows, start=1)
        )
        yield from _table("rlll" + "p{3.3in}", [_("No."), _("Name"), _("From"), _("To"), _("Rate")], rows)


def _interventions(model: Model) -> Iterator[str]:
    rows = []
    for each in model._structure.interventions:
        if isinstance(each, Change):
            cells = [rf"{latex_name(each.name)} \gets {latex(each.formula, flat=True)}", ""]
        else:
            arrow = r" \to ".join(latex_name(end) if end else "" for end in (each.source, each.target))
            cells = [
                rf"{arrow} \colon {latex(each.amount, flat=True)}",
                latex(each.ceiling, flat=True) if each.ceiling else "",
            ]
        rows.append([rf"\texttt{{{text(each.timing.text)}}}", *(cell and _inline(cell) for cell in cells)])
    if rows:
        yield _heading(_("Interventions"))
        yield text(_("The diagram, the equations and R0 leave these out."))
        yield from _table("p{2.2in}p{2.7in}l", [_("When"), _("What"), _("Up to")], rows)


def _parameters(model: Model) -> Iterator[str]:
    structure = model._structure
    values, varying = values_at_start(structure, model._given), structure.varying(model._given)
    yield _heading(_("Parameters and initial values"))
    rows = (
        [
            _inline(latex_name(name)),
            _number(values[name]),
            text(library_text(structure.descriptions.get(name, ""))),
        ]
        for name in structure.definitions
        if name not in varying
    )
    yield from _table("lrp{3.5in}", [_("Name"), _("Value"), _("Description")], rows)


def _number(value: float) -> str:
    digits, _e, power = show(value, 6).replace(",", "{,}").replace("∞", r"\infty").partition("e")
    return _inline(rf"{digits} \times 10^{{{int(power)}}}" if power else digits)


def _threshold(model: Model) -> Iterator[str]:
    yield _heading(_("The basic reproduction number"))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SurtoWarning)
            analysis = analyze(model)
    except SurtoError as error:
        yield text(str(error).replace("`", ""))
        return
    derived, names = analysis._derivations, ", ".join(_inline(latex_name(name)) for name in analysis.infected)
    yield (
        text(
            _(
                "By the next-generation matrix (van den Driessche and Watmough, 2002). "
                "At the disease-free state, F holds the "
                "derivatives of the new infections, "
                "and V those of all other moves out of the infected compartments, "
                "which are, in order:"
            )
        )
        + f" {names}."
    )
    rows = []
    for name, left in (("F", "F"), ("V", "V"), ("K", "K = F V^{-1}")):
        if matrix := derived.matrix(name):
            body = r" \\ ".join(" & ".join(latex(each, flat=True) for each in row) for row in matrix)
            rows.append((left, [rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"]))
    r0 = derived.r0()
    rows.append(
        (
            r"\mathcal{R}_0",
            [r"\rho(F V^{-1})", *([f"= {latex(r0)}"] if r0 else []), f"= {_number(analysis.r0)[1:-1]}"],
        )
    )
    yield from _aligned(rows)
    for note in analysis._own_notes[2:]:
        yield text(note.text.replace("`", ""))
