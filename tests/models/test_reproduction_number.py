import numpy as np
import pandas as pd
import pytest
from helpers import ROOT
from hypothesis import given
from hypothesis import strategies as st

from lib import data
from lib.chapters import load

m = load("5-reproduction-number")
w = data.serial_interval().tolist()


@pytest.mark.parametrize("convert", [list, np.array, pd.Series])
def test_cori_matches_epiestim(convert):
    expected = pd.read_csv(ROOT / "tests/data/epiestim_chile.csv", index_col="date")
    result = m.cori_r(convert(data.chile().new_cases["2020-03-03":"2020-08-31"]), w)
    assert list(result) == ["mean", "lower", "upper"]
    assert np.abs(result.to_numpy() - expected.to_numpy()).max() < 1e-6
    assert str(result.index[0])[:10] == ("2020-03-10" if convert is pd.Series else "8")


@given(st.floats(-0.1, 0.2), st.integers(1, 14))
def test_cori_on_exponential_growth(r, window):
    estimate = m.cori_r(1e9 * np.exp(r * np.arange(60)), w, window)["mean"].iloc[-1]
    assert estimate == pytest.approx(1 / np.sum(w * np.exp(-r * np.arange(21))), rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1] * 9 + [-1], w), "negative on day 10"),
        (([1, np.nan] * 5, w), "missing"),
        (([1] * 7, w), "at least 8 days"),
        (([1] * 9, [0, 0.5]), "sum to 1"),
        (([1] * 9, [0.5, 0.5]), "lag 0"),
        (([1] * 9, w, 0), "window"),
    ],
)
def test_cori_names_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        m.cori_r(*arguments)


@given(st.floats(0.05, 0.6))
def test_classic_conserves_people_and_vital_changes_by_births_and_deaths(k_beta):
    classic, vital = m.run("classic", k_beta, 200), m.run("vital", k_beta, 200)
    assert np.allclose(classic.sum(axis=0), m.N0) and min(classic.min(), vital.min()) >= 0
    assert np.diff(vital.sum(axis=0)) == pytest.approx((m.ETA - m.PHI) * vital[:3, :-1].sum(axis=0))


@pytest.mark.parametrize(("extra", "grows"), [(-0.01, True), (0.01, False)])
def test_the_vaccination_threshold(extra, grows):
    share = m.vaccination_threshold(m.basic_number(0.3)) + extra
    assert (m.classic_flows((m.N0 * (1 - share), 1, m.N0 * share), 0.3)[1] > 0) == grows


@given(st.floats(0.02, 0.2))
def test_st_and_mc_are_exact_on_their_own_assumption(r):
    I = np.exp(r * np.arange(30))
    C = I + m.GAMMA * (I - 1) / r
    assert m.estimators(C, I, m.population(30), 1)["ST"][1:] == pytest.approx(1 + r / m.GAMMA)
    assert m.least_squares_rate(I)[1:] == pytest.approx(r, rel=1e-5)


def test_undefined_days_are_missing_and_raise_no_warning():
    five = m.five_estimates(m.annex_data())
    assert five.iloc[0][["SN", "EM", "MC"]].isna().all() and not np.isinf(five).any().any()
    assert five["2020-04-01":"2020-08-24"].notna().all().all()


@given(st.lists(st.integers(0, 1000), min_size=2, max_size=40))
def test_daily_cases_are_never_negative_and_end_at_the_last_total(totals):
    daily = m.daily_cases(pd.Series(totals))
    assert daily.min() >= 0 and min(totals) + daily.sum() == totals[-1]


def test_the_weibull_fit_recovers_its_parameters():
    p = {"c": 500, "m": 4e5, "b": -3.5, "e": 90}
    assert m.fit_weibull(m.weibull(np.arange(1, 176), **p)) == pytest.approx(p, rel=1e-5)


def test_random_futures_keep_the_past_and_stay_in_range():
    known = m.annex_data()[:"2020-08-24"]
    C, I = m.random_futures(known, 130, 200)
    assert np.allclose(I[:, : len(known)], known.I)
    steps = np.diff(C[:, len(known) - 1 :])
    assert (steps.min(), steps.max()) == (1000, 3000)
