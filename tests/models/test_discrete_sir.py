import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lib import data
from lib.chapters import load
from lib.solvers import integrate

m = load("2-discrete-sir")
chile = data.chile()[:"2020-04-12"]


def test_the_forecast_of_12_april():
    result = m.milestones(m.project(0.089, chile.cases, chile.active).I)
    assert result["Over 50,000"] == pd.Timestamp("2020-06-28")
    assert round(result["Peak size"]) == 750_865


@given(st.floats(0, 0.5))
def test_people_are_conserved_and_the_infected_are_the_last_14_days(k):
    run = m.project(k, chile.cases, chile.active)
    assert np.allclose(run.sum(axis=1), m.H) and run.min().min() > -1e-6
    assert np.allclose(run.I.iloc[14:], -run.S.diff(14).iloc[14:], atol=1e-5)


@given(st.floats(0.01, 0.065))
def test_alternative_b_settles_at_its_closed_form(k):
    H = 1e15  # so that S stays at H
    stuck = chile.active.iloc[-1] - k * chile.active.iloc[-15:-1].sum()
    run = m.project(k, chile.cases, chile.active, "B", days=3000, H=H)
    assert run.I.iloc[-1] == pytest.approx(stuck / (1 - 14 * k), rel=1e-4)


def test_one_fourteenth_is_a_steady_state():
    _, I, _ = m.discrete_sir(1 / 14, 1e12 - 1400, 1400, np.full(14, 100), 100, H=1e12)
    assert pytest.approx(1400) == I


@given(st.floats(0.08, 0.4))
def test_the_ode_peaks_at_herd_immunity_and_keeps_its_invariant(k):
    S, I, _ = integrate(m.sir_flows, (m.H - 5000, 5000, 0), np.arange(0, 1000, 0.1), k=k)
    assert 1 - S[I.argmax()] / m.H == pytest.approx(m.herd_immunity(k), abs=0.005)
    assert np.ptp(S + I - m.H / (14 * k) * np.log(S)) < 5
