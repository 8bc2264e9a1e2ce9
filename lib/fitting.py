"""Bounded least squares from several starting points, with standard errors."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import least_squares

from lib.solvers import Array


@dataclass(frozen=True)
class Fit:
    """The best fit found."""

    params: dict[str, float]
    residuals: Array
    jacobian: Array
    converged: bool
    """False if the search ran out of evaluations while it was still improving."""
    sse_by_start: tuple[float, ...]

    @property
    def sse(self) -> float:
        """The sum of squared residuals."""
        return float(self.residuals @ self.residuals)

    @property
    def dof(self) -> int:
        """Degrees of freedom: points minus free parameters."""
        return len(self.residuals) - len(self.params)

    @property
    def std_errors(self) -> dict[str, float]:
        """Roots of the diagonal of (JᵀJ)⁻¹ SSE/dof; infinite where the data say nothing.

        They assume independent errors of equal size, and an optimum away from the bounds.
        """
        if self.dof < 1:
            return dict.fromkeys(self.params, np.nan)
        scale = np.linalg.norm(self.jacobian, axis=0)
        scale[scale == 0] = 1
        _, singular, directions = np.linalg.svd(self.jacobian / scale, full_matrices=False)
        seen = singular > 1e-8  # anything smaller is the noise of finite differences
        variance = ((directions[seen] / singular[seen, None]) ** 2).sum(axis=0) / scale**2
        errors = np.sqrt(variance * self.sse / self.dof)
        errors[(np.abs(directions[~seen]) > 1e-6).any(axis=0)] = np.inf
        return dict(zip(self.params, errors.tolist(), strict=True))

    def table(self) -> pd.DataFrame:
        """Estimate, standard error, t and two-sided p for each parameter."""
        table = pd.DataFrame({"estimate": self.params, "std_error": self.std_errors})
        table["t_value"] = table.estimate / table.std_error
        table["p_value"] = 2 * stats.t.sf(table.t_value.abs(), self.dof)
        return table


def _limits(
    start: Mapping[str, float], bounds: Mapping[str, tuple[float, float]], starts: int
) -> Array:
    if not start or starts < 1:
        raise ValueError("A fit needs at least one parameter and at least one start.")
    if unknown := sorted(set(bounds) - set(start)):
        raise ValueError(f"There are bounds for {unknown}, which have no starting value.")
    limits = [bounds.get(name, (-np.inf, np.inf)) for name in start]
    for (name, value), (low, high) in zip(start.items(), limits, strict=True):
        if not (low <= value <= high and low < high):
            raise ValueError(f"{name} starts at {value}, not inside its bounds {low} to {high}.")
        if starts > 1 and not np.isfinite(high - low):
            raise ValueError(f"Random starts need finite bounds, and {name} has none.")
    return np.array(limits, dtype=float).T


def fit(
    residuals: Callable[..., Any],
    start: Mapping[str, float],
    bounds: Mapping[str, tuple[float, float]] | None = None,
    *,
    starts: int = 1,
    seed: int = 0,
    batch: bool = False,
    max_evaluations: int | None = None,
    tolerance: float = 1e-12,
) -> Fit:
    """Find the parameters that minimise the sum of squares of ``residuals(**parameters)``.

    The first search begins at ``start``, and the other ``starts - 1`` at seeded random points
    within the bounds. With ``batch=True``, ``residuals`` is given an array for each parameter and
    returns one column for each member, so that all the derivatives cost one run of the model.
    """
    names = list(start)
    low, high = _limits(start, bounds or {}, starts)

    def evaluate(points: Array) -> Array:
        """Residuals down, points across."""
        if batch:
            return np.asarray(residuals(**dict(zip(names, points.T, strict=True))), dtype=float)
        columns = [residuals(**dict(zip(names, point, strict=True))) for point in points]
        return np.asarray(columns, dtype=float).T

    def neighbours(x: Array) -> Array:
        nudge = np.diag(6e-6 * np.maximum(np.abs(x), 1e-2))
        return np.clip(np.vstack([x + nudge, x - nudge]), low, high)

    # A batch costs little more than one run, so the slopes are computed along with the value.
    latest: dict[bytes, Array] = {}

    def value(x: Array) -> Array:
        if not batch:
            return evaluate(x[None])[:, 0]
        columns = evaluate(np.vstack([x, neighbours(x)]))
        latest.clear()
        latest[x.tobytes()] = columns[:, 1:]
        return columns[:, 0]

    def jacobian(x: Array) -> Array:
        points = neighbours(x)
        columns = latest[x.tobytes()] if x.tobytes() in latest else evaluate(points)
        n = len(x)
        return (columns[:, :n] - columns[:, n:]) / np.diag(points[:n] - points[n:])

    random = np.random.default_rng(seed)
    points = [np.array(list(start.values()), dtype=float)]
    points += [random.uniform(low, high) for _ in range(starts - 1)]
    with np.errstate(all="ignore"):  # a search may pass through values that overflow
        results = [
            least_squares(
                value,
                point,
                jacobian,
                (low, high),
                x_scale=np.where(np.isfinite(high - low), high - low, np.abs(point).clip(1e-2)),
                ftol=tolerance,
                xtol=tolerance,
                gtol=None,
                max_nfev=max_evaluations,
            )
            for point in points
            if np.isfinite(value(point)).all()
        ]
    if not results:
        raise ValueError(
            "The residuals are NaN or infinite at every starting point. "
            "Look for missing data, a division by zero or the logarithm of zero."
        )
    best = min(results, key=lambda result: result.cost)
    return Fit(
        params=dict(zip(names, best.x.tolist(), strict=True)),
        residuals=best.fun,
        jacobian=best.jac,
        converged=bool(best.success),
        sse_by_start=tuple(2 * float(result.cost) for result in results),
    )
