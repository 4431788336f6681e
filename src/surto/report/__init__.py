"""Figures, tables and the HTML report. Nothing here is public."""

from surto.report._cells import formula_cell, matrix_table, name_cell, truth_cell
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
from surto.report._frames import frame_data, frame_table
from surto.report._html import fragment, prose, render, save_picture
from surto.report._model_section import model_section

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
    "formula_cell",
    "fragment",
    "frame_data",
    "frame_table",
    "matrix_table",
    "model_section",
    "name_cell",
    "prose",
    "render",
    "save_picture",
    "truth_cell",
    "write_folder",
]
