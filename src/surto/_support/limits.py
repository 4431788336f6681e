"""How large input may be. Each limit is far above real use, and is checked before the work begins."""

from surto._support.errors import SurtoError
from surto._support.i18n import _
from surto._support.numbers import show

MB = 2**20
MODEL_BYTES = STUDY_BYTES = 2 * MB
WHOLE_BYTES = 128 * MB  # of any other file that is read at once
STREAMED_BYTES = 16 * 1024 * MB
WORKBOOK_BYTES = 1024 * MB  # unpacked
STATEMENTS = 20_000
LINES = LETTERS = 100_000  # of a model, and of one statement
COMPARTMENTS = 20_000
EXTENSIONS = 20
ANALYSES = 1000
COLUMNS = 20_000
CELLS = 25_000_000  # of a table that is read at once
ROWS = 500_000_000


def too_large(file: object, most: int, hint: str = "") -> SurtoError:
    text = _("{file} is over {size} MB, the most for a file of its kind.").format(
        file=file, size=show(most // MB)
    )
    return SurtoError(f"{text} {hint or _('Check that it is the right file, or split it.')}")


def check_count(place: object, count: float, most: int, things: str) -> None:
    if count > most:
        text = _(
            "{place}: there are more than {most} {things}, which is Surto's limit. Use fewer, "
            "or split the work."
        )
        raise SurtoError(text.format(place=place, most=show(most, 12), things=things))
