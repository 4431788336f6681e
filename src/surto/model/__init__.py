"""Text to a checked, immutable model.

Only `Model` and `ModelError` are public. The other names, and a model's underscored attributes, are
for the layers above.
"""

from surto.model._diagnostics import ModelError
from surto.model._drivers import Needs, NeedsReader
from surto.model._entries import factors_in, product_of
from surto.model._evaluate import (
    MEANINGS,
    evaluate,
    evaluate_many,
    initial_values,
    values_at,
    values_at_start,
)
from surto.model._expression import (
    COMPARISONS,
    TIME,
    Call,
    Expression,
    Name,
    Number,
    compartment_of,
    initial_name,
    is_initial,
    names_in,
    negative,
    number,
    substitute,
    total,
    walk,
)
from surto.model._families import ANY, base_of, entry_name, listed_names, split_name
from surto.model._interventions import Change, Move, Timing
from surto.model._model import (
    Model,
    as_model,
    by_entry,
    check_observable,
    dated,
    extended,
    idle_settings,
    model_as_data,
    model_from_data,
    number_in,
    settable,
    with_counter,
    with_numbers,
    with_parts,
)
from surto.model._notation import latex, latex_name, latex_terms, plain
from surto.model._snippets import has_unit, read_formula, read_number
from surto.model._structure import Equation, Flow, Outline, Structure
from surto.model._terms import all_flows, implied_flows, signed_terms

__all__ = [
    "ANY",
    "COMPARISONS",
    "MEANINGS",
    "TIME",
    "Call",
    "Change",
    "Equation",
    "Expression",
    "Flow",
    "Model",
    "ModelError",
    "Move",
    "Name",
    "Needs",
    "NeedsReader",
    "Number",
    "Outline",
    "Structure",
    "Timing",
    "all_flows",
    "as_model",
    "base_of",
    "by_entry",
    "check_observable",
    "compartment_of",
    "dated",
    "entry_name",
    "evaluate",
    "evaluate_many",
    "extended",
    "factors_in",
    "has_unit",
    "idle_settings",
    "implied_flows",
    "initial_name",
    "initial_values",
    "is_initial",
    "latex",
    "latex_name",
    "latex_terms",
    "listed_names",
    "model_as_data",
    "model_from_data",
    "names_in",
    "negative",
    "number",
    "number_in",
    "plain",
    "product_of",
    "read_formula",
    "read_number",
    "settable",
    "signed_terms",
    "split_name",
    "substitute",
    "total",
    "values_at",
    "values_at_start",
    "walk",
    "with_counter",
    "with_numbers",
    "with_parts",
]
