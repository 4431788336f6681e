"""The models and studies that ship with Surto. They are data files; this only finds and copies them."""

from surto.library._catalogue import STUDY_FILE, copy_from_library, list_library, locate

__all__ = ["STUDY_FILE", "copy_from_library", "list_library", "locate"]
