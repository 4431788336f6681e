"""A report as files: one self-contained page, and each of its figures and tables."""

import base64
import io
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from surto._support.errors import SurtoError
from surto._support.i18n import _
from surto._support.progress import report_progress
from surto.report._content import Formula, Picture, Report, Shown, Table, cell_text

_PNG_DOTS_PER_INCH = 300
_PIXELS_PER_INCH = 108  # on the page


@dataclass(frozen=True)
class _Drawn:
    svg: bytes
    png: bytes
    inches: float

    @property
    def address(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg).decode()


def render(report: Report) -> dict[str, bytes]:
    """The files of a report, by their paths in its folder."""
    import jinja2

    files: dict[str, bytes] = {}
    drawn: dict[int, _Drawn] = {}
    blocks = [(section, block) for section in report.sections for block in section.blocks]
    for done, (section, block) in enumerate(blocks):
        report_progress(_("Writing the report"), done / len(blocks))
        if isinstance(block, Picture):
            picture = drawn[id(block)] = _draw(block)
            files |= {
                f"figures/{section.key}-{block.key}.svg": picture.svg,
                f"figures/{section.key}-{block.key}.png": picture.png,
            }
        elif isinstance(block, Table):
            text = block.csv(for_spreadsheets=True)
            # Without the mark, Excel reads accents and Greek letters as Windows-1252.
            files[f"tables/{section.key}-{block.key}.csv"] = text.encode(
                "utf-8" if text.isascii() else "utf-8-sig"
            )
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"mathml": _mathml, "cell": _cell, "prose": _prose}
    page = environment.get_template("report.html").render(
        report=report,
        drawn=lambda block: drawn[id(block)],
        kind=lambda block: type(block).__name__,
        style_of=lambda cell: cell.style if isinstance(cell, Shown) else "",
        pixels_per_inch=_PIXELS_PER_INCH,
        _=_,
    )
    return files | {"report.html": page.encode()}


@contextmanager
def _house_style() -> Iterator[None]:
    """The same figure on every run, whatever the user's own Matplotlib settings."""
    import matplotlib.style

    logger = logging.getLogger("matplotlib")
    level = logger.level
    with matplotlib.style.context(["default", {"svg.hashsalt": "surto"}]), warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box, which the reader can see for themselves.
        warnings.filterwarnings("ignore", "Glyph")
        logger.setLevel(logging.ERROR)
        try:
            yield
        finally:
            logger.setLevel(level)


def _draw(picture: Picture) -> _Drawn:
    from matplotlib.dates import DateLocator
    from matplotlib.ticker import FixedLocator

    svg, png = io.BytesIO(), io.BytesIO()
    with _house_style():
        figure = picture.draw()
        for axes in figure.axes:
            # Finding the ticks of dates is slow, and would be done again at every measurement.
            if isinstance(axes.xaxis.get_major_locator(), DateLocator):
                axes.xaxis.set_major_locator(FixedLocator(axes.get_xticks().tolist()))
        if layout := figure.get_layout_engine():
            # Left in place, the layout would draw the figure twice more.
            layout.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
        figure.savefig(
            png,
            format="png",
            dpi=_PNG_DOTS_PER_INCH,
            metadata={"Software": None},
            pil_kwargs={"compress_level": 3},
        )
    return _Drawn(svg.getvalue(), png.getvalue(), figure.get_figwidth())


def save_picture(picture: Picture, path: Path) -> None:
    """As PNG or SVG."""
    if path.suffix.lower() not in (".png", ".svg"):
        raise SurtoError(_("{path}: give a name that ends in `.png` or `.svg`.").format(path=path))
    drawn = _draw(picture)
    try:
        path.write_bytes(drawn.png if path.suffix.lower() == ".png" else drawn.svg)
    except OSError as error:
        raise SurtoError(
            _("{path} cannot be written: {reason}. Give another destination.").format(
                path=path, reason=error.strerror
            )
        ) from None


def _mathml(latex: str) -> str:
    from latex2mathml.converter import convert
    from markupsafe import Markup

    root = ElementTree.fromstring(convert(latex).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', ""))
    root.set("displaystyle", "true")
    for text in root.iter("mtext"):
        text.text = (text.text or "").replace("\\_", "_")
    return Markup(ElementTree.tostring(root, encoding="unicode", short_empty_elements=False))


def _cell(cell: Formula | Shown | str | float | None) -> str:
    return (
        _mathml(cell.latex)
        if isinstance(cell, Formula)
        else _prose(re.sub(r"^-(?=\d)", "−", cell_text(cell)))
    )


def _prose(text: str) -> str:
    """Escaped text, with `names` set as code and 1e-6 as a power of ten."""
    from markupsafe import Markup, escape

    parts = re.split("`([^`\n]+)`", str(escape(text)))
    parts[1::2] = [f"<code>{part}</code>" for part in parts[1::2]]
    parts[::2] = [
        re.sub(r"(?<![\w.])(\d(?:\.\d+)?)e(-?\d{1,3})\b", _power_of_ten, part) for part in parts[::2]
    ]
    return Markup("".join(parts))


def _power_of_ten(match: re.Match[str]) -> str:
    return f"{match[1]}\u202f×\u202f10<sup>{match[2].replace('-', '−')}</sup>"
