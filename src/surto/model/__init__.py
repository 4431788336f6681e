"""Text to a checked, immutable model.

Only `Model` and `ModelError` are public. The other names, and a model's underscored attributes, are
for the layers above.
"""

from surto.model._diagnostics import ModelError
from surto.model._evaluate import MEANINGS, evaluate, values_at, values_at_start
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
    number,
    total,
    walk,
)
from surto.model._model import Model, as_model, idle_settings, settable, with_numbers
from surto.model._snippets import read_formula, read_number
from surto.model._structure import Equation, Flow, Structure
from surto.model._terms import all_flows, signed_terms

__all__ = [
    "COMPARISONS",
    "MEANINGS",
    "TIME",
    "Call",
    "Equation",
    "Expression",
    "Flow",
    "Model",
    "ModelError",
    "Name",
    "Number",
    "Structure",
    "all_flows",
    "as_model",
    "compartment_of",
    "evaluate",
    "idle_settings",
    "initial_name",
    "is_initial",
    "names_in",
    "number",
    "read_formula",
    "read_number",
    "settable",
    "signed_terms",
    "total",
    "values_at",
    "values_at_start",
    "walk",
    "with_numbers",
]
