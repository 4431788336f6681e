"""The web app. Nothing here is public but the command `surto app`.

The page holds all of a tab's work and sends it with each request, as a study. The server keeps only files,
by their content, and results that it may be asked for again.
"""

from surto.app._server import serve

__all__ = ["serve"]
