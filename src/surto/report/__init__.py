"""Figures, tables and the HTML report. Nothing here is public."""

from surto.report._content import (
    Block,
    Cell,
    Equations,
    Formula,
    Notes,
    Paragraph,
    Picture,
    Report,
    Section,
    Shown,
    Table,
    cell_text,
)
from surto.report._folder import RESULTS, check_folder, write_folder
from surto.report._html import render
from surto.report._model_section import model_section, name_cell

__all__ = [
    "RESULTS",
    "Block",
    "Cell",
    "Equations",
    "Formula",
    "Notes",
    "Paragraph",
    "Picture",
    "Report",
    "Section",
    "Shown",
    "Table",
    "cell_text",
    "check_folder",
    "model_section",
    "name_cell",
    "render",
    "write_folder",
]
