"""Find the header, and bring a long or a wide table to one form: dates, and columns of cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

from lib.data import _dates, _headings, _places
from lib.data._files import TOP, Row
from lib.data._problems import DataError, Log, listed, quoted

UNLABELLED = "the dates"
"""Stands for the heading of a wide table's row that does not say what it counts."""
_FOOTNOTE = re.compile(
    r"(totals?|totales|suma?|source|fuente|notes?|notas?)\b|[#*]|```", re.IGNORECASE
)


@dataclass
class Column:
    heading: str
    measure: str
    mode: str
    cells: list[Any]
    where: list[str]


@dataclass
class Table:
    """One place's cells, not yet interpreted."""

    dates: list[Any]
    where: list[str]
    columns: list[Column]


def _cell(row: Row, i: int) -> Any:
    return row[1][i] if i < len(row[1]) else ""


def _dates_across(cells: Sequence[Any]) -> list[int]:
    """The positions of the dates in the header of a wide table, or nothing."""
    found = [i for i, cell in enumerate(cells) if _dates.parse(cell)]
    serials = [int(str(cells[i])[:5]) for i in found if _dates.is_serial(cells[i])]
    steps = {abs(b - a) for a, b in pairwise(serials)}
    counts = serials and (len(serials) < len(found) or not steps <= {1, 2, 3, 4, 7})
    return found if len(found) >= 2 and not counts else []


def _is_long(cells: Sequence[Any]) -> bool:
    meanings = filter(None, map(_headings.meaning, cells))
    return any(map(_headings.date_rank, cells)) and any(m == "cases" for m, _ in meanings)


def _header_at(top: list[Row]) -> int | None:
    long = (i for i, (_, cells) in enumerate(top) if _is_long(cells))
    wide = (i for i, (_, cells) in enumerate(top) if _dates_across(cells))
    return next(chain(long, wide), None)


def find_header(
    readings: Iterator[tuple[str, list[Row], Iterator[Row]]], log: Log
) -> tuple[Row, list[Row]]:
    """The header and the rows under it, in the one reading that has a header."""
    options = list(readings)
    found = [
        (name, top, rest, i) for name, top, rest in options if (i := _header_at(top)) is not None
    ]
    if not found:
        rows = [cells for _, top, _ in options for _, cells in top[:5]]
        if not rows:
            raise DataError("The file is empty. It needs a header, and a row for each date.")
        widest = listed([quoted(cell) for cell in max(rows, key=len)])
        raise DataError(
            f"No header was found in the first {TOP} rows; the fullest of the first is {widest}. "
            "Head one column 'date' or 'fecha', and another 'total cases', 'new cases', "
            "'casos totales' or 'casos nuevos'; or put the dates across the top."
        )
    if len(found) > 1 and found[0][0].startswith("xlsx"):
        names = listed([name.removeprefix("xlsx, sheet ") for name, *_ in found])
        raise DataError(f"Several sheets hold cases: {names}. Choose one with sheet=.")
    name, top, rest, i = max(found, key=lambda option: len(option[1][option[3]][1]))
    log.notes.append(f"File: {name}, with the header in row {top[i][0]}.")
    header = top[i]
    body = [row for row in chain(top[i + 1 :], rest) if row[1] != header[1]]
    if not body:
        raise DataError("The file is empty below its header. It needs a row for each date.")
    return header, body


def _without_footnotes(rows: list[Row], width: int, log: Log, dates_in: int | None) -> list[Row]:
    kept = []
    for row in rows:
        first = str(next(cell for cell in row[1] if cell != ""))
        lone = sum(cell != "" for cell in row[1]) == 1
        if _FOOTNOTE.match(first) and (
            lone if dates_in is None else not _dates.parse(_cell(row, dates_in))
        ):
            log.warnings.append(f"Row {row[0]}, {quoted(first)}, was left out as a note or a sum.")
        elif len(row[1]) > width:
            raise DataError(
                f"Row {row[0]} has {len(row[1])} cells, but the header has {width}. Give every "
                'column a heading, and put quotation marks round numbers such as "1,234".'
            )
        else:
            kept.append(row)
    if not kept:
        raise DataError("The file has only notes below its header. It needs a row for each date.")
    return kept


def _report_unused(headings: list[Any], used: set[str], log: Log) -> None:
    if headings:
        log.notes.append(f"Not used: {listed([quoted(heading) for heading in headings])}.")
    for heading in headings:
        if (measure := _headings.mentions(heading)) and measure not in used:
            log.warnings.append(
                f"{quoted(heading)} was not understood. If it counts people, rename it '{measure}'."
            )


def _is_name(cell: Any) -> bool:
    return isinstance(cell, str) and any(char.isalpha() for char in cell)


def _long(header: list[Any], rows: list[Row], place: str | None, log: Log) -> list[Table]:
    ranks = [_headings.date_rank(heading) for heading in header]
    when, *rivals = (i for i, rank in enumerate(ranks) if rank == max(ranks))
    if any(_cell(row, i) != _cell(row, when) for i in rivals for row in rows):
        names = listed([quoted(header[i]) for i in (when, *rivals)])
        raise DataError(f"There are several columns of dates: {names}. Head only one 'date'.")
    rows = _without_footnotes(rows, len(header), log, when)
    meanings = {i: m for i, heading in enumerate(header) if (m := _headings.meaning(heading))}
    places = [i for i, heading in enumerate(header) if _headings.is_place(heading)]
    others = [i for i in range(len(header)) if i not in (when, *meanings, *places)]
    if not places and (place or len({_cell(row, when) for row in rows}) < len(rows)):
        # Under an unfamiliar heading, places show as names that tell the repeated dates apart.
        places = [
            i
            for i in others
            if all(_is_name(_cell(row, i)) for row in rows)
            and len({(_cell(row, i), _cell(row, when)) for row in rows}) == len(rows)
        ][:1]
    _report_unused(
        [header[i] for i in others if i not in places and header[i] != ""],
        {m for m, _ in meanings.values()},
        log,
    )
    tables = []
    for part in _places.pick(rows, header, places, place, log):
        where = [f"Row {number}" for number, _ in part]
        columns = [
            Column(str(header[i]), *m, [_cell(row, i) for row in part], where)
            for i, m in meanings.items()
        ]
        tables.append(Table([_cell(row, when) for row in part], where, columns))
    return tables


def _wide(header: list[Any], rows: list[Row], place: str | None, log: Log) -> list[Table]:
    dated = _dates_across(header)
    across = range(dated[0], dated[-1] + 1)  # a mistyped date among them must not be skipped
    for i in (dated[0] - 1, dated[-1] + 1):
        if 0 <= i < len(header) and re.match(r"\d+[-/.]\w+[-/.]\d", str(header[i])):
            across = range(min(i, across.start), max(i + 1, across.stop))
    labels = [i for i in range(len(header)) if i not in across]
    rows = _without_footnotes(rows, len(header), log, None)
    kinds = [i for i in labels if any(_headings.meaning(_cell(row, i)) for row in rows)][:1]
    places = [i for i in labels if i not in kinds and _headings.is_place(header[i])]
    places = places or [
        i for i in labels if i not in kinds and any(_is_name(_cell(r, i)) for r in rows)
    ]
    log.notes.append("Layout: dates across the top.")
    tables = []
    for part in _places.pick(rows, header, places, place, log):
        columns, unused = [], []
        for row in part:
            heading = str(_cell(row, kinds[0])) if kinds else UNLABELLED
            if meaning := _headings.meaning(heading) if kinds else ("cases", ""):
                where = [f"Row {row[0]}, column {i + 1}" for i in across]
                columns.append(Column(heading, *meaning, [_cell(row, i) for i in across], where))
            else:
                unused.append(heading)
        _report_unused(unused, {column.measure for column in columns}, log)
        tables.append(
            Table([header[i] for i in across], [f"Column {i + 1}" for i in across], columns)
        )
    return tables


def tables(header: Row, rows: list[Row], place: str | None, log: Log) -> list[Table]:
    """The place's table, or one for each of its parts."""
    return (_long if _is_long(header[1]) else _wide)(header[1], rows, place, log)
