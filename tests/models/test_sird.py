import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lib.chapters import load
from lib.solvers import step

m = load("4-sird")
paper = m.printed_parameters()


@given(st.floats(0, 1), st.floats(0.01, 0.3), st.floats(0, 0.02))
def test_conservation_and_the_ratio_of_deaths_to_recoveries(b, g, d):
    run = step(m.sird_flows, (1e6, 10, 0, 0), 300, b=b, g=g, d=d, N=1e6)
    assert np.allclose(run.sum(axis=0), 1e6 + 10) and run.min() >= 0
    assert np.allclose(run[3] * g, run[2] * d)


@given(*[st.floats(-1, 1)] * 3)
def test_the_plateaus_of_equation_6(r0, r_min, r2):
    t, shape = np.array([0, 100, 200]), {"theta": 1, "theta2": 1, "t_b": 50, "t2": 150}
    assert m.two_steps(t, r0, r_min, r2, **shape) == pytest.approx(
        [r0 + r_min, 2 * r_min, r_min + r2]
    )
    p = m.from_plateaus(shape | {"b0": r0, "b_min": r_min, "b2": r2})
    assert m.transmission(t, p) == pytest.approx([r0, r_min, r2])


@pytest.mark.parametrize(
    ("area", "change", "seen", "model"),
    [
        (
            "Antofagasta",
            {},
            [876, 17, 83, 1, 1731, 838],
            [1069.073, 18.668, 129.875, 1.246, 2046.208, 958.467],
        ),
        (
            "Chile",
            {"t2": 60},
            [30569, 544, 4038, 35, 53617, 22504],
            [28073.151, 556.017, 3543.481, 35.156, 53283.455, 24654.287],
        ),
    ],
)
def test_20_may_agrees_with_an_independent_implementation(area, change, seen, model):
    X = m.observed(area)
    assert X.iloc[-1].tolist() == seen
    assert m.predict(paper[area] | change, len(X))[:, -1, 0] == pytest.approx(model, abs=1e-3)


def test_the_refit_recovers_a_noiseless_epidemic():
    truth = paper["Magallanes"] | m.detection(1, 1)
    X = pd.DataFrame(np.insert(m.predict(truth, 60)[..., 0].T, 0, 0, axis=0))
    start = {"I0": 8, "b0": 0.4, "b_min": 0.1, "theta": 0.3, "t_b": 10, "g": 0.05, "d": 0.002}
    found = m.refit(X, start, m.detection(1, 1) | {"N": truth["N"]}, tolerance=1e-12)
    assert found == pytest.approx(truth, rel=1e-3)


def test_a_constant_series_has_no_score():
    X = m.observed("Magallanes").assign(total_deaths=0, daily_deaths=0)
    assert np.isnan(m.r_squared(paper["Magallanes"], X)[:, 0]).tolist() == [0, 1, 0, 1, 0, 0]
