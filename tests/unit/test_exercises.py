import tomllib

import numpy as np
import pytest
from helpers import ROOT

from lib.exercises import check

KEYS = {
    f"{path.parent.name}/{name}": key
    for path in ROOT.glob("book/*/exercises.toml")
    for name, key in tomllib.loads(path.read_text(encoding="utf-8")).items()
}


@pytest.mark.parametrize(
    ("answer", "says"),
    [
        (..., "Not answered"),
        (0.9, "too large"),
        (0.1, "too small"),
        (72.8, "percentage"),
        (-0.728, "sign"),
        (0.655, "perfect vaccine"),
        ("0.728", "not text"),
        (None, "one number"),
        ([1, 2], "shape"),
        (np.nan, "NaN"),
        ({}, "one number"),
    ],
)
def test_feedback_says_what_is_off(answer, says):
    feedback = check("5-reproduction-number/vaccine", answer)
    assert not feedback
    assert says in feedback.message


@pytest.mark.parametrize(
    ("function", "says"),
    [
        (lambda A: 1 / 0, "ZeroDivisionError"),
        (lambda A: None, "returns nothing"),
        (4.25, "function itself"),
        (lambda A: np.log(2) / A, "continuous"),
        (lambda A: 1, "0.177"),
    ],
)
def test_feedback_on_functions(function, says):
    assert says in check("1-growth/doubling", function).message


@pytest.mark.parametrize("name", sorted(name for name in KEYS if "answer" in KEYS[name]))
def test_a_near_miss_fails_and_is_not_told_the_answer(name):
    key = KEYS[name]
    feedback = check(name, key["answer"] + 1.5 * key["within"])
    assert not feedback
    assert f"{key['answer']:g}" not in feedback.message.replace(",", "").split()


def test_an_unknown_exercise_lists_its_neighbours():
    with pytest.raises(ValueError, match="1-growth/doubling"):
        check("1-growth/dubling", 1)
