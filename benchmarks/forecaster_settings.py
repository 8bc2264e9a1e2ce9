"""Search for the settings of the book's forecaster: ``python -m benchmarks.forecaster_settings``.

It sees Chile's national origins whose four weeks end within 2020, and simulated epidemics.
The regions, 2021 and the other countries are never read.
"""

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from lib.chapters import load
from lib.scoring import covered, weighted_interval_score
from lib.solvers import Array

START = {"tau": 0.3, "cap": 1.4, "decline": 0.8, "phi": 0.65, "b": 1.0, "r": 0.05}
START |= {"s": 0.1, "s_u": 0.4, "s_v": 1.0, "p": 0.9}


def main() -> None:
    lab = load("forecasts")
    chile = lab.chile_totals().cases[:"2020-12-31"]
    sets = [(chile, lab.POPULATION, pd.date_range("2020-04-05", "2020-11-29", freq="W-SUN"))]
    sets += [(t, n, t.index[34:-28:14]) for t, n in map(lab.simulated_epidemic, range(120))]
    signals, people, place, baseline, observed = [], [], [], [], []
    for number, (total, population, origins) in enumerate(sets):
        counts = lab.backtest(lab.last_14_weeks, total, origins)
        signals += [lab.signals(lab.tidy(daily)) for daily in counts]
        people += [population] * len(origins)
        place += [number] * len(origins)
        baseline += list(lab.backtest(lab.baseline, total, origins))
        observed += [lab.weekly(total)[origin:].iloc[1:5].clip(lower=0) for origin in origins]
    truth, read, sizes = np.array(observed), np.array(signals), np.array(people)

    def scores(quantiles: Array) -> Array:
        """Each place's total score, on the counts and on their logarithms."""
        plain = weighted_interval_score(quantiles, truth)
        logged = weighted_interval_score(np.log(quantiles + 3), np.log(truth + 3))
        return np.array([np.bincount(place, score.sum(axis=1)) for score in (plain, logged)])

    reference, origin = scores(np.array(baseline)), np.log(list(START.values()))

    def fans(x: Array) -> Array:
        return lab.project(read, sizes, dict(zip(START, np.exp(x), strict=True)))

    def loss(x: Array) -> float:
        ratios = np.log(scores(fans(x)) / reference)
        pull = 0.001 * np.sum((x - origin) ** 2)  # settles the settings that hardly matter
        return 0.25 * ratios[:, 0].mean() + 0.75 * ratios[:, 1:].mean() + pull

    best = minimize(loss, origin, method="L-BFGS-B", options={"eps": 1e-5}).x
    print({name: float(f"{value:.2g}") for name, value in zip(START, np.exp(best), strict=True)})
    relative = scores(fans(best))[0] / reference[0]
    inside, simulated = covered(fans(best), truth, 0.95), np.array(place) > 0
    print(f"Chile 2020: {relative[0]:.2f}, 95% coverage {inside[~simulated].mean():.2f}")
    mean = np.exp(np.log(relative[1:]).mean())
    print(f"Simulated: {mean:.2f}, 95% coverage {inside[simulated].mean():.2f}")


if __name__ == "__main__":
    main()
