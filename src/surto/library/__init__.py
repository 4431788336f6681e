"""The models and studies that ship with Surto. They are data files; this only finds and copies them."""

from surto.library._catalogue import (
    PROSE_IN_MODEL,
    STUDY_FILE,
    copy_from_library,
    entries,
    list_library,
    locate,
    model_text,
    title_of,
)

__all__ = [
    "PROSE_IN_MODEL",
    "STUDY_FILE",
    "copy_from_library",
    "entries",
    "list_library",
    "locate",
    "model_text",
    "title_of",
]
