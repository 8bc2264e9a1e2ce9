"""Self-checks that say what is off in an answer without giving the right one.

Each chapter keeps its key in ``exercises.toml``; docs/chapters.md gives the format.
"""

import tomllib
from dataclasses import dataclass
from typing import Any

import numpy as np

from lib._paths import root


@dataclass(frozen=True, repr=False)
class Feedback:
    """True if the answer is right. In a notebook it shows its message."""

    correct: bool
    message: str

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message


def _key(name: str) -> dict[str, Any]:
    keys = {
        f"{path.parent.name}/{exercise}": key
        for path in sorted((root() / "book").glob("*/exercises.toml"))
        for exercise, key in tomllib.loads(path.read_text(encoding="utf-8")).items()
    }
    if name not in keys:
        near = [known for known in keys if known.split("/")[0] == name.split("/")[0]]
        raise ValueError(f"There is no exercise {name!r}; choose one of {near or list(keys)}.")
    return keys[name]


def _fault(answer: Any, key: dict[str, Any], within: float) -> str:
    """What is wrong with a number or a list of numbers, or nothing."""
    expected = np.asarray(key["answer"], dtype=float)
    wanted = f"{expected.size} numbers" if expected.ndim else "one number"
    try:
        given = np.asarray(None if isinstance(answer, str) else answer, dtype=float)
    except (TypeError, ValueError):
        given = np.asarray(np.nan)
    if not np.isfinite(given).all():
        return f"it should be {wanted}, not text, None, NaN or infinity"
    if given.shape != expected.shape:
        return f"it should be {wanted}, and it has shape {given.shape}"
    wrong = np.abs(given - expected) > within
    if not wrong.any():
        return ""
    for slip in key.get("slips", ()):
        if np.all(np.abs(given - slip["answer"]) <= within):
            return str(slip["says"])
    if np.all(np.abs(given + expected) <= within):
        return "the sign is wrong"
    if any(np.all(np.abs(given * factor - expected) <= within) for factor in (100, 0.01)):
        return "it mixes up a percentage and a fraction"
    first = int(np.argmax(wrong))
    side = "large" if given.flat[first] > expected.flat[first] else "small"
    return f"item {first} is too {side}" if expected.ndim else f"it is too {side}"


def _function_fault(function: Any, key: dict[str, Any]) -> str:
    if not callable(function):
        return "pass the function itself, without brackets after its name"
    for case in key["cases"]:
        arguments = [np.array(arg, float) if isinstance(arg, list) else arg for arg in case["args"]]
        shown = ", ".join(map(repr, case["args"]))
        try:
            result = function(*arguments)
        except Exception as error:  # whatever a student's code raises is feedback
            return f"given ({shown}), it raises {type(error).__name__}: {error}"
        if result is None or result is ...:
            return "it returns nothing; put your code in place of the three dots"
        if fault := _fault(result, case, key["within"]):
            return f"given ({shown}), look at the result: {fault}"
    return ""


def check(name: str, answer: Any) -> Feedback:
    """Check an answer to an exercise such as ``"1-growth/doubling"``. ``...`` is no answer yet."""
    key = _key(name)
    if answer is ...:
        return Feedback(False, "Not answered yet: put your answer in place of the three dots.")
    fault = _function_fault(answer, key) if "cases" in key else _fault(answer, key, key["within"])
    if fault:
        return Feedback(False, f"Not yet: {fault}. Hint: {key['hint']}")
    return Feedback(True, "Correct.")
