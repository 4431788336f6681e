"""The entry point. The language is settled before the commands and their help are made."""

import codecs
import gc
import io
import sys
import warnings

from surto._support.errors import SurtoError, SurtoWarning
from surto._support.i18n import _, set_language
from surto._support.spelling import spelled_out


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """For a console whose code page lacks a letter: `β` as `beta`, and `ã` as `a`."""
    assert isinstance(error, UnicodeEncodeError)

    def plain(letter: str) -> str:
        return spelled_out(letter) or letter.encode("ascii", "backslashreplace").decode()

    return "".join(map(plain, error.object[error.start : error.end])), error.end


def _without_language(arguments: list[str]) -> list[str]:
    """`--lang` may stand anywhere."""
    rest, given = [], iter(arguments)
    for argument in given:
        flag, sign, value = argument.partition("=")
        if flag == "--lang":
            set_language(value if sign else next(given, ""))
        else:
            rest.append(argument)
    return rest


def _explained(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return _("There is not enough memory. Close other programs, or ask for fewer runs, times or places.")
    if not isinstance(error, OSError):
        return str(error)
    if error.filename is None:
        sys.stdout = io.StringIO()  # or Python tries again to write what is left, and fails as it exits
    text = _(
        "{path} cannot be used: {reason}. Check that it is not full, read-only or open in another program."
    )
    return text.format(path=error.filename or _("The output"), reason=error.strerror or error)


def main() -> None:
    gc.set_threshold(100_000)  # the scientific libraries make many lasting objects as they load
    codecs.register_error("surto", _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="surto")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SurtoWarning)  # each command prints its results' notes itself
        try:
            arguments = _without_language(sys.argv[1:])
            from surto.cli._commands import run_command

            status = run_command(arguments)
            sys.stdout.flush()
            sys.exit(status)
        except (SurtoError, MemoryError, OSError) as error:
            print(_explained(error), file=sys.stderr)
            sys.exit(2)
        except KeyboardInterrupt:
            print(_("Stopped. Earlier results are unchanged."), file=sys.stderr)
            sys.exit(130)
        finally:
            gc.freeze()  # spares a long last collection as Python exits
