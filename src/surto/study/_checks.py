"""Published values against computed ones."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from surto._support.i18n import _, library_text, ngettext
from surto._support.numbers import local, local_label, show
from surto.report import Block, Cell, Paragraph, Section, Shown, Table
from surto.study._check_entries import Check


@dataclass(frozen=True)
class Verdict:
    check: Check
    computed: float
    cells: int = 0  # of a table, of which this is the worst

    @property
    def _name_parts(self) -> tuple[str, str]:
        """The name that was written, translated if it is the library's, and what unfolding added to it."""
        name = self.check.name
        ends = [len(name), *(match.start() for match in re.finditer(": |, ", name))]
        for end in sorted(ends, reverse=True):
            if (found := library_text(name[:end])) != name[:end]:
                return found, name[end:]
        return name, ""

    @property
    def shown_name(self) -> str:
        own, added = self._name_parts
        worst = " " + _("(the worst of {count} cells)").format(count=self.cells)
        return own + local_label(added) + worst * bool(self.cells)

    def _rounds_to(self, printed: Decimal | None) -> bool:
        """Whether the computed value is within half a unit of the last digit printed."""
        return printed is None or abs(self.computed - float(printed)) <= 0.5 * 10.0 ** _last_place(
            printed
        ) * (1 + 1e-9)

    @property
    def miss(self) -> float:
        """From the published value, as a share of it if `within` is one."""
        published, within = float(self.check.published or self.check.exact or 0), self.check.within
        return abs(self.computed - published) / (abs(published) or 1.0 if within and within[1] else 1.0)

    @property
    def _is_within(self) -> bool:
        return bool(self.check.within and self.miss <= self.check.within[0])

    @property
    def status(self) -> str:
        # A known difference is still held to the exact value, so that it can fail.
        if not self._rounds_to(self.check.exact) and (
            self.check.published is not None or not self._is_within
        ):
            return "failed"
        if self._rounds_to(self.check.published):
            return "agrees"
        if self.check.within and not self._is_within:
            return "failed"
        return "differs" if self.check.reason else "agrees" if self.check.within else "failed"

    def data(self) -> dict[str, Any]:
        check = self.check
        expected = check.exact if check.published is None else check.published
        data = {
            "name": check.name,
            "published": float(expected or 0),
            "source": "recomputed" if check.published is None else "published",
            "exact": None if check.exact is None else float(check.exact),
            "computed": self.computed,
            "status": self.status,
        }
        return data | ({"reason": check.reason} if self.status == "differs" else {})


def _last_place(printed: Decimal) -> int:
    return max(-300, min(300, int(printed.as_tuple().exponent)))


def summary(verdicts: list[Verdict]) -> str:
    statuses = [verdict.status for verdict in verdicts]
    text = ngettext("{count} value was checked", "{count} values were checked", len(verdicts)).format(
        count=len(verdicts)
    )
    counts = {status: statuses.count(status) for status in ("agrees", "differs", "failed")}
    return _("{checked}. Agree: {agrees}. Differ for a known reason: {differs}. Failed: {failed}.").format(
        checked=text, **counts
    )


def checks_section(key: str, verdicts: list[Verdict]) -> Section:
    words = {"agrees": _("agrees"), "differs": _("differs"), "failed": _("failed")}
    rows: list[list[Cell]] = []
    for verdict in verdicts:
        check, status = verdict.check, verdict.status
        printed = (check.published, check.exact)
        digits = max(4, *(len(each.as_tuple().digits) for each in printed if each is not None))
        rows.append(
            [
                Shown(check.name, verdict.shown_name + _tolerance(check)),
                *(None if each is None else Shown(float(each), local(_as_printed(each))) for each in printed),
                Shown(verdict.computed, show(verdict.computed, digits)),
                Shown(status, words[status], status),
                check.reason if status == "differs" else None,
            ]
        )
    columns = {
        "name": _("Value"),
        "published": _("Published"),
        "exact": _("Recomputed"),
        "computed": _("Surto"),
        "status": _("Status"),
        "reason": "",
    }
    caption = _(
        "A value agrees if it rounds to the digits given. A recomputed value is not the author's: "
        "it was worked out independently, with other software."
    )
    names: dict[str, list[str]] = {}
    for each in verdicts:
        names.setdefault(library_text(each.check.reason), []).extend(
            [re.split(r": |, t = |, \w+ = ", each.shown_name)[0]] * (each.status == "differs")
        )
    reasons = [
        Paragraph(f"{'; '.join(dict.fromkeys(own))}: {reason}") for reason, own in names.items() if own
    ]
    blocks: list[Block] = [Table("values", f"{summary(verdicts)} {caption}", columns, rows), *reasons]
    return Section(key, _("Published against computed values"), blocks)


def _tolerance(check: Check) -> str:
    if not check.within or check.formula:
        return ""
    size, is_share = check.within
    return " " + _("(within {size})").format(size=f"{show(100 * size)}%" if is_share else show(size))


def _as_printed(number: Decimal) -> str:
    return (
        "0"
        if not number
        else f"{number:,f}"
        if -5 < number.adjusted() < 13
        else f"{number:e}".replace("e+", "e")
    )
