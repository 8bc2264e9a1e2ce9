"""Printed against recomputed. A verdict is never typed in: it follows from a stated test."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd
from IPython.display import display

from lib.report import _table_html, day

VERDICTS = ("reproduced", "approximate", "not reproduced")


@dataclass(frozen=True)
class Claim:
    """One row of ``claims.csv``. Values are plain numbers or ISO dates, blank if there is none."""

    chapter: str
    claim: str
    where: str
    printed: str
    recomputed: str
    verdict: str
    reason: str


def _plain(value: Any, digits: int | None = None) -> str:
    if value is None or pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    return f"{value:.12g}" if digits is None else f"{value:z.{digits}f}"


def _pretty(value: str) -> str:
    if not value:
        return "–"
    if value.count("-") == 2 and "e" not in value:
        return day(value, year=not value.startswith("2020"))
    whole, point, rest = value.partition(".")
    if len(whole) > 3 and whole.lstrip("-").isdigit():
        whole = f"{int(whole):,}"
    return (whole + point + rest).replace("-", "−")


def _summary(claims: Sequence[Claim]) -> str:
    counts = Counter(claim.verdict for claim in claims)
    return f"{len(claims)} claims: " + ", ".join(f"{counts[name]} {name}" for name in VERDICTS)


def _claims_html(claims: Sequence[Claim], caption: str, fold: bool) -> str:
    rows = {
        "Printed": [_pretty(claim.printed) for claim in claims],
        "Recomputed": [_pretty(claim.recomputed) for claim in claims],
        "Verdict": [claim.verdict for claim in claims],
        "Test and reason": [claim.reason for claim in claims],
    }
    index = pd.Index([f"{claim.claim} [{claim.where}]" for claim in claims], name="Claim [where]")
    html = _table_html(pd.DataFrame(rows, index, dtype=str), f"{caption}. {_summary(claims)}", fold)
    return f'<div class="book-claims">{html}</div>'


class Claims:
    """A table of a chapter's claims. The ledger collects every table that is shown."""

    def __init__(self, chapter: str) -> None:
        self.chapter = chapter
        self.rows: list[Claim] = []

    def _add(
        self, claim: str, where: str, values: tuple[str, str], grade: int, test: str, why: str
    ) -> None:
        reason = f"{test}. {why}".strip()
        # Running a cell again replaces its rows.
        self.rows = [row for row in self.rows if (row.claim, row.where) != (claim, where)]
        self.rows.append(Claim(self.chapter, claim, where, *values, VERDICTS[grade], reason))

    @staticmethod
    def _grade(gap: float, within: float, roughly: float | None, unit: str) -> tuple[int, str]:
        if within < 0 or (roughly is not None and roughly < within):
            raise ValueError(f"Tolerances need 0 <= within <= roughly, not {within} and {roughly}.")
        test = f"Tolerance {within:,g}{unit}" if within else "Must be equal"
        if gap <= within * (1 + 1e-9):  # in binary, 0.4 - 0.3 is a hair over 0.1
            return 0, test
        if roughly is None:
            return 2, test
        return 1 if gap <= roughly else 2, f"{test}, approximate to {roughly:,g}{unit}"

    def number(
        self,
        claim: str,
        where: str,
        printed: float,
        recomputed: float,
        within: float,
        roughly: float | None = None,
        *,
        digits: int | None = None,
        why: str = "",
    ) -> None:
        """Reproduced if the gap is at most ``within``; approximate if at most ``roughly``.

        ``digits`` is the number of decimals shown, by default those of the tolerance.
        """
        grade, test = self._grade(abs(recomputed - printed), within, roughly, "")
        if digits is None:
            digits = max(0, -math.floor(math.log10(within))) if within > 0 else 0
        self._add(claim, where, (_plain(printed), _plain(recomputed, digits)), grade, test, why)

    def date(
        self,
        claim: str,
        where: str,
        printed: Any,
        recomputed: Any,
        within: int = 0,
        roughly: int | None = None,
        *,
        why: str = "",
    ) -> None:
        """As `number`, with tolerances in days. A date that never comes is not reproduced."""
        first, second = pd.Timestamp(printed), pd.Timestamp(recomputed)
        gap = math.inf if pd.isna(second) else abs((second - first).days)
        grade, test = self._grade(gap, within, roughly, " days")
        self._add(claim, where, (_plain(first), _plain(second)), grade, test, why)

    def statement(
        self,
        claim: str,
        where: str,
        holds: Any,
        test: str,
        recomputed: Any,
        *,
        printed: Any = None,
        digits: int = 0,
        why: str = "",
    ) -> None:
        """A claim made in words or as a bound. ``holds`` is the outcome of the stated ``test``."""
        values = (_plain(printed), _plain(recomputed, digits))
        self._add(claim, where, values, 0 if holds else 2, f"Test: {test}", why)

    def show(self, caption: str = "Printed against recomputed", fold: bool = False) -> None:
        """Show the table and hand its rows to the ledger."""
        for row in self.rows:
            if row.verdict != VERDICTS[0] and ". " not in row.reason:
                print(f"{row.claim!r} is {row.verdict}: say why, with why=.")
        data = {
            "text/html": _claims_html(self.rows, caption, fold),
            "text/plain": f"{caption}. {_summary(self.rows)}",
        }
        rows = [asdict(row) for row in self.rows]
        display(data, metadata={"book": {"claims": rows}}, raw=True)
