"""Long work says how far it is. A front door may listen; by default nothing does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("surto_progress", default=None)


def report_progress(what: str, fraction: float) -> None:
    if listener := _listener.get():
        listener(what, fraction)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send progress to `listener`. With None, inner work is silent and the caller reports for it."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
