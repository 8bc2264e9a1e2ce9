import numpy as np
import pytest

from lib.scoring import LEVELS, covered, weighted_interval_score

FAN = 100 * np.array(LEVELS)


@pytest.mark.parametrize(
    ("truth", "charges"),
    [(130, [12.5, 15, 7.5]), (100, [5, 0, 5]), (90, [2.5, 5, 7.5]), (0, [60, 50, 30])],
)
def test_score_against_hand_worked_cases(truth, charges):
    assert weighted_interval_score([80, 100, 120], truth, [0.25, 0.5, 0.75]) == pytest.approx(
        2 * sum(charges) / 3
    )


def test_a_point_forecast_scores_its_absolute_error():
    assert weighted_interval_score(np.full((2, 23), 10), [3, 14]) == pytest.approx([7, 4])


@pytest.mark.parametrize("y", [-20, 33, 50, 140])
def test_score_equals_the_weighted_sum_of_interval_scores(y):
    total = abs(y - FAN[11]) / 2
    for i in range(11):
        alpha, low, high = 2 * LEVELS[i], FAN[i], FAN[-1 - i]
        total += alpha / 2 * (high - low + 2 / alpha * (max(low - y, 0) + max(y - high, 0)))
    assert weighted_interval_score(FAN, y) == pytest.approx(total / 11.5)


def test_coverage_includes_the_ends():
    assert covered(FAN, [24.9, 25, 75, 75.1], 0.5).tolist() == [False, True, True, False]
    assert covered(FAN, [2, 97], 0.95).tolist() == [False, True]


@pytest.mark.parametrize(
    ("fan", "message"),
    [(FAN[::-1], "must not fall"), (FAN * np.nan, "finite"), (FAN[1:], "Expected 23")],
)
def test_malformed_quantiles_are_refused(fan, message):
    with pytest.raises(ValueError, match=message):
        weighted_interval_score(fan, 1)
