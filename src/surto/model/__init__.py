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
    walk,
)
from surto.model._model import Model, as_model, idle_settings, settable
from surto.model._snippets import read_formula, read_number
from surto.model._structure import Equation, Flow, Structure

__all__ = [
    "MEANINGS",
    "COMPARISONS",
    "TIME",
    "Call",
    "Expression",
    "Name",
    "Number",
    "compartment_of",
    "initial_name",
    "is_initial",
    "names_in",
    "walk",
    "Equation",
    "Flow",
    "Model",
    "ModelError",
    "Structure",
    "as_model",
    "evaluate",
    "idle_settings",
    "read_formula",
    "read_number",
    "settable",
    "values_at",
    "values_at_start",
]
