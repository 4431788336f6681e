"""The house style for figures, shared by the results' `plot` methods and the report."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from surto._support import units
from surto._support.calendar import local_dates
from surto._support.i18n import N_, _
from surto._support.numbers import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct under colour blindness, less its faint yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
INK = "#222222"
_DASHES = ("-", "--", "-.", ":")
WIDTH = 6.3  # inches: the text block of an A4 thesis


def new_figure(height: float, width: float = WIDTH, *, pyplot: bool = False) -> "Figure":
    """A blank figure. One made through pyplot shows itself in a notebook or with `plt.show()`."""
    if pyplot:
        from matplotlib import pyplot as plt

        return plt.figure(figsize=(width, height), layout="constrained")
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def panels(count: int, height: float = 3.3, *, pyplot: bool = False) -> "tuple[Figure, list[Axes]]":
    """A figure of `count` stacked panels."""
    figure = new_figure(height if count == 1 else 0.5 + 0.62 * height * count, pyplot=pyplot)
    stack = list(figure.subplots(count, 1, sharex=True, squeeze=False)[:, 0])
    return figure, _styled(stack)


def tiles(
    count: int, height: float, columns: int = 3, *, pyplot: bool = False
) -> "tuple[Figure, list[Axes]]":
    """A figure of `count` small panels, in rows that are each `height` high."""
    columns = 2 if count == 4 else min(columns, count)
    rows = -(-count // columns)
    figure = new_figure(0.4 + height * rows, WIDTH if count > 1 else WIDTH / 2, pyplot=pyplot)
    return figure, _styled([figure.add_subplot(rows, columns, place + 1) for place in range(count)])


def _styled(stack: "list[Axes]") -> "list[Axes]":
    for axes in stack:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#e3e3e3", linewidth=0.6)
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=9)
        axes.yaxis.set_major_formatter(_tick)
        axes.xaxis.set_major_formatter(_tick)
    return stack


def _tick(value: float, _position: float) -> str:
    return show(value).replace("-", "−")


def number_axis(axes: "Axes", *, logarithmic: bool = False, ticks: int = 6) -> None:
    """Write the numbers across in full, as those up are."""
    if logarithmic:
        axes.set_xscale("log")
    else:
        axes.locator_params(axis="x", nbins=ticks)
        axes.xaxis.set_major_formatter(_tick)


def date_axis(axes: "Axes", first: object, last: object, ticks: int = 13) -> None:
    from matplotlib import dates

    locator = dates.AutoDateLocator(minticks=ticks // 3, maxticks=ticks)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    english = N_("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec")
    months = dict(zip(english.split(), _(english).split(), strict=True))

    class Formatter(dates.ConciseDateFormatter):
        def format_ticks(self, values: Any) -> list[str]:
            return [months.get(label, label) for label in super().format_ticks(values)]  # type: ignore[no-untyped-call]

    axes.xaxis.set_major_formatter(Formatter(locator, show_offset=False))  # type: ignore[no-untyped-call]
    axes.set_xlabel(local_dates(_("Date ({first} to {last})").format(first=first, last=last)))


def mark_threshold(axes: "Axes") -> None:
    """A line at R = 1, if that is in view."""
    low, high = axes.get_ylim()
    if low < 1 < high:
        axes.axhline(1, color=INK, linewidth=0.8, linestyle=(0, (4, 3)), zorder=1)


def line_style(index: int) -> dict[str, Any]:
    """Lines differ in dash as well as colour, so that they survive printing in grey."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "linewidth": 1.8,
    }


def fan(axes: "Axes", times: Any, quantile: Callable[[float], Any]) -> dict[str, Any]:
    """Draw a median and its central intervals. Returns them by their labels."""
    shown: dict[str, Any] = {_("Median"): axes.plot(times, quantile(0.5), **line_style(0))[0]}
    for share, alpha in ((50, 0.35), (90, 0.15)):
        low, high = quantile(0.5 - share / 200), quantile(0.5 + share / 200)
        shown[f"{share}%"] = axes.fill_between(times, low, high, color=COLOURS[0], alpha=alpha, linewidth=0)
    return shown


def literal(text: str) -> str:
    """A user's text, which Matplotlib must not read as mathematics."""
    return text.replace("$", r"\$")


def time_label(unit: str) -> str:
    return _("Time ({unit})").format(unit=units.plural(unit))


def population_label(largest_compartment: float) -> str:
    return _("Share of the population") if largest_compartment <= 1 else _("People")


def legend_above(axes: "Axes", handles: Sequence[Any], labels: Sequence[str]) -> None:
    """Put the legend over the panel, where it can hide no curve."""
    columns = max(1, min(len(labels), 70 // (max(map(len, labels)) + 7)))
    axes.legend(
        handles,
        [literal(label) for label in labels],
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        fontsize=9,
        borderaxespad=0.2,
    )
