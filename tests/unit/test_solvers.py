import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from lib.chapters import load
from lib.solvers import integrate, step

sir = load("appendix/primer").sir_flows
START, TIMES = (9990, 10, 0), np.arange(121)


def decay(state, rate):
    return (-rate * state[0],)


def reference(beta, gamma):
    def slope(t, y):
        return sir(y, beta, gamma)

    return solve_ivp(slope, (0, 120), START, "LSODA", TIMES, rtol=1e-12, atol=1e-12).y


@given(st.floats(0.05, 1.5), st.floats(0.03, 0.5))
def test_integrate_agrees_with_scipy(beta, gamma):
    assert (
        np.abs(integrate(sir, START, TIMES, beta=beta, gamma=gamma) - reference(beta, gamma)).max()
        < 1e-3
    )


def test_one_fast_member_is_accurate_in_a_batch_of_slow_ones():
    batch = integrate(sir, START, TIMES, beta=np.r_[1.5, np.full(999, 0.1)], gamma=0.1)
    assert batch.shape == (3, 121, 1000)
    assert np.abs(batch[..., 0] - reference(1.5, 0.1)).max() < 1e-3


def test_a_batch_of_steps_is_the_single_runs():
    betas, gammas = np.array([0.2, 0.5, 0.9]), np.array([[0.1], [0.3]])
    batch = step(sir, START, 50, beta=betas, gamma=gammas)
    for i, j in np.ndindex(2, 3):
        assert np.array_equal(
            batch[..., i, j], step(sir, START, 50, beta=betas[j], gamma=gammas[i, 0])
        )


def test_steps_compound_and_use_the_day_being_left():
    assert step(decay, [100], 3, rate=0.5)[0].tolist() == [100, 50, 25, 12.5]
    assert step(decay, [100], 2, rate=lambda day: day / 2)[0].tolist() == [100, 100, 50]
    assert step(decay, [100], 0, rate=0.5).tolist() == [[100]]


def test_integrates_backwards():
    assert integrate(decay, [1], [0, -1, -2], rate=0.5)[0] == pytest.approx(np.exp([0, 0.5, 1]))


@pytest.mark.parametrize("times", [[0, 50, 100], [0, 60, 60.01, 100], [100, 0]])
def test_knots_catch_a_pulse_that_a_step_would_jump(times):
    def pulse(t):
        return 100.0 * (60 <= t < 60.01)

    expected = np.exp(-np.sign(times[-1] - times[0]))
    assert integrate(decay, [1], times, knots=[60, 60.01, 500], rate=pulse)[0, -1] == pytest.approx(
        expected, rel=1e-8
    )
    assert integrate(decay, [1], times, rate=pulse)[0, -1] == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: step(decay, [1], -1, rate=1), "days must be"),
        (lambda: step(decay, [1], 5, rate=np.nan), "rate must be finite"),
        (lambda: step(decay, [1, 2], 5, rate=1), "1 flows for 2 compartments"),
        (lambda: step(decay, [np.ones(2)], 5, rate=np.ones(3)), "matching shapes"),
        (lambda: integrate(decay, [1], [0, 2, 1], rate=1), "only rise or only fall"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_blow_up_is_reported():
    with pytest.raises(ArithmeticError, match="blows up"):
        integrate(lambda state: (state[0] ** 2,), [1], [0, 2])
