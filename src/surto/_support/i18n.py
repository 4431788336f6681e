"""Every message to a user passes through here."""

import gettext
from pathlib import Path

_catalogue = gettext.translation("surto", Path(__file__).parent / "locale", fallback=True)


def _(message: str) -> str:
    return _catalogue.gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue.ngettext(singular, plural, count)


def N_(message: str) -> str:
    """Mark a message in a constant. It is translated with `_` where it is shown."""
    return message
