"""A model for other people's tools. `export` is public."""

from surto.exchange._export import export

__all__ = ["export"]
