"""Read somebody's own file of cases."""

import os
import warnings
from numbers import Real
from pathlib import Path

import pandas as pd

from lib.data import _dates, _files, _headings, _layout, _numbers, _totals
from lib.data._layout import Column, Table
from lib.data._problems import DataError, DataWarning, Log, quoted

_MEASURES = ("cases", "deaths", "recovered", "active")


def _by_date(column: Column, table: Table, dates: pd.DatetimeIndex, log: Log) -> pd.Series:
    """The column's counts in order of date, each date once."""
    values = pd.Series(_numbers.read_counts(column, table, log), dates)
    conflict = values.groupby(level=0).nunique() > 1
    if conflict.any():
        day = conflict.idxmax()
        rows = [
            f"{column.where[i].lower()} has {column.cells[i]}"
            for i in (dates == day).nonzero()[0][:5]
        ]
        raise DataError(
            f"The date {day.date()} is duplicated, with conflicting counts under "
            f"{quoted(column.heading)}: {', '.join(rows)}. Keep one, or add a column named 'place'."
        )
    return values.groupby(level=0).first()


def _candidates(table: Table, measure: str, counts: str | None) -> list[Column]:
    """The columns that give a measure, best first. Running totals keep their corrections."""
    found = [
        c
        for c in table.columns
        if c.measure == measure and (measure, c.mode) != ("active", "daily")
    ]
    order = [counts or "cumulative", "", "cumulative", "daily"]
    found.sort(
        key=lambda column: (not any(cell != "" for cell in column.cells), order.index(column.mode))
    )
    return found


def _read_table(table: Table, counts: str | None, order: str | None, log: Log) -> pd.DataFrame:
    days = _dates.read_dates(table.dates, table.where, order, log)
    if not 1900 <= days[0].year <= 2200:
        raise DataError(
            f"{table.where[0]}: the year of {days[0]} is not between 1900 and 2200. Correct it."
        )
    dates = pd.DatetimeIndex(days).as_unit("us")
    result: dict[str, pd.Series] = {}
    cases_mode = ""
    for measure in _MEASURES:
        if not (found := _candidates(table, measure, counts)):
            continue
        column, values = found[0], _by_date(found[0], table, dates, log)
        for twin in found[1:]:
            if twin.mode == column.mode and not values.equals(_by_date(twin, table, dates, Log())):
                raise DataError(
                    f"{quoted(column.heading)} ({column.where[0].lower()}) and "
                    f"{quoted(twin.heading)} "
                    f"({twin.where[0].lower()}) both give {measure}, and conflict. Remove one."
                )
        if values.isna().all():
            log.warnings.append(f"{quoted(column.heading)} is blank throughout, and is left out.")
            continue
        hint = "cumulative" if any(other.mode == "daily" for other in found) else cases_mode
        mode = (
            "a count of the day"
            if measure == "active"
            else _totals.mode_of(column, values, counts, hint, log)
        )
        cases_mode = cases_mode or mode
        result[measure] = _totals.every_day(column, values, mode, log)
        log.notes.append(f"{measure.title()}: from {quoted(column.heading)}, read as {mode}.")
    if "cases" not in result:
        raise DataError(
            "The file has no counts of cases for this place. Check the headings and place=."
        )
    if dates.has_duplicates:
        log.warnings.append(
            "Duplicate rows that agree were counted once, first on "
            f"{dates[dates.duplicated()][0].date()}."
        )
    _totals.warn_of_gaps(dates.unique().sort_values(), log)
    return pd.DataFrame(result)


def _check_options(counts: str | None, dates: str | None, population: float | None) -> None:
    if counts not in (None, "daily", "cumulative"):
        raise DataError(f'counts must be "daily" or "cumulative", not {counts!r}.')
    if dates not in (None, *_dates.ORDERS):
        raise DataError(f"dates must be one of {list(_dates.ORDERS)}, not {dates!r}.")
    if population is not None and not (
        isinstance(population, Real) and 0 < float(population) < 1e11
    ):
        raise DataError(f"The population must be a positive number of people, not {population!r}.")


def _check_result(frame: pd.DataFrame, population: float | None, min_days: int, log: Log) -> None:
    days = int(frame.cases.notna().sum())
    if days < min_days:
        raise DataError(
            f"Too few days: the file covers {days}, and at least {min_days} are needed. Use a "
            "longer series."
        )
    if population is not None and frame.cases.max() > population:
        raise DataError(
            f"The population, {population:,.0f}, is below the case count, which passes it on "
            f"{frame.cases.gt(population).idxmax().date()} and reaches {frame.cases.max():,.0f}. "
            "Give the "
            "population in people, not thousands, and check that totals were not read as daily "
            "counts."
        )
    for measure in frame.columns.drop("cases"):
        if (over := frame[measure] > frame.cases).any():
            log.warnings.append(
                f"There are more {measure} than cases on {over.idxmax().date()}. Check the columns."
            )


def read_cases(
    path: _files.Source,
    *,
    place: str | None = None,
    counts: str | None = None,
    dates: str | None = None,
    sheet: str | None = None,
    population: float | None = None,
    min_days: int = 3,
) -> pd.DataFrame:
    """Read a CSV, TSV or xlsx file of cases, given as a path, as bytes or as an open file.

    The result has a row for every day, with the running total ``cases``; and ``deaths``,
    ``recovered`` and ``active`` where the file has them. Its ``attrs["notes"]`` say how the file
    was read, and ``attrs["warnings"]`` repeat each `DataWarning` that was issued. A file that
    cannot be read safely raises `DataError`, a `ValueError`. docs/own-data.md has the rules.

    place: one of the file's places, ignoring case and accents.
    counts: "daily" or "cumulative", where the heading does not say or says it wrongly.
    dates: "day-first", "month-first" or "year-first", where the dates leave it open.
    sheet: the name of a workbook's sheet, where several hold cases.
    population: if given, the cases must not exceed it.
    min_days: the fewest days to accept.
    """
    _check_options(counts, dates, population)
    log = Log()
    header, rows = _layout.find_header(_files.readings(_files.content(path), sheet), log)
    tables = _layout.tables(header, rows, place, log)
    parts = [_read_table(table, counts, dates, log) for table in tables]
    frame = sum(parts[1:], parts[0]).asfreq("D")  # missing wherever any part is
    frame = frame[[measure for measure in _MEASURES if measure in frame]]
    if isinstance(path, str | os.PathLike) and tables[0].columns[0].heading == _layout.UNLABELLED:
        about = _headings.mentions(Path(path).stem)
        if about not in (None, "cases"):
            log.warnings.append(
                f"The file's name speaks of {about}, but its counts were read as cases."
            )
    _check_result(frame, population, min_days, log)
    log.notes.append(
        f"Period: {frame.index[0].date()} to {frame.index[-1].date()}, {len(frame):,} days."
    )
    frame.attrs = {
        "notes": list(dict.fromkeys(log.notes)),
        "warnings": list(dict.fromkeys(log.warnings)),
    }
    for message in frame.attrs["warnings"]:
        warnings.warn(message, DataWarning, stacklevel=2)
    return frame
