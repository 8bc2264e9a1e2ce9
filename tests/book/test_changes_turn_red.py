"""The check of the stored outputs can fail: one change of each kind, in a copy of the book."""

import sys

import pytest
from helpers import edit, run

NOTEBOOK = "book/1-growth/growth.ipynb"


def nbval(course):
    return run(sys.executable, "-m", "pytest", "-xq", "--nbval", NOTEBOOK, cwd=course)


def test_an_unchanged_copy_passes(course):
    result = nbval(course)
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize(
    ("file", "old", "new", "says"),
    [
        (
            NOTEBOOK,
            "A0 * (1 - lam) ** np.arange(days)",
            "A0 * (1 - lam) ** np.arange(1, days + 1)",
            "outputs differ",
        ),
        ("data/chile.csv", "2020-07-01,282043,", "2020-07-01,282044,", "outputs differ"),
        (
            NOTEBOOK,
            'line("Cubic", implied[10:])',
            'line("Cubic", 1.001 * implied[10:])',
            "Cubic (line)' has changed",
        ),
    ],
    ids=["equation", "data", "plotted series"],
)
def test_a_change_fails(course, file, old, new, says):
    edit(course / file, old, new)
    result = nbval(course)
    assert result.returncode == 1 and says in result.stdout, result.stdout
