"""A model as a reader sees it: the diagram, the equations and the parameters."""

from collections.abc import Set

from surto._support import units
from surto._support.i18n import _
from surto.model import Flow, Model, Number, all_flows, initial_name, is_initial, values_at_start
from surto.report._content import (
    Block,
    Cell,
    Equations,
    Formula,
    Notes,
    Paragraph,
    Picture,
    Section,
    Shown,
    Table,
)
from surto.report._diagram import MOST_ARROWS, MOST_BOXES, draw_diagram
from surto.report._notation import latex, latex_name, latex_terms, plain

_MOST_EQUATIONS = 60


def name_cell(name: str) -> Formula:
    return Formula(name, latex_name(name))


def model_section(key: str, model: Model, replaced: Set[str] = frozenset()) -> Section:
    """`replaced` names the values that every analysis sets or fits, and whose written value is not shown."""
    structure = model._structure
    flows = all_flows(structure)
    blocks: list[Block] = [Notes(model._notes)]
    if len(structure.compartments) <= MOST_BOXES and len(flows) <= MOST_ARROWS:
        caption = _("The compartments, and the flows between them per {unit}.").format(
            unit=units.singular(model.time_unit)
        )
        if structure.equations:
            caption += " " + _("The arrows are inferred from the terms of the equations.")
        blocks.append(Picture("diagram", caption, lambda: draw_diagram(structure, flows)))
    else:
        blocks.append(Paragraph(_("The model is too large for a readable diagram.")))
    if len(structure.compartments) <= _MOST_EQUATIONS:
        varying = structure.varying()
        rows = [
            (rf"\frac{{d{latex_name(name)}}}{{dt}}", latex_terms(rate))
            for name, rate in structure.derivatives.items()
        ]
        rows += [
            (latex_name(name), latex_terms(formula))
            for name, formula in structure.definitions.items()
            if name in varying
        ]
        blocks.append(Equations(rows))
    blocks += [_flow_table(flows), _parameter_table(model, replaced)]
    title = _("Model: {title}").format(title=model.title) if model.title else _("The model")
    return Section(key, title, blocks)


def _flow_table(flows: list[Flow]) -> Table:
    columns = {"number": _("No."), "name": _("Name"), "from": _("From"), "to": _("To"), "rate": _("Rate")}
    rows: list[list[Cell]] = [
        [
            number,
            flow.name,
            *(name_cell(end) if end else None for end in (flow.source, flow.target)),
            Formula(plain(flow.rate), latex(flow.rate, flat=True)),
        ]
        for number, flow in enumerate(flows, start=1)
    ]
    return Table("flows", _("The flows. An empty end is the outside."), columns, rows)


def _parameter_table(model: Model, replaced: Set[str]) -> Table:
    structure = model._structure
    values, varying = values_at_start(structure, {}), structure.varying()
    names = [name for name in structure.definitions if name not in varying and not is_initial(name)]
    unsettled = structure.following(replaced)
    rows: list[list[Cell]] = []
    for name in [*names, *map(initial_name, structure.compartments)]:
        formula = structure.definitions[name]
        is_bare = isinstance(formula, Number) and not formula.unit
        written = None if is_bare else Formula(plain(formula), latex(formula, flat=True))
        value = Shown(None, _("see below")) if name in unsettled else values[name]
        rows.append(
            [
                name_cell(name),
                value,
                None if name in replaced else written,
                structure.descriptions.get(name) or None,
            ]
        )
    caption = _("Parameters and initial values as the model file gives them, with time in {units}.")
    columns = {
        "name": _("Name"),
        "value": _("Value"),
        "formula": _("Formula"),
        "description": _("Description"),
    }
    return Table("parameters", caption.format(units=units.plural(model.time_unit)), columns, rows)
