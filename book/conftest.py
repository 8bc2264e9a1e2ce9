"""Makes ``pytest --nbval book`` compare the curves in the figures too."""

from lib.publish.nbval_curves import pytest_runtest_call

__all__ = ["pytest_runtest_call"]
