"""Turn a column of counts into a running total for every day, and say what is odd about it."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from lib.data._layout import Column
from lib.data._problems import DataError, Log, listed, quoted

_CONVINCING = 28
"""Daily counts do not go this many reports without once falling."""


def _days(index: pd.Index) -> str:
    return listed([day.date().isoformat() for day in index])


def _looks_daily(values: pd.Series) -> bool:
    """Whether the falls are too many, and too deep, to be corrections to a running total."""
    changes = values.dropna().diff().dropna()
    falls = -changes[changes < 0]
    if len(falls) < 2:
        return False
    share, depth = len(falls) / (changes != 0).sum(), falls.sum() / values.abs().max()
    return bool(
        (len(falls) > 2 and share >= 0.2 and depth >= 0.05) or (share >= 0.1 and depth >= 0.5)
    )


def mode_of(column: Column, values: pd.Series, counts: str | None, hint: str, log: Log) -> str:
    """ "daily" or "cumulative". ``hint`` is what the rest of the file suggests, if anything."""
    name, wobbles, known = quoted(column.heading), _looks_daily(values), values.dropna()
    overrules = column.measure == "cases" or not column.mode or (wobbles and counts == "daily")
    mode = counts if counts and overrules else column.mode
    if column.mode and mode != column.mode:
        log.warnings.append(f"{name} was read as {mode} counts, as asked, against its heading.")
    elif not mode and wobbles and hint == "daily":
        mode = "daily"
        log.warnings.append(f"{name} rises and falls, so it was read as daily, like the cases.")
    elif wobbles and mode != "daily" and counts != "cumulative":
        fall = known.diff().lt(0).idxmax()
        said = "says that it is a running total" if mode else "does not say whether they are daily"
        raise DataError(
            f"The values under {name} rise and fall like daily counts, first on {fall.date()}, "
            f'but the heading {said}. If they are daily, pass counts="daily" or head them '
            f"'new {column.measure}'; if they really are totals, pass counts=\"cumulative\"."
        )
    elif not mode:
        mode = "cumulative"
        if len(known) < _CONVINCING and hint != "cumulative" and known.any():
            log.warnings.append(
                f"The heading {name} does not say whether its counts are daily. They keep "
                "rising, so they were read as a running total. "
                'Pass counts="daily" or counts="cumulative" to settle it.'
            )
    if (
        mode == "daily"
        and len(known) >= _CONVINCING
        and known.is_monotonic_increasing
        and known.nunique() > 7
    ):
        log.warnings.append(
            f"{name} was read as daily counts, but never falls: is it a running total?"
        )
    return mode


def _warn_of_accidents(total: pd.Series, name: str, log: Log) -> None:
    changes = total.diff().iloc[1:]
    if (changes < 0).any():
        log.warnings.append(
            f"The running total of {name} falls on {_days(changes.index[changes < 0])}. It is "
            "kept as given."
        )
    if len(changes) < 3:
        return
    rate = (changes / total.index.to_series().diff().dt.days.iloc[1:]).clip(lower=0).to_numpy()
    around = np.sort(np.delete(sliding_window_view(np.pad(rate, 7), 15), 7, axis=1))
    # The second highest, so that two backlogs cannot hide each other; unless reports are sparse.
    usual = np.where(around[:, -3] > 0, around[:, -2], around[:, -1])
    backlog = (rate > 4 * usual) & (changes >= 20)
    if backlog.any():
        log.warnings.append(
            f"{name} jumps on {_days(changes.index[backlog])}, by over four times as much as on "
            "the days around: perhaps a backlog. It is kept as given."
        )


def every_day(column: Column, values: pd.Series, mode: str, log: Log) -> pd.Series:
    """``values`` has the file's dates, in order. The days between go on a straight line."""
    name, blank = quoted(column.heading), values.isna()
    total = values.cumsum() if mode == "daily" else values
    if (total < 0).any():
        raise DataError(
            f"The total under {name} is negative on {total.lt(0).idxmax().date()}. Correct that "
            "day's count."
        )
    if column.measure != "active":
        _warn_of_accidents(total.dropna(), name, log)
    days = pd.date_range(values.index[0], values.index[-1], name="date")
    filled = np.floor(total.reindex(days).interpolate(limit_area="inside") + 1e-6)
    if column.measure == "cases":
        bridged = blank & filled[values.index].notna()
        if bridged.any():
            log.warnings.append(
                f"{name} is blank on {_days(values.index[bridged])}. The next report's rise is "
                "spread evenly over those days."
            )
        blank &= ~bridged
    if blank.any():
        log.warnings.append(
            f"{name} is blank on {_days(values.index[blank])}. Those days are missing, not zero."
        )
    return filled.mask(blank.reindex(days, method="ffill") | blank.reindex(days, method="bfill"))


def warn_of_gaps(dates: pd.DatetimeIndex, log: Log) -> None:
    missing = pd.date_range(dates[0], dates[-1]).difference(dates)
    if len(missing):
        weekly = dates.to_series().diff().median() == pd.Timedelta(days=7)
        log.warnings.append(
            f"{'The rows are weekly, so' if weekly else 'In all,'} {len(missing):,} days are "
            "missing: "
            f"{_days(missing)}. They are filled by spreading each rise evenly over the days since "
            "the report before, in whole numbers, which keeps every reported total."
        )
