"""The study file, its runner, and the analyses that the study file and the command line share.

`run_study` and `StudyResult`, in `_runner`, are public through `surto`. This file imports only the
descriptions of the analyses, so that the command line's help is quick.
"""

from surto.study._analysis import Analysis, Options, Outcome, Strict, explain, plain_data, to_json
from surto.study._models import given_to, open_model
from surto.study.analyses import ANALYSES

__all__ = [
    "ANALYSES",
    "Analysis",
    "Options",
    "Outcome",
    "Strict",
    "explain",
    "given_to",
    "open_model",
    "plain_data",
    "to_json",
]
