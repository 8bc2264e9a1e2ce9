import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lib.chapters import load
from lib.solvers import integrate

m = load("3-siru")
fractions, growths = st.floats(0.05, 0.95), st.floats(0.1, 0.5)


@given(fractions, growths)
def test_conservation_positivity_and_final_size(f, chi2):
    start, tau = m.exponential_start(chi2, f)

    def with_removed(state):
        return *m.siru_flows(state[:4], tau, f), m.ETA * (state[2] + state[3])

    run = integrate(with_removed, (*start, 0), np.arange(0, 1001, 5))
    assert run.sum(axis=0) == pytest.approx(sum(start)) and run.min() > -1e-9
    assert run[0, -1] == pytest.approx(m.final_size(start, tau, f), rel=1e-6)


@given(fractions, growths)
def test_the_start_gives_the_papers_exponential(f, chi2):
    days = np.arange(1, 11)
    assert m.simulate([0] * 6, f, chi2, 0, days)[4] == pytest.approx(
        np.expm1(chi2 * days), rel=1e-3
    )


@given(st.floats(1, 1.5), st.floats(1.5, 3), st.integers(0, 99))
def test_the_lower_bound_holds_for_any_wavering_limit(R, R_hat, seed):
    true, detected = m.testing_ceiling(
        2000, R, R_hat, np.random.default_rng(seed).uniform(900, 1000, 15)
    )
    hidden = true - detected
    assert (hidden >= m.hidden_at_least(np.arange(15), hidden[0], 100, R_hat)).all()


def test_tau_is_continuous_and_held_outside_its_knots():
    tau = m.transmission(2, [0.1, -0.2, 0, 0, 0, 0.5])
    assert [tau(t) for t in (0, 20, 30, 40, 73, 200)] == pytest.approx(
        2 * np.exp([0, 0, -1, 1, -1, -1])
    )


def test_integration_stops_at_every_knot(monkeypatch):
    from lib import solvers

    spans, real = [], solvers.solve_ivp
    monkeypatch.setattr(
        solvers, "solve_ivp", lambda f, span, *a, **k: spans.append(span) or real(f, span, *a, **k)
    )
    m.simulate([0.1] * 6, 0.3, 0.27, -3, np.array([80]))
    assert [end for _, end in spans] == [*m.KNOTS, 80]


def test_the_fit_recovers_known_rates():
    mu = [0.12, 0.02, -0.03, 0.01, -0.05, 0.1]
    CR = m.simulate(mu, 0.3, 0.27, -3, np.arange(1, 74))[4]
    assert list(m.fit_rates(CR, 0.3, 0.27, -3).params.values()) == pytest.approx(mu, abs=1e-4)


def test_peaks_are_counted_without_the_ends():
    curves = np.array([[1, 2, 1, 2, 1], [3, 1, 2, 3, 4], [1, 2, 2, 1, 1], [1, 2, 1, 2, 3]]).T
    assert m.count_peaks(curves).tolist() == [2, 0, 1, 1]
