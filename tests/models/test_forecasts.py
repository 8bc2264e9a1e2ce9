import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lib.chapters import load
from lib.scoring import LEVELS

m = load("forecasts")
chile = m.chile_totals()
ORIGINS = m.ORIGINS[:9]


def total(daily):
    return pd.Series(np.cumsum(daily), pd.date_range(end="2021-05-02", periods=len(daily)))


def median(daily, population=1e9):
    return m.forecast(total(daily), population)[0.5].iloc[0]


def tampered(after):
    changed = chile.copy()
    changed[changed.index > after] *= 3
    return changed


@pytest.mark.parametrize("name", list(m.MODELS))
def test_the_future_changes_no_papers_forecast(name):
    honest, _ = m.with_intervals(m.MODELS[name], chile, ORIGINS)
    other, _ = m.with_intervals(m.MODELS[name], tampered(ORIGINS[5]), ORIGINS)
    assert np.array_equal(honest[:6], other[:6])
    assert not np.array_equal(honest[6], other[6])


@pytest.mark.parametrize("forecaster", [m.baseline, lambda cases: m.forecast(cases, 19e6)])
def test_the_future_changes_neither_the_baseline_nor_our_own(forecaster):
    honest, other = (
        m.backtest(forecaster, t.cases, ORIGINS) for t in (chile, tampered(ORIGINS[5]))
    )
    assert np.array_equal(honest[:6], other[:6])
    assert not np.array_equal(honest[6], other[6])


@pytest.mark.parametrize("fault", [lambda: 1 / 0, lambda: [np.nan] * 4, lambda: [1e12] * 4])
def test_a_failed_fit_is_counted_and_the_baseline_stands_in(fault):
    fans, failed = m.with_intervals(
        lambda past: fault() if past.index[-1] == ORIGINS[3] else np.ones(4), chile, ORIGINS
    )
    assert np.flatnonzero(failed).tolist() == [3]
    assert np.array_equal(fans[3], m.baseline(chile.cases[: ORIGINS[3]]))
    assert np.isfinite(fans).all()


def test_a_model_that_has_never_been_wrong_has_no_spread():
    weeks = m.weekly(chile.cases)
    fans, _ = m.with_intervals(lambda past: weeks[past.index[-1] :].to_numpy()[1:5], chile, ORIGINS)
    assert m.evaluate(fans, chile.cases, ORIGINS).score.max() == 0


def test_the_baseline_by_hand():
    fan = m.baseline(total(np.repeat([10, 20, 10], 7)))  # weeks of 70, 140 and 70: steps of 70
    assert fan[:, LEVELS.index(0.5)].tolist() == [70] * 4
    assert fan[:, -1].tolist() == [140, 210, 280, 350]
    assert fan[:, 0].tolist() == [0] * 4


def test_places_are_combined_by_the_geometric_mean():
    rows = pd.DataFrame(
        {
            "place": list("aab"),
            "score": [1, 1, 800],
            "baseline": [1, 3, 100],
            "in_50": 1,
            "in_95": 1,
        }
    )
    assert m.summary(rows)["Relative score"] == pytest.approx(2)


@given(
    st.lists(
        st.one_of(st.just(0), st.integers(0, 30), st.integers(-(10**4), 10**6)),
        min_size=1,
        max_size=120,
    ),
    st.floats(10, 1.5e9),
)
def test_any_series_gives_finite_ordered_quantiles(daily, population):
    fan = m.forecast(total(daily), population)
    assert list(fan.index) == [1, 2, 3, 4] and list(fan.columns) == list(LEVELS)
    assert np.isfinite(fan).all().all() and fan.min().min() >= 0 and np.diff(fan).min() >= 0


@pytest.mark.parametrize(
    "daily",
    [
        [100] * 70,
        [100] * 10,
        [100] * 67 + [9000, 100, 100],
        [100] * 67 + [-5000, 100, 100],
        [100] * 66 + [0] * 4,
        [100] * 61 + [0, 0, 300] + [100] * 6,
        [0, 0, 700, 0, 0, 0, 0] * 10,
        [0, 0, 700, 0, 0, 0, 0] * 8 + [0] * 7 + [0, 0, 1400, 0, 0, 0, 0],
        [10**6] + [100] * 20,
        [100] * 68 + [30_000] * 2,
        [100] * 68 + [-6000, 6200],
        [0, 0, 700, 0, 0, 0, 0] * 9 + [0, 700, 0, 0, 0, 0, 0],
    ],
    ids="steady short backlog correction late holiday weekly skipped-week starts-midway "
    "two-backlogs typo early-report".split(),
)
def test_reporting_accidents_do_not_move_a_steady_forecast(daily):
    assert median(daily) == pytest.approx(700, rel=0.02)


def test_it_follows_a_trend_and_expects_nothing_from_nothing():
    rising = 100 * 1.03 ** np.arange(70)
    assert median(rising) > 1.1 * rising[-7:].sum()
    assert median(rising[::-1]) < 0.95 * rising[:7].sum()
    assert median([0] * 70) == pytest.approx(0, abs=1e-9)


def test_blanks_and_weekly_rows_are_bridged():
    steady = total([100] * 70).astype(float)
    expected = m.forecast(steady, 1e7).to_numpy()
    for holed in (
        steady.iloc[6::7],
        steady.mask(steady.index.day == 27),
        steady.mask(steady > 6000),
    ):
        assert m.forecast(holed, 1e7).to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cases", "population", "message"),
    [
        (total([1] * 30).iloc[:-1], 1e6, "Sunday"),
        (total([1] * 30), 0, "population"),
        ([1, 2], 1e6, "Series"),
        (total([np.nan] * 30), 1e6, "no numbers"),
        (total([1] * 8)[::-1], 1e6, "in order"),
    ],
)
def test_forecast_names_bad_input(cases, population, message):
    with pytest.raises(ValueError, match=message):
        m.forecast(cases, population)
