import numpy as np
import pytest
from scipy import stats
from scipy.optimize import curve_fit

from lib.fitting import fit

X = np.linspace(0, 4, 40)
Y = 3 * np.exp(-0.7 * X) + np.random.default_rng(1).normal(0, 0.05, 40)


@pytest.mark.parametrize("batch", [False, True])
def test_estimates_and_errors_are_those_of_curve_fit(batch):
    x, y = (X[:, None], Y[:, None]) if batch else (X, Y)
    result = fit(lambda a, r: a * np.exp(-r * x) - y, {"a": 1, "r": 1}, batch=batch)
    best, covariance = curve_fit(lambda x, a, r: a * np.exp(-r * x), X, Y)
    assert result.converged
    assert list(result.params.values()) == pytest.approx(best, rel=1e-5)
    assert list(result.std_errors.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)


def test_p_value_is_that_of_linear_regression():
    noise = np.random.default_rng(2).normal(size=40)
    table = fit(lambda a, b: a + b * X - noise, {"a": 0, "b": 0}).table()
    assert table.p_value["b"] == pytest.approx(stats.linregress(X, noise).pvalue, rel=1e-5)


def test_the_model_is_never_run_outside_its_bounds():
    seen = []
    result = fit(lambda a: seen.append(a) or a - Y, {"a": 2.5}, {"a": (2, 3)})
    assert result.params["a"] == pytest.approx(2)
    assert min(seen) >= 2


def test_seeded_starts_escape_a_local_minimum():
    def search(starts):
        return fit(lambda w: np.sin(w * X) - np.sin(5 * X), {"w": 1}, {"w": (0, 8)}, starts=starts)

    assert search(1).sse > 1
    assert search(12).params["w"] == pytest.approx(5)
    assert search(12).sse_by_start == search(12).sse_by_start


def test_parameters_that_the_data_cannot_separate_have_infinite_errors():
    errors = fit(lambda a, b, c: (a + b) * X + c - Y, {"a": 1, "b": 1, "c": 0}).std_errors
    assert errors["a"] == errors["b"] == np.inf
    assert np.isfinite(errors["c"])


def test_a_perfect_start_is_kept():
    assert fit(lambda a: a * X - 2 * X, {"a": 2}, {"a": (0, 4)}).params["a"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bounds": {"a": (2, 3)}}, "a starts at 1"),
        ({"bounds": {"z": (0, 1)}}, "no starting value"),
        ({"starts": 3}, "finite bounds"),
    ],
)
def test_bad_input_names_its_cause(options, message):
    with pytest.raises(ValueError, match=message):
        fit(lambda a: a - Y, {"a": 1}, **options)


def test_missing_data_is_named():
    with pytest.raises(ValueError, match="missing data"):
        fit(lambda a: a - np.array([1, np.nan]), {"a": 1})
